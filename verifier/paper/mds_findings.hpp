// What the findings page says of the Specialized MDS Code protocol: its leaks, and the fields that it needs.
#pragma once

#include "verifier/paper/evidence.hpp"

namespace jplt {

/// Each takes the rows of `mds` under Model I, and gives Markdown.
std::string mds_headline(const Evidence& mds);
/// The charts that it shows are added to `pages`.
std::string mds_leak_section(const Evidence& mds, const Evidence& optima, Pages& pages);
std::string mds_field_sections(const Evidence& mds);

}  // namespace jplt
