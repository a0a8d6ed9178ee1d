#include "models/algebra/field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <mutex>

#include "models/algebra/conway.hpp"
#include "models/algebra/packed.hpp"
#include "models/base/errors.hpp"
#include "models/base/wide.hpp"

namespace jplt {
namespace {

constexpr std::uint64_t largest_extension = 1 << 16;
constexpr std::uint64_t prime_bound = std::uint64_t{1} << 62;

std::uint64_t power_mod(std::uint64_t a, std::uint64_t exponent, std::uint64_t n) {
  std::uint64_t result = 1;
  for (; exponent != 0; exponent /= 2, a = multiply_mod(a, a, n)) {
    if (exponent % 2 == 1) result = multiply_mod(result, a, n);
  }
  return result;
}

/// Miller-Rabin, which these bases make certain below 2^64.
bool is_prime_number(std::uint64_t n) {
  constexpr std::array<std::uint64_t, 12> bases{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
  if (n < 2) return false;
  const int twos = std::countr_zero(n - 1);
  return std::ranges::all_of(bases, [&](std::uint64_t base) {
    if (n % base == 0) return n == base;
    std::uint64_t x = power_mod(base, (n - 1) >> twos, n);
    if (x == 1) return true;
    for (int i = 1; i < twos && x != n - 1; ++i) x = multiply_mod(x, x, n);
    return x == n - 1;
  });
}

/// The prime of which q is a power, or 0 if GF(q) is not served.
std::uint64_t characteristic_of(std::uint64_t q) {
  if (q < 2 || q >= prime_bound) return 0;
  if (is_prime_number(q)) return q;
  if (q > largest_extension) return 0;
  std::uint64_t p = 2;
  while (q % p != 0) ++p;
  while (q % p == 0) q /= p;
  return q == 1 ? p : 0;
}

}  // namespace

bool Field::is_served(std::uint64_t q) { return characteristic_of(q) != 0; }

constinit const Field Field::none_;

const Field& Field::of(IntegerArgument order) {
  const std::uint64_t q = order.bits();
  thread_local const Field* last = nullptr;
  if (last != nullptr && last->q_ == q) return *last;
  if (!is_served(q)) {
    throw InputError(
        q <= largest_extension || order.is_negative()
            ? fmt::format("q = {} is not a prime power, so there is no field of that size", order.str())
            : fmt::format("q = {} is not served: above 65536, q must be a prime below 2^62", q));
  }
  static std::mutex mutex;
  static std::map<std::uint64_t, Field> fields;
  const std::lock_guard lock(mutex);
  auto found = fields.find(q);
  if (found == fields.end()) found = fields.emplace(q, Field(q)).first;
  last = &found->second;
  return *last;
}

Field::Field(std::uint64_t q) : q_(q), p_(characteristic_of(q)) {
  if (!is_prime()) {
    std::size_t degree = 0;
    for (std::uint64_t rest = q; rest > 1; rest /= p_) ++degree;
    power_ = conway_powers(p_, degree);
    logarithm_.resize(q);
    for (std::size_t i = 0; i + 1 < q; ++i) logarithm_[power_[i]] = static_cast<std::uint16_t>(i);
  }
  if (!is_small()) return;
  sum_.resize(q << 8);
  product_.resize(q << 8);
  inverse_.resize(q);
  for (Element a = 0; a < q; ++a) {
    if (a != 0) inverse_[a] = static_cast<std::uint8_t>(slow_inv(a));
    for (Element b = 0; b < q; ++b) {
      sum_[a << 8 | b] = static_cast<std::uint8_t>(slow_add(a, b));
      product_[a << 8 | b] = static_cast<std::uint8_t>(slow_mul(a, b));
    }
  }
  packed_ = make_packed_field(*this);
}

std::string Field::str() const { return q_ == 0 ? "no field" : fmt::format("GF({})", q_); }

std::string Field::objection_to(IntegerArgument a) const {
  if (q_ == 0) return "expected a field, found that of a Matrix(), which has none";
  return fmt::format("expected an element of GF({}), from 0 to {}, found {}", q_, q_ - 1, a.str());
}

Element Field::residue(IntegerArgument a) const {
  if (is_prime() && a.is_negative()) return unchecked_neg((0 - a.bits()) % q_);
  if (is_prime() && !a.is_below_zero()) return a.bits() % q_;
  throw InputError(objection_to(a) + (a.is_below_zero() ? "; use the field's neg() or sub()" : ""));
}

Element Field::slow_add(Element a, Element b) const {
  if (is_prime()) return a + b >= q_ ? a + b - q_ : a + b;
  if (p_ == 2) return a ^ b;
  Element sum = 0;
  for (Element place = 1; place < q_; place *= p_) sum += (a / place + b / place) % p_ * place;
  return sum;
}

Element Field::slow_mul(Element a, Element b) const {
  if (is_prime()) return multiply_mod(a, b, q_);
  if (a == 0 || b == 0) return 0;
  const std::size_t exponent = std::size_t{logarithm_[a]} + logarithm_[b];
  return power_[exponent >= q_ - 1 ? exponent - (q_ - 1) : exponent];
}

Element Field::slow_inv(Element a) const {
  if (a == 0) throw InputError(fmt::format("0 has no inverse in GF({})", q_));
  return is_prime() ? power_mod(a, q_ - 2, q_) : power_[(q_ - 1 - logarithm_[a]) % (q_ - 1)];
}

Element Field::pow(IntegerArgument a, IntegerArgument exponent) const {
  if (exponent.is_below_zero() && !exponent.is_negative())
    throw InputError("pow: expected an exponent below 2^63, found " + exponent.str());
  Element square = exponent.is_negative() ? inv(a) : element(a);
  Element result = 1;
  for (std::uint64_t n = exponent.is_negative() ? 0 - exponent.bits() : exponent.bits(); n != 0; n /= 2) {
    if (n % 2 == 1) result = unchecked_mul(result, square);
    square = unchecked_mul(square, square);
  }
  return result;
}

}  // namespace jplt
