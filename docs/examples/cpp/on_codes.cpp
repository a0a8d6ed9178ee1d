// The paper's MDS protocol in C++, on codes.
#include <iostream>
#include <jplt/jplt.hpp>

int main() {
  const auto query = [](const jplt::CodeDemand& demand, jplt::CodeCoins& coins) {
    return coins.extend_mds(demand.code.dual(), demand.outside).dual();
  };
  const auto protocol = jplt::protocol_on_codes({.name = "mine", .model = "I"}, query);
  const jplt::Verdict verdict = jplt::verify({protocol, {.K = 7, .D = 6, .L = 3, .q = 11}});
  std::cout << "one query lifts a support to " << verdict.max_posterior.value() << '\n';
  return verdict.max_posterior == jplt::Fraction(77, 339) && verdict.assumed.str().empty() ? 0 : 1;
}
