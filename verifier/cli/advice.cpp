#include "verifier/cli/advice.hpp"

#include "models/model.hpp"

namespace jplt::cli {
namespace {

std::string way_forward(const Verdict& verdict, const Cell& cell) {
  if (!verdict.limit) return "; try more with --samples, or an exact engine";
  std::string advice = advice_on(*verdict.limit);
  if (verdict.limit == LimitReached::Kind::interrupt || verdict.limit == LimitReached::Kind::size)
    return advice;
  const Symmetries usable = cell.protocol->traits().symmetries & Model::named(verdict.model).symmetries;
  if (verdict.engine == Engine::exhaustive && usable != Symmetries{}) advice += ", try --engine reduced";
  if (cell.protocol->looks_ahead() && usable == Symmetries{}) advice += ", name its symmetries with --assume";
  return advice + (verdict.engine == Engine::sample ? " or try a smaller cell"
                                                    : " or look for a leak with --engine sample");
}

}  // namespace

std::string advice_on(LimitReached::Kind limit) {
  constexpr std::array advice{"; raise --time-limit", "; raise --memory-limit", "; try a smaller cell", ""};
  return advice.at(static_cast<std::size_t>(limit));
}

Verdict verify_and_advise(const Cell& cell, const Options& options) {
  Verdict verdict = verify(cell, options);
  if (verdict.status == Status::undecided) verdict.reason += way_forward(verdict, cell);
  return verdict;
}

}  // namespace jplt::cli
