#include "models/packed.hpp"

#include <bit>
#include <cstdlib>
#include <cstring>

#include "models/field.hpp"

// Highway compiles what follows once for each instruction set, by including this file again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/packed.cpp"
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
HWY_INLINE Row look_up(const PackedField::Table& table, Row row) {
  return hn::TableLookupBytes(hn::Load(lanes, table.data()), row);
}
/// x modulo m for x < 2m: below m the difference wraps, and loses.
HWY_INLINE Row wrap(Row x, Row m) { return hn::Min(x, hn::Sub(x, m)); }

template <Addition Kind>
HWY_INLINE Row add(const PackedField& f, Row p, Row a, Row b) {
  if constexpr (Kind == Addition::binary) {
    return hn::Xor(a, b);
  } else if constexpr (Kind == Addition::prime) {
    return wrap(hn::Add(a, b), p);
  } else {
    const Row low = hn::Add(look_up(f.low_digit, a), look_up(f.low_digit, b));
    return hn::Add(wrap(low, p), wrap(hn::Sub(hn::Add(a, b), low), hn::Set(lanes, 9)));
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
    const auto column = hn::FindFirstTrue(lanes, hn::Ne(load(work.data(), i), hn::Zero(lanes)));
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

template <Addition Kind>
void multiply(const PackedField& f, const std::uint8_t* a, std::size_t count, std::size_t inner,
              const std::uint8_t* b, std::uint8_t* out) {
  const Row p = hn::Set(lanes, f.p);
  for (std::size_t i = 0; i < count; ++i) {
    Row sum = hn::Zero(lanes);
    for (std::size_t k = 0; k < inner; ++k)
      sum = add<Kind>(f, p, sum, look_up(f.times[a[16 * i + k]], load(b, k)));
    store(sum, out, i);
  }
}

void gather(const std::uint8_t* rows, std::size_t count, const PackedField::Table& from, std::uint8_t* out) {
  const Row indices = hn::LoadU(lanes, from.data());
  for (std::size_t i = 0; i < count; ++i) store(hn::TableLookupBytesOr0(load(rows, i), indices), out, i);
}

template <Addition Kind>
bool install(PackedField* f) {
  f->reduce = reduce<Kind>;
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
  return HWY_DYNAMIC_DISPATCH(install_kernels)(packed.get(), q) ? packed : nullptr;
}

}  // namespace jplt
#endif
