#include "tests/unit/random_python.hpp"

#include <fmt/format.h>

#include "models/random_coins.hpp"

namespace jplt::test {
namespace {

/// Each protocol has only some of the features, since one that had all would keep no symmetry to test.
class PythonAuthor {
 public:
  PythonAuthor(std::uint64_t seed, const Setting& setting) : coins_(seed), setting_(setting) {}

  std::string function(const std::string& name, Pads pads) {
    std::string text = fmt::format("def {}(d, coins):\n    f, K = d.field, d.K\n", name);
    if (has_mask_) {
      text += "    M = " +
              one_of({"coins.mds_code(d.messages, K - d.D)", "coins.mds_code(d.messages, K - d.D)",
                      "coins.mds_code(d.messages, 1)", "coins.subset(d.messages, 1).space()"}) +
              "\n";
    }
    if (has_pads_) {
      text += pads == Pads::symbolic ? "    h = coins.pads(f, 2)\n"
                                     : "    h = [coins.pick(d.q), coins.pick(d.q)]\n";
      text += "    row = (h * K)[:K]\n";
    }
    return text + block("    ", 2);
  }

 private:
  using Choices = std::vector<std::string>;

  bool one_in(std::uint64_t n) { return coins_.pick(n) == 0; }
  std::string one_of(const Choices& choices) { return choices[coins_.pick(choices.size())]; }
  static void add(Choices& choices, bool wanted, const Choices& more) {
    if (wanted) choices.insert(choices.end(), more.begin(), more.end());
  }

  std::string condition() {
    Choices all{"coins.pick(2)", "coins.weighted([2, 1])"};
    add(all, reads_support_,
        {"d.W[0] == 1", "d.W[-1] == d.D", "1 in d.support", "0 in d.others", "coins.pick(K) in d.support"});
    add(all, reads_support_ && setting_.parties.known > 0, {"0 in d.known", "min(d.known) > d.support[0]"});
    add(all, reads_entries_, {"d.V[0][0] == 1", "any(row[-1] for row in d.U)"});
    add(all, has_codes_, {"d.code.is_mds()", "d.code.support() == d.inside", "len(d.outside) > 1"});
    add(all, has_codes_ && reads_support_, {"0 in d.inside", "0 in d.code.support()"});
    add(all, has_codes_ && reads_entries_, {"d.code.rows()[0][-1] == 1", "d.code <= d.code.dual()"});
    add(all, has_mask_, {"d.code <= M", "(d.code & M).dimension"});
    add(all, has_pads_, {"h[0] == 0", "f.sub(h[0], h[1]) == 1"});
    const std::string negation = one_in(3) ? "not " : "";
    return negation + "(" + one_of(all) + ")";
  }

  std::string query_of_one_server() {
    Choices all;
    add(all, sends_matrices_,
        {"f.identity(K)", "random_basis(f.identity(K))", "[[1] * K]", "[]", "f.identity(K)[1:]"});
    add(all, sends_matrices_ && reads_support_, {"d.spread(f.identity(d.D), d.support)"});
    add(all, sends_matrices_ && reads_entries_, {"d.U", "random_basis(d.U, [[1] * K])"});
    add(all, sends_matrices_ && reads_entries_ && setting_.parties.servers == 1,
        {"Query(f.identity(K), T=d.U)", "Query(f.identity(K), T=f.identity(K)[:d.L])"});
    add(all, has_pads_, {"[row]", "f.identity(K) + [row]", "random_basis([row], f.identity(K))"});
    add(all, has_pads_ && reads_entries_,
        {"[[f.sub(u, x) for u, x in zip(d.U[0], row)]]",
         "[[(u + 2 * x) % d.q for u, x in zip(d.U[0], row)]]"});
    add(all, has_codes_, {"d.code", "d.messages.space()", "(d.inside | d.known).space()"});
    add(all, has_codes_ && !has_mask_, {"d.code + coins.subset(d.messages, 1).space()", "d.code.dual()"});
    add(all, has_mask_, {"d.code + M", "d.code + M", "d.code + M", "(d.code + M, M)"});
    return one_of(all);
  }

  std::string ending(const std::string& indent) {
    if (one_in(3)) {
      const std::string signal = one_in(3) ? "coins.reject()" : "coins.abort()";
      if (!one_in(4)) return indent + signal + "\n";
      return fmt::format("{0}try:\n{0}    {1}\n{0}except BaseException:\n{0}    return d.U\n", indent,
                         signal);
    }
    if (setting_.parties.servers == 1) return indent + "return " + query_of_one_server() + "\n";
    const std::string first = query_of_one_server();
    return fmt::format("{}return Queries([{}, {}])\n", indent, first, query_of_one_server());
  }

  std::string block(const std::string& indent, int depth) {
    if (depth == 0 || (depth == 1 ? one_in(2) : one_in(6))) return ending(indent);
    std::string text = indent + "if " + condition() + ":\n";
    text += block(indent + "    ", depth - 1);
    return text + block(indent, depth - 1);
  }

  RandomCoins coins_;
  Setting setting_;
  const bool has_codes_ = one_in(2);
  const bool has_pads_ = setting_.shape.q <= 3 && one_in(setting_.parties.servers > 1 ? 2 : 6);
  const bool has_mask_ = has_codes_ && !has_pads_ && one_in(2);
  const bool sends_matrices_ = !has_codes_ || one_in(4);
  const bool reads_support_ = !has_codes_ ? !one_in(4) : one_in(3);
  const bool reads_entries_ = one_in(has_pads_ ? 2 : 5);
};

}  // namespace

std::string random_python(const std::string& name, std::uint64_t seed, const Setting& setting, Pads pads) {
  return PythonAuthor(seed, setting).function(name, pads);
}

}  // namespace jplt::test
