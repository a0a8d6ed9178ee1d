#include "models/algebra/packed.hpp"

#include <bit>
#include <cstdlib>
#include <cstring>

#include "models/algebra/field.hpp"

// Highway compiles what follows once for each instruction set, by including this file again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/algebra/packed.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jplt::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || HWY_HAVE_SCALABLE

bool install_kernels(PackedField* /*field*/, std::uint64_t /*q*/) { return false; }

#else

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::Full128<std::uint8_t> lanes;
using Row = hn::Vec<decltype(lanes)>;
enum class Addition { prime, binary, two_trits };

HWY_INLINE Row load(const std::uint8_t* rows, std::size_t i) { return hn::LoadU(lanes, rows + 16 * i); }
HWY_INLINE void store(Row row, std::uint8_t* rows, std::size_t i) { hn::StoreU(row, lanes, rows + 16 * i); }
template <class V>
HWY_INLINE V look_up(const PackedField::Table& table, V row) {
  return hn::TableLookupBytesOr0(hn::LoadDup128(hn::DFromV<V>(), table.data()), row);
}
/// x modulo m for x < 2m: below m the difference wraps, and loses.
template <class V>
HWY_INLINE V wrap(V x, V m) {
  return hn::Min(x, hn::Sub(x, m));
}

template <Addition Kind, class V>
HWY_INLINE V add(const PackedField& f, V p, V a, V b) {
  if constexpr (Kind == Addition::binary) {
    return hn::Xor(a, b);
  } else if constexpr (Kind == Addition::prime) {
    return wrap(hn::Add(a, b), p);
  } else {
    const V low = hn::Add(look_up(f.low_digit, a), look_up(f.low_digit, b));
    return hn::Add(wrap(low, p), wrap(hn::Sub(hn::Add(a, b), low), hn::Set(hn::DFromV<V>(), 9)));
  }
}

template <Addition Kind>
HWY_INLINE void pivot(const PackedField& f, std::uint8_t* rows, std::size_t count, std::size_t row,
                      std::size_t column) {
  const Row p = hn::Set(lanes, f.p);
  const Row unit = look_up(f.over[rows[16 * row + column]], load(rows, row));
  for (std::size_t i = 0; i < count; ++i) {
    store(add<Kind>(f, p, load(rows, i), look_up(f.minus_times[rows[16 * i + column]], unit)), rows, i);
  }
  store(unit, rows, row);
}

// Each row in turn pivots on its own leading entry, and the rows are sorted last. That leaves no search
// for a pivot, whose branches would be mispredicted.
template <Addition Kind>
std::size_t reduce(const PackedField& f, std::uint8_t* rows, std::size_t count) {
  std::array<std::uint32_t, 16> lead;
  alignas(16) std::array<std::uint8_t, 256> work;
  for (std::size_t i = 0; i < count; ++i) store(load(rows, i), work.data(), i);
  std::uint32_t leads = 0;
  std::uint32_t spare = 1U << 16;
  for (std::size_t i = 0; i < count; ++i) {
    // Highway 0.16 has no Ne for bytes.
    const auto column = hn::FindFirstTrue(lanes, hn::Not(hn::Eq(load(work.data(), i), hn::Zero(lanes))));
    if (column < 0) {
      lead[i] = spare;
      spare <<= 1;
    } else {
      pivot<Kind>(f, work.data(), count, i, static_cast<std::size_t>(column));
      lead[i] = 1U << column;
    }
    leads |= lead[i];
  }
  for (std::size_t i = 0; i < count; ++i)
    store(load(work.data(), i), rows, hwy::PopCount(leads & (lead[i] - 1)));
  return hwy::PopCount(leads & 0xffff);
}

constexpr hn::CappedTag<std::uint8_t, 64> wide;
using Rows = hn::Vec<decltype(wide)>;

/// Fills each row of `span` bytes with the place of its first nonzero entry, or with 128 if it has none.
HWY_INLINE Rows leads_of(Rows rows, std::size_t span) {
  const Rows places = hn::And(hn::Iota(wide, 0), hn::Set(wide, 15));
  const auto fold = [&](Rows lead, std::uint8_t distance) HWY_ATTR {
    return hn::Min(lead, hn::TableLookupBytes(lead, hn::Xor(places, hn::Set(wide, distance))));
  };
  const Rows lead =
      fold(fold(fold(hn::IfThenElse(hn::Eq(rows, hn::Zero(wide)), hn::Set(wide, 128), places), 1), 2), 4);
  return span == 16 ? fold(lead, 8) : lead;
}

// One reduction is a chain of dependent steps, which takes 75 ns at 5 by 6. Here a register holds one row
// of several matrices, and products go through logarithms, so that nothing leaves the registers and the
// chains of all the matrices overlap.
template <Addition Kind>
void reduce_many(const PackedField& field, std::uint8_t* rows, std::size_t count, std::size_t span,
                 std::size_t stride) {
  const Rows p = hn::Set(wide, field.p);
  const Rows period = hn::Set(wide, static_cast<std::uint8_t>(field.q - 1));
  const Rows power = hn::LoadDup128(wide, field.power.data());
  const Rows minus_log = hn::LoadDup128(wide, field.minus_log.data());
  const auto at = [&](std::size_t i, std::size_t m) { return rows + i * stride + m; };
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t m = 0; m < stride; m += hn::Lanes(wide)) {
      const Rows row = hn::LoadU(wide, at(i, m));
      const Rows lead = leads_of(row, span);
      const Rows divisor = look_up(field.inverse_log, hn::TableLookupBytesOr0(row, lead));
      const Rows unit = wrap(hn::SaturatedAdd(look_up(field.log, row), divisor), period);
      for (std::size_t k = 0; k < count; ++k) {
        if (k == i) continue;
        const Rows other = hn::LoadU(wide, at(k, m));
        const Rows factor = hn::TableLookupBytes(minus_log, hn::TableLookupBytesOr0(other, lead));
        const Rows term = hn::TableLookupBytesOr0(power, wrap(hn::SaturatedAdd(unit, factor), period));
        hn::StoreU(add<Kind>(field, p, other, term), wide, at(k, m));
      }
      hn::StoreU(hn::TableLookupBytesOr0(power, unit), wide, at(i, m));
    }
  }
  for (std::size_t m = 0; m < stride; m += hn::Lanes(wide)) {
    alignas(64) std::array<std::array<std::uint8_t, 64>, 16> leads;
    for (std::size_t i = 0; i < count; ++i) {
      Rows row = hn::LoadU(wide, at(i, m));
      Rows lead = leads_of(row, span);
      for (std::size_t k = 0; k < i; ++k) {
        const Rows other = hn::LoadU(wide, at(k, m));
        const Rows other_lead = hn::Load(wide, leads[k].data());
        const auto stays = hn::Eq(hn::Min(lead, other_lead), other_lead);
        hn::StoreU(hn::IfThenElse(stays, other, row), wide, at(k, m));
        hn::Store(hn::Min(lead, other_lead), wide, leads[k].data());
        row = hn::IfThenElse(stays, row, other);
        lead = hn::Max(lead, other_lead);
      }
      hn::StoreU(row, wide, at(i, m));
      hn::Store(lead, wide, leads[i].data());
    }
  }
}

template <Addition Kind>
void multiply(const PackedField& f, const std::uint8_t* a, std::size_t count, std::size_t inner,
              const std::uint8_t* b, std::uint8_t* out) {
  const Row p = hn::Set(lanes, f.p);
  for (std::size_t i = 0; i < count; ++i) {
    Row sum = hn::Zero(lanes);
    for (std::size_t k = 0; k < inner; ++k) {
      const std::uint8_t factor = a[16 * i + k];
      if (factor != 0) sum = add<Kind>(f, p, sum, look_up(f.times[factor], load(b, k)));
    }
    store(sum, out, i);
  }
}

void gather(const std::uint8_t* rows, std::size_t count, Wide from, std::uint8_t* out) {
  constexpr hn::Full128<std::uint64_t> halves;
  const Row indices =
      hn::BitCast(lanes, hn::InterleaveLower(halves, hn::Set(halves, static_cast<std::uint64_t>(from)),
                                             hn::Set(halves, static_cast<std::uint64_t>(from >> 64))));
  for (std::size_t i = 0; i < count; ++i) store(hn::TableLookupBytesOr0(load(rows, i), indices), out, i);
}

template <Addition Kind>
bool install(PackedField* f) {
  f->reduce = reduce<Kind>;
  f->reduce_many = reduce_many<Kind>;
  f->pivot = pivot<Kind>;
  f->multiply = multiply<Kind>;
  f->gather = gather;
  return true;
}

bool install_kernels(PackedField* f, std::uint64_t q) {
  if (f->p == 2) return install<Addition::binary>(f);
  return q == 9 ? install<Addition::two_trits>(f) : install<Addition::prime>(f);
}

#endif

}  // namespace jplt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jplt {

HWY_EXPORT(install_kernels);

namespace {

void fill_logarithms(const Field& field, PackedField& packed) {
  packed.q = static_cast<std::uint8_t>(field.order());
  std::uint8_t period = 0;
  for (Element generator = 1; period + 1 < packed.q; ++generator) {
    period = 0;
    for (Element x = 1; period == 0 || x != 1; x = field.mul(x, generator), ++period) {
      packed.power[period] = static_cast<std::uint8_t>(x);
      packed.log[x] = packed.inverse_log[field.inv(x)] = packed.minus_log[field.neg(x)] = period;
    }
  }
  packed.log[0] = packed.inverse_log[0] = packed.minus_log[0] = 255;
}

}  // namespace

std::shared_ptr<const PackedField> make_packed_field(const Field& field) {
  const std::uint64_t q = field.order();
  if (q > 16 || std::getenv("JPLT_SCALAR") != nullptr) return nullptr;
  auto packed = std::make_shared<PackedField>();
  packed->p = static_cast<std::uint8_t>(field.characteristic());
  for (Element c = 0; c < q; ++c) {
    packed->low_digit[c] = static_cast<std::uint8_t>(c % packed->p);
    for (Element x = 0; x < q; ++x) {
      packed->times[c][x] = static_cast<std::uint8_t>(field.mul(c, x));
      packed->minus_times[c][x] = static_cast<std::uint8_t>(field.neg(field.mul(c, x)));
      if (c != 0) packed->over[c][x] = static_cast<std::uint8_t>(field.div(x, c));
    }
  }
  fill_logarithms(field, *packed);
  return HWY_DYNAMIC_DISPATCH(install_kernels)(packed.get(), q) ? packed : nullptr;
}

}  // namespace jplt
#endif
