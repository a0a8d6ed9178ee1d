// Each parser as a function of any bytes, for libFuzzer and for the replay of its findings.
#pragma once

#include <map>
#include <string>

namespace jplt::test {

/// Feeds text to one of the project's parsers, and uses what comes out.
using FuzzTarget = void (*)(const std::string& text);

const std::map<std::string, FuzzTarget>& fuzz_targets();
/// A clear refusal is fine. Any other exception passes through.
void run_target(FuzzTarget target, const std::string& text);

}  // namespace jplt::test
