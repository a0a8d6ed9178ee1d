#include "verifier/results/verdict_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/queries.hpp"
#include "simulator/external/json.hpp"
#include "verifier/input/ranges.hpp"

namespace jplt {
namespace {

/// The exact figures after `converse`, in the order of their columns.
constexpr std::array<std::pair<const char*, std::optional<Fraction> Verdict::*>, 5> probabilities{{
    {"abort_probability", &Verdict::abort_probability},
    {"guess_probability", &Verdict::guess_probability},
    {"max_posterior", &Verdict::max_posterior},
    {"min_posterior", &Verdict::min_posterior},
    {"leak_probability", &Verdict::leak_probability},
}};

struct NamedValue {
  Column column;
  std::string value;
};

std::string text_of(const std::optional<Fraction>& figure) { return figure ? figure->str() : ""; }
std::string text_of(const std::optional<std::uint64_t>& count) { return count ? std::to_string(*count) : ""; }

std::vector<NamedValue> results_of(const Verdict& v) {
  std::vector<NamedValue> row{{{"status"}, name_of(v.status)},
                              {{"joint_privacy"}, name_of(v.joint_privacy)},
                              {{"individual_privacy"}, name_of(v.individual_privacy)},
                              {{"recoverability"}, name_of(v.recoverability)},
                              {{"download", Kind::fraction}, text_of(v.download)},
                              {{"rate", Kind::fraction}, text_of(v.rate)},
                              {{"capacity", Kind::fraction}, v.capacity.is_zero() ? "" : v.capacity.str()},
                              {{"converse"}, v.converse ? name_of(*v.converse) : ""},
                              {{"queries", Kind::count}, text_of(v.queries)}};
  for (const auto& [name, figure] : probabilities)
    row.push_back({{name, Kind::fraction}, text_of(v.*figure)});
  row.push_back({{"leak_bits", Kind::number}, v.leak_bits ? fmt::format("{:.9g}", *v.leak_bits) : ""});
  return row;
}

std::vector<NamedValue> row_of(const Verdict& v, bool timings, bool parties) {
  std::vector<NamedValue> row{{{"protocol"}, v.protocol},
                              {{"model"}, v.model},
                              {{"view"}, name_of(v.view)},
                              {{"K", Kind::number}, std::to_string(v.shape.K)},
                              {{"D", Kind::number}, std::to_string(v.shape.D)},
                              {{"L", Kind::number}, std::to_string(v.shape.L)},
                              {{"q", Kind::number}, std::to_string(v.shape.q)}};
  for (NamedValue& result : results_of(v)) row.push_back(std::move(result));
  row.insert(row.end(), {{{"engine"}, v.engine == Engine::automatic ? "" : name_of(v.engine)},
                         {{"symmetries"}, v.symmetries.str()},
                         {{"runs", Kind::number}, text_of(v.runs)},
                         {{"examined", Kind::number}, text_of(v.examined)},
                         {{"view_asked"}, v.view_asked ? "yes" : "no"},
                         {{"reason"}, v.reason}});
  if (timings) row.push_back({{"seconds", Kind::number}, fmt::format("{:.3f}", v.seconds)});
  row.insert(row.end(), {{{"assumed"}, v.assumed.str()},
                         {{"max_ratio", Kind::fraction}, v.max_ratio ? v.max_ratio->str() : ""}});
  if (!parties) return row;
  row.insert(row.end(), {{{"servers", Kind::number}, std::to_string(v.parties.servers)},
                         {{"colluding", Kind::number}, std::to_string(v.parties.colluding)},
                         {{"known", Kind::number}, std::to_string(v.parties.known)},
                         {{"parts", Kind::number}, text_of(v.parts)},
                         {{"side_privacy"}, name_of(v.side_privacy)},
                         {{"coalition"}, support_text(v.coalition)}});
  return row;
}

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
  for (const Forfeit& forfeit : v.forfeits)
    all["forfeits"].push_back({forfeit.lost.str(), forfeit.deed, forfeit.file, forfeit.line});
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

/// The value of an enumeration, up to `last`, that has this name.
template <class Enum>
Enum named(const std::string& name, Enum last) {
  for (int i = 0; i <= static_cast<int>(last); ++i) {
    if (name == name_of(static_cast<Enum>(i))) return static_cast<Enum>(i);
  }
  throw InputError("unknown value '" + name + "'");
}

Symmetries symmetries_named(const std::string& names) {
  const auto has = [&](const char* name) { return names.find(name) != std::string::npos; };
  return {has("basis"),        has("scaling"), has("relabelling"),
          has("public-coins"), has("linear"),  has("row-group")};
}

/// Those that a record of version 1.0 lacks.
void add_later_members(const Json& packed, Verdict& v) {
  const auto word = [&](const char* name) {
    return packed.contains(name) ? json_string(packed[name], name) : "";
  };
  v.assumed = symmetries_named(word("assumed"));
  if (const std::string ratio = word("max_ratio"); !ratio.empty())
    v.max_ratio = ratio == "inf" ? Ratio{} : Ratio{json_fraction(ratio, "max_ratio")};
  if (!word("servers").empty()) v.parties.servers = parse_whole(word("servers"), "servers", 1, most_servers);
  if (!word("colluding").empty())
    v.parties.colluding = parse_whole(word("colluding"), "colluding", 1, most_servers);
  if (!word("known").empty()) v.parties.known = parse_whole(word("known"), "known", 0, most_messages);
  v.setting().validate();
  if (!word("parts").empty()) v.parts = parse_whole(word("parts"), "parts", 1, most_part_columns);
  v.side_privacy = named(word("side_privacy"), Finding::fails);
  if (!word("coalition").empty()) v.coalition = parse_servers(word("coalition"), "coalition");
  v.unchecked = packed.contains("unchecked");
  v.unversioned = word("unversioned");
  if (!packed.contains("forfeits")) return;
  for (const Json& forfeit : json_list(packed["forfeits"], "forfeits")) {
    if (json_list(forfeit, "forfeits").size() != 4) throw InputError("forfeits: expected lists of four");
    v.forfeits.push_back({symmetries_named(json_string(forfeit[0], "forfeits")),
                          json_string(forfeit[1], "forfeits"), json_string(forfeit[2], "forfeits"),
                          static_cast<int>(json_number(forfeit[3], "forfeits"))});
  }
}

}  // namespace

Table verdict_table(const std::vector<Verdict>& verdicts, bool timings, bool every_column) {
  const bool parties = every_column || std::ranges::any_of(verdicts, [](const Verdict& v) {
                         return !v.parties.is_default() || v.parts > 1U;
                       });
  Table table;
  for (NamedValue& entry : row_of({}, timings, parties)) table.columns.push_back(std::move(entry.column));
  for (const Verdict& verdict : verdicts) {
    auto& row = table.rows.emplace_back();
    for (NamedValue& entry : row_of(verdict, timings, parties)) row.push_back(std::move(entry.value));
    table.details.push_back(json_text(witnesses_of(verdict)));
  }
  return table;
}

std::vector<std::string> result_columns() {
  std::vector<std::string> names;
  for (const NamedValue& entry : results_of({})) names.push_back(entry.column.name);
  names.insert(names.end(), {"max_ratio", "parts", "side_privacy", "coalition"});
  return names;
}

std::string pack_verdict(const Verdict& verdict) {
  Json packed = witnesses_of(verdict);
  for (const NamedValue& entry : row_of(verdict, true, true)) packed[entry.column.name] = entry.value;
  if (verdict.leak_bits) packed["leak_bits"] = fmt::format("{}", *verdict.leak_bits);
  if (!verdict.unversioned.empty()) packed["unversioned"] = verdict.unversioned;
  return json_text(packed);
}

Verdict unpack_verdict(std::string_view text) {
  const Json packed = parse_json(text);
  const auto word = [&](const char* name) { return json_string(json_member(packed, name), name); };
  const auto figure = [&](const char* name) {
    return word(name).empty() ? std::nullopt : std::optional(json_fraction(word(name), name));
  };
  const auto count = [&](const char* name) {
    return figure(name) ? figure(name)->to_unsigned() : std::nullopt;
  };
  Verdict v;
  v.protocol = word("protocol");
  v.model = word("model");
  v.view = named(word("view"), View::matrix);
  v.view_asked = word("view_asked") == "yes";
  v.shape = {count("K").value_or(0), count("D").value_or(0), count("L").value_or(0), count("q").value_or(0)};
  v.shape.validate();
  v.status = named(word("status"), Status::undecided);
  v.joint_privacy = named(word("joint_privacy"), Finding::fails);
  v.individual_privacy = named(word("individual_privacy"), Finding::fails);
  v.recoverability = named(word("recoverability"), Finding::fails);
  v.download = figure("download");
  v.rate = figure("rate");
  v.capacity = figure("capacity").value_or(0);
  if (!word("converse").empty()) v.converse = named(word("converse"), Converse::exceeded);
  v.queries = figure("queries");
  for (const auto& [name, member] : probabilities) v.*member = figure(name);
  if (figure("leak_bits")) v.leak_bits = std::strtod(word("leak_bits").c_str(), nullptr);
  if (!word("engine").empty()) v.engine = named(word("engine"), Engine::sample);
  v.symmetries = symmetries_named(word("symmetries"));
  add_later_members(packed, v);
  v.runs = count("runs");
  v.examined = count("examined");
  v.reason = word("reason");
  v.seconds = std::strtod(word("seconds").c_str(), nullptr);
  if (packed.contains("privacy_witness")) v.leak = leak_from(packed["privacy_witness"], v);
  if (packed.contains("recoverability_witness")) {
    const Json& witness = packed["recoverability_witness"];
    v.loss = Loss{json_member(witness, "abort") == true, run_from(witness, v.shape)};
  }
  return v;
}

}  // namespace jplt
