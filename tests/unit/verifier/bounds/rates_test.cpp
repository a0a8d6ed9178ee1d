#include "verifier/bounds/rates.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("the formulas for the rates give the download that verify measures", "[judging]") {
  for (const Shape& shape : {Shape{3, 2, 1, 3}, {3, 2, 2, 3}, {4, 2, 2, 3}, {4, 3, 2, 2}, {2, 2, 2, 2}}) {
    const Rates rates(shape.K, shape.D, shape.L);
    for (const auto& [name, rate] :
         {std::pair("augmented", rates.jplt), {"pir", rates.pir}, {"plc", rates.plc}}) {
      CHECK(verify({builtin_protocol(name), shape}).download == shape.L / rate);
    }
  }
}

}  // namespace jplt::test
