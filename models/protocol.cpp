#include "models/protocol.hpp"

#include <fmt/format.h>

#include <numeric>

#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"

namespace jplt {
namespace {

class FunctionProtocol final : public Protocol {
 public:
  FunctionProtocol(Traits traits, std::function<Query(const Demand&, Coins&)> function)
      : Protocol(std::move(traits)), function_(std::move(function)) {}
  Query query(const Demand& demand, const Masks& /*masks*/, Coins& coins) const override {
    return function_(demand, coins);
  }

 private:
  std::function<Query(const Demand&, Coins&)> function_;
};

}  // namespace

std::string support_text(const Support& support) {
  std::string text;
  for (const std::size_t j : support) {
    if (!text.empty()) text += ' ';
    text += std::to_string(j + 1);
  }
  return text;
}

Positions Demand::support_first() const {
  Positions order = complement(W, U.columns());
  order.insert(order.begin(), W.begin(), W.end());
  return order;
}

std::string Demand::str() const {
  return fmt::format("W = {{{}}}, V = {}{}", support_text(W), V.str(),
                     known.empty() ? "" : fmt::format(", S = {{{}}}", support_text(known)));
}

void Query::refuse_several() { throw NotOneQuery("this run sends more than one plain query"); }

Query Query::abort() {
  Query query;
  query.aborted = true;
  return query;
}

std::vector<Matrix> Query::blocks() const {
  require_plain();
  if (aborted) return {};
  if (block_rows.empty()) return {G};
  std::vector<Matrix> parts;
  std::size_t first = 0;
  for (const std::size_t rows : block_rows) {
    parts.push_back(take_rows(G, first, rows));
    first += rows;
  }
  return parts;
}

bool Query::recovers(const Demand& demand) const {
  require_plain();
  if (aborted) return false;
  if (G.columns() != demand.U.columns() || &G.field() != &demand.field()) {
    throw InputError(fmt::format("on {}, G must have {} columns over GF({}); found {}", demand.str(),
                                 demand.U.columns(), demand.field().order(), G.str()));
  }
  if (!block_rows.empty() && std::reduce(block_rows.begin(), block_rows.end()) != G.rows()) {
    throw InputError(
        fmt::format("on {}, the blocks do not add up to the {} rows of G", demand.str(), G.rows()));
  }
  return decoder ? is_product(*decoder, G, demand.U) : spans(G, demand.U);
}

const char* name_of(View view) { return view == View::code ? "code" : "matrix"; }

Symmetries Symmetries::operator&(const Symmetries& other) const {
  return {basis && other.basis,
          scaling && other.scaling,
          relabelling && other.relabelling,
          public_coins && other.public_coins,
          linear && other.linear,
          row_group && other.row_group};
}

Symmetries Symmetries::operator|(const Symmetries& other) const {
  return {basis || other.basis,
          scaling || other.scaling,
          relabelling || other.relabelling,
          public_coins || other.public_coins,
          linear || other.linear,
          row_group || other.row_group};
}

Symmetries Symmetries::operator-(const Symmetries& other) const {
  return *this & Symmetries{!other.basis,        !other.scaling, !other.relabelling,
                            !other.public_coins, !other.linear,  !other.row_group};
}

std::string Symmetries::str() const {
  std::string text;
  if (basis) text += " basis";
  if (scaling) text += " scaling";
  if (relabelling) text += " relabelling";
  if (public_coins) text += " public-coins";
  if (linear) text += " linear";
  if (row_group) text += " row-group";
  return text.empty() ? text : text.substr(1);
}

std::string Protocol::objection_to(const Setting& setting) const {
  const std::string lack = traits_.needs ? traits_.needs(setting) : "";
  if (lack.empty() && serves(setting.shape)) return "";
  return fmt::format("{} was not made for {}{}", traits_.name, setting.str(),
                     lack.empty() ? "" : ": it needs " + lack);
}

ProtocolPtr make_protocol(Traits traits, std::function<Query(const Demand&, Coins&)> query) {
  return std::make_shared<FunctionProtocol>(std::move(traits), std::move(query));
}

}  // namespace jplt
