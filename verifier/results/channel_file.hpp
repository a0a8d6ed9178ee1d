// A channel as CSV: a row for each support, and a column for each query.
#pragma once

#include "reports/output_file.hpp"
#include "reports/table.hpp"
#include "verifier/privacy/channel.hpp"

namespace jplt {

/// Writes it a row at a time, and commits the file.
void write_channel_csv(const Channel& channel, Numbers numbers, OutputFile& file);

}  // namespace jplt
