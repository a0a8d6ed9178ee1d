#include "tests/unit/random_protocol.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/base/errors.hpp"
#include "models/random_coins.hpp"

namespace jplt::test {
namespace {

/// The values of a run, and the arguments of one step: codes a and b, sets s and t, and a small number k.
struct Machine {
  const CodeDemand& demand;
  CodeCoins& coins;
  std::vector<Code> codes;
  std::vector<Messages> sets;
  std::array<std::size_t, 5> at{};
  bool answer = false;
  std::optional<CodeQuery> query{};

  [[nodiscard]] Code a() const { return codes[at[0]]; }
  [[nodiscard]] Code b() const { return codes[at[1]]; }
  [[nodiscard]] Messages s() const { return sets[at[2]]; }
  [[nodiscard]] Messages t() const { return sets[at[3]]; }
  [[nodiscard]] std::size_t k() const { return at[4]; }
  void give(const Code& code) { codes.push_back(code); }
  void give(const Messages& set) { sets.push_back(set); }
  template <class Make, class Value>
  void give_or(Make make, const Value& instead) {
    try {
      give(make());
    } catch (const InputError&) {
      give(instead);
    }
  }
};

enum class Gives { code, set, answer, end };

struct Operation {
  Gives gives;
  unsigned weight;
  const char* python;
  void (*act)(Machine&);
};

bool last_entry_is_one(const Matrix& a) { return a.rows() > 0 && a(0, a.columns() - 1) == 1; }

const std::vector<Operation>& operations() {
  using enum Gives;
  using M = Machine;
  static const std::vector<Operation> all{
      {code, 8, "{a} + {b}", [](M& m) { m.give(m.a() + m.b()); }},
      {code, 3, "{a} & {b}", [](M& m) { m.give(m.a() & m.b()); }},
      {code, 6, "{a}.dual()", [](M& m) { m.give(m.a().dual()); }},
      {code, 2, "{a}.pad({s})", [](M& m) { m.give(m.a().pad(m.s())); }},
      {code, 2, "{a}.pad(demand.messages)", [](M& m) { m.give(m.a().pad(m.demand.messages)); }},
      {code, 2, "{s}.space()", [](M& m) { m.give(m.s().space()); }},
      {code, 2, "attempt(lambda: {a}.puncture({s}), {b})",
       [](M& m) { m.give_or([&] { return m.a().puncture(m.s()); }, m.b()); }},
      {code, 2, "attempt(lambda: {a}.shorten({s}), {b})",
       [](M& m) { m.give_or([&] { return m.a().shorten(m.s()); }, m.b()); }},
      {code, 2, "coins.code({s}, {k})", [](M& m) { m.give(m.coins.code(m.s(), m.k())); }},
      {code, 2, "coins.mds_code({s}, {k})", [](M& m) { m.give(m.coins.mds_code(m.s(), m.k())); }},
      {code, 2, "coins.grs_code({s}, {k})", [](M& m) { m.give(m.coins.grs_code(m.s(), m.k())); }},
      {code, 2, "coins.extend_mds({a}, {s})", [](M& m) { m.give(m.coins.extend_mds(m.a(), m.s())); }},
      {code, 1, "coins.extend_mds({a}, demand.outside)",
       [](M& m) { m.give(m.coins.extend_mds(m.a(), m.demand.outside)); }},
      {code, 3, "coins.subcode({a}, 1)", [](M& m) { m.give(m.coins.subcode(m.a(), 1)); }},
      {code, 2, "coins.supercode({a}, {k} + 1)", [](M& m) { m.give(m.coins.supercode(m.a(), m.k() + 1)); }},
      {code, 3, "coins.mds_code(demand.messages, demand.K - demand.D)",
       [](M& m) { m.give(m.coins.mds_code(m.demand.messages, m.demand.K - m.demand.D)); }},
      {set, 1, "{s} | {t}", [](M& m) { m.give(m.s() | m.t()); }},
      {set, 1, "{s} & {t}", [](M& m) { m.give(m.s() & m.t()); }},
      {set, 1, "{s} - {t}", [](M& m) { m.give(m.s() - m.t()); }},
      {set, 1, "{a}.messages", [](M& m) { m.give(m.a().messages()); }},
      {set, 2, "{a}.support()", [](M& m) { m.give(m.a().support()); }},
      {set, 4, "attempt(lambda: coins.subset({s}, {k}), {t})",
       [](M& m) { m.give_or([&] { return m.coins.subset(m.s(), m.k()); }, m.t()); }},
      {answer, 2, "{a} == {b}", [](M& m) { m.answer = m.a() == m.b(); }},
      {answer, 3, "{a} <= {b}", [](M& m) { m.answer = m.a() <= m.b(); }},
      {answer, 2, "{a}.dimension > {k}", [](M& m) { m.answer = m.a().dimension() > m.k(); }},
      {answer, 2, "{a}.is_mds()", [](M& m) { m.answer = m.a().is_mds(); }},
      {answer, 1, "{s} == {t}", [](M& m) { m.answer = m.s() == m.t(); }},
      {answer, 1, "{s} <= {t}", [](M& m) { m.answer = m.s() <= m.t(); }},
      {answer, 1, "len({s}) > {k}", [](M& m) { m.answer = m.s().size() > m.k(); }},
      {answer, 1, "coins.pick(3) == 1", [](M& m) { m.answer = m.coins.pick(3) == 1; }},
      {answer, 1, "coins.weighted([1, 0, 2]) == 0",
       [](M& m) {
         m.answer = m.coins.weighted(std::array<Fraction, 3>{1, 0, 2}) == 0;
       }},
      {answer, 1, "1 in {s}", [](M& m) { m.answer = std::ranges::count(m.s().columns(), 1) != 0; }},
      {answer, 1, "last_entry_is_one({a}.rows())", [](M& m) { m.answer = last_entry_is_one(m.a().rows()); }},
      {answer, 1, "last_entry_is_one(demand.V)", [](M& m) { m.answer = last_entry_is_one(m.demand.V()); }},
      {end, 5, "return {a}", [](M& m) { m.query = m.a(); }},
      {end, 10, "return demand.code + {a}", [](M& m) { m.query = m.demand.code + m.a(); }},
      {end, 3, "return {a}, {b}",
       [](M& m) {
         m.query = CodeQuery(std::vector{m.a(), m.b()});
       }},
      {end, 3, "coins.reject()", [](M& m) { m.coins.reject(); }},
      {end, 1, "coins.abort()", [](M& m) { m.coins.abort(); }},
      {end, 1, "return random_basis([[1] * (demand.K - 1) + [0]])",
       [](M& m) {
         Elements row(m.demand.K, 1);
         row.back() = 0;
         m.query = Query(row_matrix(m.demand.field(), row), Basis::random);
       }},
      {end, 1,
       "return random_basis(demand.field.identity(demand.K), T=demand.field.identity(demand.K)[:demand.L])",
       [](M& m) {
         const auto identity = [&](std::size_t rows) {
           return Matrix::identity(m.demand.field(), rows, m.demand.K);
         };
         m.query = Query(identity(m.demand.K), Basis::random, identity(m.demand.L));
       }},
  };
  return all;
}

}  // namespace

struct RandomProtocol::Node {
  std::size_t operation = 0;
  std::array<std::size_t, 5> at{};
  std::shared_ptr<const Node> next, otherwise;
};

namespace {

using Node = RandomProtocol::Node;

struct Author {
  RandomCoins coins;
  Shape shape;

  std::size_t choose(bool ends) {
    std::vector<Fraction> weights;
    for (const Operation& one : operations())
      weights.emplace_back((one.gives == Gives::end) == ends ? one.weight : 0);
    return coins.weighted(weights);
  }
  /// The newest value is the likeliest, so that most steps bear on the query.
  std::size_t recent(std::size_t count) { return coins.pick(2) == 0 ? count - 1 : coins.pick(count); }

  std::shared_ptr<const Node> write(std::size_t steps, std::size_t codes, std::size_t sets) {
    Node node{
        choose(steps == 0), {recent(codes), coins.pick(codes), recent(sets), coins.pick(sets), 0}, {}, {}};
    node.at[4] = coins.pick(8) == 0 ? coins.pick(shape.K + 1) : 1 + coins.pick(2);
    const Gives gives = operations()[node.operation].gives;
    if (steps > 0)
      node.next =
          write(steps - 1, codes + (gives == Gives::code ? 1 : 0), sets + (gives == Gives::set ? 1 : 0));
    if (gives == Gives::answer) node.otherwise = write(coins.pick(steps), codes, sets);
    return std::make_shared<Node>(node);
  }
};

std::string python_of(const Node& node, const std::string& indent) {
  const auto value = [&](const char* list, std::size_t i) {
    return fmt::format("{}[{}]", list, node.at.at(i));
  };
  const std::string text =
      fmt::format(fmt::runtime(operations()[node.operation].python), fmt::arg("a", value("codes", 0)),
                  fmt::arg("b", value("codes", 1)), fmt::arg("s", value("sets", 2)),
                  fmt::arg("t", value("sets", 3)), fmt::arg("k", node.at[4]));
  const Gives gives = operations()[node.operation].gives;
  if (gives == Gives::end) return indent + text + '\n';
  if (gives == Gives::answer)
    return indent + "if " + text + ":\n" + python_of(*node.next, indent + "    ") +
           python_of(*node.otherwise, indent);
  return indent + (gives == Gives::code ? "codes" : "sets") + ".append(" + text + ")\n" +
         python_of(*node.next, indent);
}

}  // namespace

RandomProtocol::RandomProtocol(std::uint64_t seed, const Shape& shape) {
  Author author{RandomCoins(seed), shape};
  root_ = author.write(1 + author.coins.pick(7), 1, 3);
}

ProtocolPtr RandomProtocol::protocol() const {
  return protocol_on_codes({.name = "random"}, [root = root_](const CodeDemand& demand, CodeCoins& coins) {
    Machine machine{demand, coins, {demand.code}, {demand.inside, demand.outside, demand.messages}};
    for (const Node* node = root.get(); !machine.query;) {
      machine.at = node->at;
      machine.answer = true;
      operations()[node->operation].act(machine);
      node = (machine.answer ? node->next : node->otherwise).get();
    }
    return *machine.query;
  });
}

std::string RandomProtocol::python(const std::string& indent) const {
  return indent + "codes, sets = [demand.code], [demand.inside, demand.outside, demand.messages]\n" +
         python_of(*root_, indent);
}

}  // namespace jplt::test
