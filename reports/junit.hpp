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

std::string junit_report(const std::string& suite, const std::vector<JunitCase>& cases);

}  // namespace jplt
