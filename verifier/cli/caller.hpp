// What the program tells the Python package, besides its usual output.
//
// The package names a pipe in JPLT_CALLER, and reads a line of JSON from it for each of:
//   {"progress":"[2/9] mds K=7 D=6 L=3 q=11: 40%, ..."}
//   {"error":"...","internal":false}                       in place of the message on standard error
//   {"kinds":{"K":"number",...},"rows":[...]}              every column, whatever the output flags say
//   {"verdicts":[{"holds":true,"for_text":{...}},...]}     `holds` is null where there is nothing to decide
// Without that variable nothing here does anything.
#pragma once

#include <string>
#include <vector>

#include "reports/table.hpp"

namespace jplt {
struct Verdict;
}

namespace jplt::cli {

/// Call it before any thread starts. The program then stops when its caller ends.
void meet_caller();
bool has_caller();

void tell_caller_progress(const std::string& line);
void tell_caller_error(const std::string& words, bool internal);
void tell_caller(const Table& table);
void tell_caller(const Table& table, const std::vector<Verdict>& verdicts);

}  // namespace jplt::cli
