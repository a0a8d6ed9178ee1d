#include "reports/junit.hpp"

#include <fmt/format.h>

#include <map>

#include "reports/escape.hpp"

namespace jplt {

std::string junit_report(const std::string& suite, const std::vector<JunitCase>& cases) {
  std::string body;
  std::size_t failures = 0;
  std::size_t errors = 0;
  std::map<std::string, std::size_t> uses;
  for (const JunitCase& one : cases) uses.try_emplace(xml_text(one.name), 0);
  for (const JunitCase& one : cases) {
    const std::string given = xml_text(one.name);
    std::string name = given;
    if (std::size_t& count = uses[given]; count++ > 0) {
      while (!uses.try_emplace(name = fmt::format("{} ({})", given, count), 1).second) ++count;
    }
    body += fmt::format(R"(    <testcase classname="{}" name="{}">)", xml_text(suite), name);
    if (!one.failure.empty() || !one.error.empty()) {
      const bool failed = !one.failure.empty();
      ++(failed ? failures : errors);
      body += fmt::format(R"(<{0} message="{1}">{1}</{0}>)", failed ? "failure" : "error",
                          xml_text(failed ? one.failure : one.error));
    }
    body += "</testcase>\n";
  }
  const std::string counts =
      fmt::format(R"(tests="{}" failures="{}" errors="{}")", cases.size(), failures, errors);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite name=\"{1}\" {0}>\n{2}  "
      "</testsuite>\n</testsuites>\n",
      counts, xml_text(suite), body);
}

}  // namespace jplt
