#include "reports/table.hpp"
#include "reports/chart.hpp"
#include "reports/escape.hpp"
#include "reports/readers/records.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("text stays text in every format", "[files]") {
  const std::string awkward = "=1+1, \"a\" | <b>&_x_ 50% $\\ {}";
  const Table table{{{"name"}, {"value", Kind::fraction}}, {{awkward, "-1/4"}}};
  Records records(Lines::of_text(render(table, Format::csv), "t.csv"));
  Record record;
  REQUIRE((records.next(record) && records.next(record)));
  CHECK(record.fields[0] == "'" + awkward);
  CHECK(unguarded(record.fields[0]) == awkward);
  CHECK(mentions(render(table, Format::md), R"(| =1+1, "a" \| &lt;b\>&amp;\_x\_ 50% \$\\ {} | -1/4 |)"));
  CHECK(mentions(
      render(table, Format::latex),
      R"(\textbar{} \textless{}b\textgreater{}\&\_x\_ 50\% \$\textbackslash{} \{\} & $-\frac{1}{4}$ \\)"));
  CHECK(mentions(render(table, Format::json, Numbers::decimal), R"("value":-0.25)"));
  CHECK(xml_text("<a\x01\xff>") == "&lt;a \xef\xbf\xbd&gt;");
  CHECK_FALSE(mentions(bar_chart(awkward, awkward, awkward, {{awkward, 1, awkward}}, 0.5, awkward), "<b>"));
}

}  // namespace jplt::test
