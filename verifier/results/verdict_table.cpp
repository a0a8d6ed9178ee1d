#include "verifier/results/verdict_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/queries.hpp"
#include "simulator/external/json.hpp"

namespace jplt {
namespace {

Json with_run(Json witness, const Run& run) {
  witness["W"] = support_json(run.W);
  witness["V"] = run.V.to_rows();
  if (!run.known.empty()) witness["S"] = support_json(run.known);
  witness["tape"] = run.tape;
  return witness;
}

Json witnesses_of(const Verdict& v) {
  Json all = Json::object();
  if (v.leak) {
    Json blocks = Json::array();
    for (const Matrix& block : v.leak->query) blocks.push_back(block.to_rows());
    all["privacy_witness"] =
        with_run({{"abort", v.leak->query.empty()},
                  {"blocks", blocks},
                  {"most_likely",
                   {{"support", support_json(v.leak->most_likely)}, {"posterior", v.leak->highest.str()}}},
                  {"least_likely",
                   {{"support", support_json(v.leak->least_likely)}, {"posterior", v.leak->lowest.str()}}}},
                 v.leak->run);
    if (!v.leak->coalition.empty()) {
      all["privacy_witness"]["coalition"] = support_json(v.leak->coalition);
      for (const std::size_t count : v.leak->block_counts)
        all["privacy_witness"]["block_counts"].push_back(count);
    }
  }
  if (v.loss) all["recoverability_witness"] = with_run({{"abort", v.loss->aborted}}, v.loss->run);
  for (const BrokenSymmetry& broken : v.forfeits)
    all["forfeits"].push_back({broken.lost.str(), broken.deed, broken.file, broken.line});
  if (v.unchecked) all["unchecked"] = Json::array({v.assumed.str()});
  return all;
}

Run run_from(const Json& witness, const Shape& shape) {
  Run run{json_support(json_member(witness, "W"), shape.K, "W"),
          json_matrix(json_member(witness, "V"), shape.field(), shape.D, "V"),
          {}};
  for (const Json& value : json_list(json_member(witness, "tape"), "tape"))
    run.tape.push_back(json_number(value, "tape"));
  if (witness.contains("S")) run.known = json_support(witness["S"], shape.K, "S");
  return run;
}

Leak leak_from(const Json& witness, const Verdict& v) {
  const Shape& shape = v.shape;
  Leak leak;
  for (const Json& block : json_list(json_member(witness, "blocks"), "blocks")) {
    leak.query.push_back(json_matrix(block, shape.field(), shape.K * v.parts.value_or(1), "blocks"));
  }
  if (witness.contains("coalition"))
    leak.coalition = json_support(witness["coalition"], v.parties.servers, "coalition");
  if (!leak.coalition.empty() && !leak.query.empty()) {
    std::size_t left = leak.query.size();
    for (const Json& count : json_list(json_member(witness, "block_counts"), "block_counts")) {
      leak.block_counts.push_back(json_number(count, "block_counts"));
      if (leak.block_counts.back() > left) break;
      left -= leak.block_counts.back();
    }
    if (left != 0 || leak.block_counts.size() != leak.coalition.size() ||
        std::ranges::max(leak.block_counts) > leak.query.size())
      throw InputError("block_counts: they do not share the blocks among the coalition");
  }
  const auto extreme = [&](const char* name) {
    const Json& entry = json_member(witness, name);
    return std::pair(json_support(json_member(entry, "support"), shape.K, name),
                     json_fraction(json_member(entry, "posterior"), name));
  };
  std::tie(leak.most_likely, leak.highest) = extreme("most_likely");
  std::tie(leak.least_likely, leak.lowest) = extreme("least_likely");
  leak.run = run_from(witness, shape);
  return leak;
}

/// What a record holds beside its columns.
void read_details(const Json& packed, Verdict& v) {
  if (packed.contains("privacy_witness")) v.leak = leak_from(packed["privacy_witness"], v);
  if (packed.contains("recoverability_witness")) {
    const Json& witness = packed["recoverability_witness"];
    v.loss = Loss{json_member(witness, "abort") == true, run_from(witness, v.shape)};
  }
  v.unchecked = packed.contains("unchecked");
  if (packed.contains("unversioned")) v.unversioned = json_string(packed["unversioned"], "unversioned");
  if (!packed.contains("forfeits")) return;
  for (const Json& broken : json_list(packed["forfeits"], "forfeits")) {
    if (json_list(broken, "forfeits").size() != 4) throw InputError("forfeits: expected lists of four");
    v.forfeits.push_back({symmetries_named(json_string(broken[0], "forfeits")),
                          json_string(broken[1], "forfeits"), json_string(broken[2], "forfeits"),
                          static_cast<int>(json_number(broken[3], "forfeits"))});
  }
}

}  // namespace

Table verdict_table(const std::vector<Verdict>& verdicts, bool timings, bool every_column) {
  const bool parties = every_column || std::ranges::any_of(verdicts, [](const Verdict& v) {
                         return !v.parties.is_default() || v.parts > 1U;
                       });
  Table table{{}, TextRows(verdicts.size())};
  for (const VerdictColumn& one : verdict_columns()) {
    if ((one.use == VerdictColumn::Use::timing && !timings) || (one.usual != nullptr && !parties)) continue;
    table.columns.push_back(one.column);
    for (std::size_t i = 0; i < verdicts.size(); ++i) table.rows[i].push_back(one.write(verdicts[i]));
  }
  for (const Verdict& verdict : verdicts) table.details.push_back(json_text(witnesses_of(verdict)));
  return table;
}

std::string pack_verdict(const Verdict& verdict) {
  Json packed = witnesses_of(verdict);
  for (const VerdictColumn& one : verdict_columns()) packed[one.column.name] = one.write(verdict);
  if (verdict.leak_bits) packed["leak_bits"] = fmt::format("{}", *verdict.leak_bits);
  if (!verdict.unversioned.empty()) packed["unversioned"] = verdict.unversioned;
  return json_text(packed);
}

Verdict unpack_verdict(std::string_view text) {
  const Json packed = parse_json(text);
  Verdict v;
  bool may_be_missing = false;  // an older record ends with the timing
  for (const VerdictColumn& one : verdict_columns()) {
    const std::string& name = one.column.name;
    if (may_be_missing && !packed.contains(name)) continue;
    if (const std::string cell = json_string(json_member(packed, name.c_str()), name); !cell.empty())
      one.read(v, cell);
    may_be_missing = may_be_missing || one.use == VerdictColumn::Use::timing;
  }
  v.setting().validate();
  if (v.parts == 0U || v.parts > most_part_columns)
    throw InputError(fmt::format("parts: expected 1 to {}", most_part_columns));
  read_details(packed, v);
  return v;
}

}  // namespace jplt
