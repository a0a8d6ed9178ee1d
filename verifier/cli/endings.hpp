// What the ending of a file's name promises, so that no file is written in another format.
#pragma once

#include <string>

namespace jplt::cli {

/// As `csv` for `t.csv`, or `pdf` for `m.PDF`. Those of `--format` have its names. It is empty for an ending
/// that promises nothing, such as `.txt`, `.out` or none.
std::string format_promised_by(const std::string& path);

/// Throws InputError if the name promises another format than the one that is written. `origin` is the flag.
void require_fitting_name(const std::string& origin, const std::string& path, const std::string& format);

}  // namespace jplt::cli
