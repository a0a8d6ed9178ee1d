// JUnit XML, the form in which CI systems show test results.
#pragma once

#include <string>
#include <vector>

namespace jplt {

struct JunitCase {
  std::string name;
  std::string failure{};  ///< empty if there is none
  std::string error{};
};

/// CI systems merge cases of one name, so later ones get `(2)`, `(3)` and so on after it.
std::string junit_report(const std::string& suite, const std::vector<JunitCase>& cases);

}  // namespace jplt
