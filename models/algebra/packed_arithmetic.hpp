// The arithmetic of GF(q), q <= 256, on vectors of bytes. It is part of packed.cpp, which includes it once
// for each instruction set, and so it has no include guard.
//
// A byte shuffle looks up a table of 16 entries, which is all that q <= 16 needs. In a larger field that is
// prime or binary, x is the sum of its two nibbles, so c x is the sum of two look-ups. The other fields, and
// products of two vectors, go through logarithms, whose tables are read 16 entries at a time.
#include <hwy/highway.h>

#include "models/algebra/packed.hpp"

HWY_BEFORE_NAMESPACE();
namespace jplt::HWY_NAMESPACE {

#if !(HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || HWY_HAVE_SCALABLE)

namespace hn = hwy::HWY_NAMESPACE;
using Factor = PackedField::Factor;

template <class V>
HWY_INLINE V all(std::uint8_t byte) {
  return hn::Set(hn::DFromV<V>(), byte);
}
/// Zero for an index of 128 or more.
template <class V>
HWY_INLINE V shuffle(const std::uint8_t* table, V indices) {
  return hn::TableLookupBytesOr0(hn::LoadDup128(hn::DFromV<V>(), table), indices);
}
template <class V>
HWY_INLINE V low_nibble(V x) {
  return hn::And(x, all<V>(15));
}
template <class V>
HWY_INLINE V high_nibble(V x) {
  return hn::ShiftRight<4>(x);
}
/// x modulo m for x < 2m: below m the difference wraps, and loses.
template <class V>
HWY_INLINE V wrap(V x, V m) {
  return hn::Min(x, hn::Sub(x, m));
}
/// a + b modulo m for a, b < m, even if the sum does not fit in a byte.
template <class V>
HWY_INLINE V add_modulo(V a, V b, V m) {
  const V room = hn::Sub(m, b);
  return hn::IfThenElse(hn::Eq(hn::Min(a, room), room), hn::Sub(a, room), hn::Add(a, b));
}

enum class Addition { prime, binary, digits };

/// `Large` represents q > 16. The logarithm of zero is at least 128 in a small field, and 255 in a large one.
template <Addition Kind, bool Large, class V>
class Arithmetic {
 public:
  HWY_INLINE explicit Arithmetic(const PackedField& field)
      : f_(field), p_(all<V>(field.p)), period_(all<V>(field.period)) {}

  [[nodiscard]] HWY_INLINE V add(V a, V b) const {
    if constexpr (Kind == Addition::binary) {
      return hn::Xor(a, b);
    } else if constexpr (Kind == Addition::prime) {
      return Large ? add_modulo(a, b, p_) : wrap(hn::Add(a, b), p_);
    } else if constexpr (Large) {
      return add_digits(a, b);
    } else {
      const V low = hn::Add(shuffle(f_.residues[0].low.data(), a), shuffle(f_.residues[0].low.data(), b));
      return hn::Add(wrap(low, p_), wrap(hn::Sub(hn::Add(a, b), low), all<V>(9)));
    }
  }

  /// c x, -c x or x / c.
  [[nodiscard]] HWY_INLINE V scale(Factor factor, std::uint8_t c, V x) const {
    const PackedField::ByNibble& table = f_.products[factor][c];
    if constexpr (!Large) {
      return shuffle(table.low.data(), x);
    } else if constexpr (Kind == Addition::digits) {
      return power(add_logs(log(Factor::times, x), all<V>(f_.logs[factor][c])));
    } else {
      return add(shuffle(table.low.data(), low_nibble(x)), shuffle(table.high.data(), high_nibble(x)));
    }
  }

  /// Of x, -x or 1 / x.
  [[nodiscard]] HWY_INLINE V log(Factor factor, V x) const { return look_up(f_.logs[factor], x); }
  [[nodiscard]] HWY_INLINE V power(V x) const { return look_up(f_.power, x); }
  [[nodiscard]] HWY_INLINE V add_logs(V a, V b) const {
    if constexpr (Large) {
      const V larger = hn::Max(a, b);
      return hn::IfThenElse(hn::Eq(larger, all<V>(255)), larger, add_modulo(a, b, period_));
    } else {
      return wrap(hn::SaturatedAdd(a, b), period_);
    }
  }

 private:
  [[nodiscard]] HWY_INLINE V look_up(const PackedField::ByElement& table, V x) const {
    if constexpr (Large) {
      const V low = low_nibble(x);
      const V high = hn::Xor(x, low);
      V found = hn::IfThenElse(hn::Eq(x, low), shuffle(table.data(), low),
                               hn::IfThenElseZero(hn::Eq(high, all<V>(16)), shuffle(&table[16], low)));
      for (std::size_t at = 32; at <= f_.period; at += 16)
        found = hn::IfThenElse(hn::Eq(high, all<V>(static_cast<std::uint8_t>(at))), shuffle(&table[at], low),
                               found);
      return found;
    } else {
      return shuffle(table.data(), x);
    }
  }

  // The part of x in one digit is the difference of its residues modulo two powers of p.
  [[nodiscard]] HWY_INLINE V add_digits(V a, V b) const {
    V sum = all<V>(0);
    V below_a = sum;
    V below_b = sum;
    const PackedField::ByNibble* table = f_.residues.data();
    for (unsigned place = f_.p; place <= f_.period; place *= f_.p, ++table) {
      const V m = all<V>(static_cast<std::uint8_t>(place));
      const V of_a = residue(*table, a, m);
      const V of_b = residue(*table, b, m);
      sum = hn::Add(sum, wrap(hn::Add(hn::Sub(of_a, below_a), hn::Sub(of_b, below_b)), m));
      below_a = of_a;
      below_b = of_b;
    }
    return hn::Add(sum, add_modulo(hn::Sub(a, below_a), hn::Sub(b, below_b), hn::Add(period_, all<V>(1))));
  }
  static HWY_INLINE V residue(const PackedField::ByNibble& table, V x, V m) {
    return wrap(hn::Add(shuffle(table.low.data(), low_nibble(x)), shuffle(table.high.data(), high_nibble(x))),
                m);
  }

  const PackedField& f_;
  V p_, period_;
};

#endif

}  // namespace jplt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
