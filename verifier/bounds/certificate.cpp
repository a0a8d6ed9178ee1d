#include "verifier/bounds/certificate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/base/errors.hpp"
#include "models/base/wording.hpp"
#include "verifier/bounds/serving_codes.hpp"

namespace jplt {
namespace {

/// In the order of serving.demands().
std::vector<Fraction> prices_by_class(const TabulatedProtocol& tabulated, ServingCodes& serving) {
  const auto& demands = serving.demands();
  if (tabulated.classes.size() != demands.size()) {
    throw InputError(fmt::format("it has {} of V, and model {} has {}",
                                 quantity(tabulated.classes.size(), "class", "classes"), tabulated.model,
                                 demands.size()));
  }
  std::vector<Fraction> prices(demands.size());
  std::vector<bool> priced(demands.size());
  for (std::size_t i = 0; i < demands.size(); ++i) {
    const TabulatedProtocol::DemandClass& given = tabulated.classes[i];
    const auto c = serving.class_of(given.pieces.at(0).V);
    if (!c) throw InputError(fmt::format("class {}: its V is not of model {}", i + 1, tabulated.model));
    if (priced[*c]) throw InputError(fmt::format("class {} repeats an earlier one", i + 1));
    if (given.prior != demands[*c].size) {
      throw InputError(fmt::format("class {}: its prior is {}, and model {} gives it {}", i + 1,
                                   given.prior.str(), tabulated.model, demands[*c].size.str()));
    }
    prices[*c] = given.price;
    priced[*c] = true;
  }
  return prices;
}

Fraction worth_of(const ServingCode& serving, const std::vector<Fraction>& prices) {
  Fraction worth;
  for (const ServingCode::ServedSupport& served : serving.supports) {
    const Fraction* highest = &prices[served.holders->begin()->first];
    for (const auto& holder : *served.holders) highest = &std::max(*highest, prices[holder.first]);
    worth += served.share * *highest;
  }
  return worth;
}

}  // namespace

void check_certificate(const TabulatedProtocol& tabulated, const Budget& budget) {
  const Shape& shape = tabulated.shape;
  ServingCodes serving(Model::named(tabulated.model), shape, budget);
  const std::vector<Fraction> prices = prices_by_class(tabulated, serving);
  for (std::size_t dimension = shape.K - shape.D + shape.L; dimension <= shape.K; ++dimension) {
    // No code is worth more than the highest price.
    if (std::ranges::all_of(prices, [&](const Fraction& price) { return price <= dimension; })) return;
    for (const ServingCode& found : serving.of_dimension(dimension)) {
      budget.poll();
      const Fraction worth = worth_of(found, prices);
      if (worth <= dimension) continue;
      throw InputError(
          fmt::format("its prices do not prove that it is the optimum: the code {} serves every "
                      "support and has dimension {}, but is worth {} at those prices",
                      found.code.str(), dimension, worth.str()));
    }
  }
}

}  // namespace jplt
