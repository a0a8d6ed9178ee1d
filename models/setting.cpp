#include "models/setting.hpp"

#include "models/algebra/counting.hpp"

namespace jplt {

Count Setting::supports() const { return binomial(shape.K, shape.D); }

std::optional<Fraction> Setting::capacity() const { return Fraction(shape.L, shape.K - shape.D + shape.L); }

}  // namespace jplt
