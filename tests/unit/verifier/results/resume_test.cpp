#include "verifier/results/resume.hpp"
#include "tests/unit/support.hpp"
#include "verifier/results/verdict_table.hpp"

namespace jplt::test {

TEST_CASE("a verdict survives packing, and a resume file may be cut anywhere", "[files]") {
  const Verdict verdict = verify({builtin_protocol("mds"), {7, 6, 3, 9}});
  CHECK(pack_verdict(unpack_verdict(pack_verdict(verdict))) == pack_verdict(verdict));
  const std::string text = bytes_of(data_file("formats/resume-1.jsonl"));
  for (std::size_t size = 0; size <= text.size(); size += 1 + size / 40) {
    const ResumeRecords records(text.substr(0, size));
    REQUIRE(records.whole_bytes == text.substr(0, size).rfind('\n') + 1);
    REQUIRE(records.damaged_lines.empty());
  }
}

}  // namespace jplt::test
