// The help, the man page and shell completion, all made from the commands' own declarations.
#pragma once

#include "verifier/cli/command.hpp"

namespace jplt::cli {

std::string general_help();
std::string columns_help();
std::string help_for(const Command& command);
std::string man_page();
std::string bash_completion();

}  // namespace jplt::cli
