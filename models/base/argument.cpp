#include "models/base/argument.hpp"

#include <fmt/format.h>

#include <cmath>

#include "models/base/errors.hpp"

namespace jplt {

std::string IntegerArgument::str() const {
  const auto as_signed = static_cast<std::int64_t>(bits_);
  if (negative_) return std::to_string(as_signed);
  if (!is_below_zero()) return std::to_string(bits_);
  return fmt::format("{} (which is {} as an unsigned number)", bits_, as_signed);
}

IntegerArgument IntegerArgument::of_real(long double number) {
  if (!(number >= -0x1p63L && number < 0x1p64L) || number != std::floor(number))
    throw InputError(
        fmt::format("expected a whole number of at most 64 bits, found {}", static_cast<double>(number)));
  if (number < 0) return static_cast<std::int64_t>(number);
  return static_cast<std::uint64_t>(number);
}

void IntegerArgument::refuse_negative(IntegerArgument number) {
  throw InputError("expected a count or a position that is not negative, found " + number.str());
}

}  // namespace jplt
