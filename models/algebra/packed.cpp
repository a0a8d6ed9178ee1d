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

#include "models/algebra/packed_arithmetic.hpp"

HWY_BEFORE_NAMESPACE();
namespace jplt::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || HWY_HAVE_SCALABLE

bool install_kernels(PackedField* /*field*/) { return false; }

#else

constexpr hn::Full128<std::uint8_t> lanes;
using Row = hn::Vec<decltype(lanes)>;
template <std::size_t Count>
using RowBytes = std::array<std::uint8_t, 16 * Count>;

HWY_INLINE Row load(const std::uint8_t* rows, std::size_t i) { return hn::LoadU(lanes, rows + 16 * i); }
HWY_INLINE void store(Row row, std::uint8_t* rows, std::size_t i) { hn::StoreU(row, lanes, rows + 16 * i); }
/// Negative for a zero row. Highway 0.16 has no Ne for bytes.
HWY_INLINE std::intptr_t lead_of(Row row) {
  return hn::FindFirstTrue(lanes, hn::Not(hn::Eq(row, hn::Zero(lanes))));
}
HWY_INLINE Row column_index(std::size_t column) { return hn::Set(lanes, static_cast<std::uint8_t>(column)); }
HWY_INLINE Row row_of(std::uint64_t low, std::uint64_t high) {
  constexpr hn::Full128<std::uint64_t> halves;
  return hn::BitCast(lanes, hn::InterleaveLower(halves, hn::Set(halves, low), hn::Set(halves, high)));
}
/// Byte i is bit i of a number below 256.
HWY_INLINE std::uint64_t byte_for_each_bit(std::uint64_t bits) {
  return ((bits * 0x0101010101010101 & 0x8040201008040201) + 0x7f7f7f7f7f7f7f7f) >> 7 & 0x0101010101010101;
}

template <class Math>
HWY_INLINE void pivot(const PackedField& f, std::uint8_t* rows, std::size_t count, std::size_t row,
                      std::size_t column) {
  const Math math(f);
  const Row unit = math.scale(Factor::over, rows[16 * row + column], load(rows, row));
  for (std::size_t i = 0; i < count; ++i)
    store(math.add(load(rows, i), math.scale(Factor::minus_times, rows[16 * i + column], unit)), rows, i);
  store(unit, rows, row);
}

// Each row in turn pivots on its own leading entry, and the rows are sorted last. That is mostly in the first
// column that has no pivot yet, and a branch on that guess lets the pivot start before any search could end.
// Only the columns whose bits are set count. Returns a bit for each leading column.
template <class Math>
HWY_INLINE std::uint32_t reduce_into(const PackedField& f, const std::uint8_t* rows, std::size_t count,
                                     std::uint8_t* out, std::uint32_t columns = 0xffff) {
  std::array<std::uint32_t, 16> lead;
  alignas(16) RowBytes<16> work;
  const Row kept = row_of(byte_for_each_bit(columns & 255) * 255, byte_for_each_bit(columns >> 8) * 255);
  for (std::size_t i = 0; i < count; ++i) store(hn::And(load(rows, i), kept), work.data(), i);
  std::uint32_t leads = 0;
  std::uint32_t spare = 1U << 16;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t guess = hwy::Num0BitsBelowLS1Bit_Nonzero32((columns & ~leads) | 1U << 15);
    const auto column = HWY_LIKELY(work[16 * i + guess] != 0) ? static_cast<std::intptr_t>(guess)
                                                              : lead_of(load(work.data(), i));
    if (column < 0) {
      lead[i] = spare;
      spare <<= 1;
    } else {
      pivot<Math>(f, work.data(), count, i, static_cast<std::size_t>(column));
      lead[i] = 1U << column;
    }
    leads |= lead[i];
  }
  for (std::size_t i = 0; i < count; ++i)
    store(load(work.data(), i), out, hwy::PopCount(leads & (lead[i] - 1)));
  return leads & 0xffff;
}

template <class Math>
std::size_t reduce(const PackedField& f, std::uint8_t* rows, std::size_t count) {
  return hwy::PopCount(reduce_into<Math>(f, rows, count, rows));
}

template <class Math>
bool spans(const PackedField& f, const std::uint8_t* a, std::size_t count, const std::uint8_t* b,
           std::size_t b_count) {
  alignas(16) RowBytes<32> work;
  for (std::size_t i = 0; i < count; ++i) store(load(a, i), work.data(), i);
  for (std::size_t i = 0; i < b_count; ++i) store(load(b, i), work.data(), count + i);
  for (std::size_t i = 0; i < count; ++i) {
    const auto column = lead_of(load(work.data(), i));
    if (column >= 0) pivot<Math>(f, &work[16 * i], count + b_count - i, 0, static_cast<std::size_t>(column));
  }
  Row left = hn::Zero(lanes);
  for (std::size_t i = 0; i < b_count; ++i) left = hn::Or(left, load(work.data(), count + i));
  return lead_of(left) < 0;
}

// The check of a free column has a 1 there, and minus that column of the echelon form at the pivots.
template <class Math>
std::size_t dual(const PackedField& f, const std::uint8_t* rows, std::size_t count, std::uint32_t columns,
                 std::uint8_t* out) {
  alignas(16) RowBytes<16> echelon;
  const std::uint32_t leads = reduce_into<Math>(f, rows, count, echelon.data(), columns);
  const Math math(f);
  const Row places = hn::Iota(lanes, 0);
  std::size_t size = 0;
  for (std::uint32_t free = columns & ~leads; free != 0; free &= free - 1) {
    const Row column = column_index(hwy::Num0BitsBelowLS1Bit_Nonzero32(free));
    Row entries = hn::Zero(lanes);
    std::size_t i = 0;
    for (std::uint32_t rest = leads; rest != 0; rest &= rest - 1) {
      entries = hn::IfThenElse(hn::Eq(places, column_index(hwy::Num0BitsBelowLS1Bit_Nonzero32(rest))),
                               hn::TableLookupBytes(load(echelon.data(), i++), column), entries);
    }
    store(hn::IfThenElse(hn::Eq(places, column), all<Row>(1), math.scale(Factor::minus_times, 1, entries)),
          out, size++);
  }
  return size;
}

// A minor is its top left entry times a minor of that entry's Schur complement, below it and to its right.
template <class Math>
bool has_nonzero_minors(const PackedField& f, const std::uint8_t* rows, std::size_t count, std::size_t from,
                        std::size_t end) {
  const Row places = hn::Iota(lanes, 0);
  const auto inside = hn::Eq(places, hn::Min(hn::Max(places, column_index(from)), column_index(end - 1)));
  Row least = load(rows, 0);
  for (std::size_t i = 1; i < count; ++i) least = hn::Min(least, load(rows, i));
  if (hn::FindFirstTrue(lanes, hn::And(inside, hn::Eq(least, hn::Zero(lanes)))) >= 0) return false;
  const Math math(f);
  alignas(16) RowBytes<16> rest;
  for (std::size_t i = 0; i + 1 < count; ++i) {
    for (std::size_t j = from; j + 1 < end; ++j) {
      const Row unit = math.scale(Factor::over, rows[16 * i + j], load(rows, i));
      for (std::size_t k = i + 1; k < count; ++k)
        store(math.add(load(rows, k), math.scale(Factor::minus_times, rows[16 * k + j], unit)), rest.data(),
              k - i - 1);
      if (!has_nonzero_minors<Math>(f, rest.data(), count - i - 1, j + 1, end)) return false;
    }
  }
  return true;
}

// [I | A] is MDS just if every square minor of A is nonzero.
template <class Math>
bool is_mds(const PackedField& f, const std::uint8_t* rows, std::size_t count, std::size_t columns) {
  alignas(16) RowBytes<16> echelon;
  return reduce_into<Math>(f, rows, count, echelon.data()) == (1U << count) - 1 &&
         (count == columns || has_nonzero_minors<Math>(f, echelon.data(), count, count, columns));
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
template <class Math>
void reduce_many(const PackedField& f, std::uint8_t* rows, std::size_t count, std::size_t extra,
                 std::size_t span, std::size_t stride) {
  const Math math(f);
  const auto at = [&](std::size_t i, std::size_t m) { return rows + i * stride + m; };
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t m = 0; m < stride; m += hn::Lanes(wide)) {
      const Rows row = hn::LoadU(wide, at(i, m));
      const Rows lead = leads_of(row, span);
      const Rows unit = math.add_logs(math.log(Factor::times, row),
                                      math.log(Factor::over, hn::TableLookupBytesOr0(row, lead)));
      for (std::size_t k = 0; k < count + extra; ++k) {
        if (k == i) continue;
        const Rows other = hn::LoadU(wide, at(k, m));
        const Rows factor = math.log(Factor::minus_times, hn::TableLookupBytesOr0(other, lead));
        hn::StoreU(math.add(other, math.power(math.add_logs(unit, factor))), wide, at(k, m));
      }
      hn::StoreU(math.power(unit), wide, at(i, m));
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

template <class Math>
HWY_INLINE Row combination(const Math& math, const std::uint8_t* factors, const std::uint8_t* rows) {
  std::array<std::uint8_t, 8> zeros{};
  hn::StoreMaskBits(lanes, hn::Eq(load(factors, 0), hn::Zero(lanes)), zeros.data());
  Row sum = hn::Zero(lanes);
  for (std::uint32_t rest = 0xffffU ^ (zeros[0] | std::uint32_t{zeros[1]} << 8); rest != 0;
       rest &= rest - 1) {
    const std::size_t k = hwy::Num0BitsBelowLS1Bit_Nonzero32(rest);
    sum = math.add(sum, math.scale(Factor::times, factors[k], load(rows, k)));
  }
  return sum;
}

template <class Math>
void multiply(const PackedField& f, const std::uint8_t* a, std::size_t count, const std::uint8_t* b,
              std::uint8_t* out) {
  const Math math(f);
  for (std::size_t i = 0; i < count; ++i) store(combination(math, a + 16 * i, b), out, i);
}

template <class Math>
bool is_product(const PackedField& f, const std::uint8_t* a, std::size_t count, const std::uint8_t* b,
                const std::uint8_t* c) {
  // Most decoders just take the first rows of the answer.
  Row differs = hn::Zero(lanes);
  for (std::size_t i = 0; i < count; ++i) {
    const Row unit = hn::IfThenElseZero(hn::Eq(hn::Iota(lanes, 0), column_index(i)), all<Row>(1));
    differs = hn::Or(differs, hn::Xor(load(a, i), unit));
  }
  const bool takes_first = lead_of(differs) < 0;
  const Math math(f);
  differs = hn::Zero(lanes);
  for (std::size_t i = 0; i < count; ++i)
    differs =
        hn::Or(differs, hn::Xor(takes_first ? load(b, i) : combination(math, a + 16 * i, b), load(c, i)));
  return lead_of(differs) < 0;
}

void gather(const std::uint8_t* rows, std::size_t count, Wide from, std::uint8_t* out) {
  const Row indices = row_of(static_cast<std::uint64_t>(from), static_cast<std::uint64_t>(from >> 64));
  for (std::size_t i = 0; i < count; ++i) store(hn::TableLookupBytesOr0(load(rows, i), indices), out, i);
}

void compress(const std::uint8_t* rows, std::size_t count, std::uint32_t columns, std::uint8_t* out) {
  // For each byte, the places of its set bits, one to a byte.
  static constexpr auto places = [] {
    std::array<std::uint64_t, 256> all{};
    for (unsigned bits = 1; bits < 256; ++bits)
      all[bits] = all[bits & (bits - 1)] << 8 | static_cast<unsigned>(std::countr_zero(bits));
    return all;
  }();
  constexpr Wide no_places = ~Wide{0} / 255 * 128;
  const std::size_t size = hwy::PopCount(columns);
  const Wide high = Wide{places[columns >> 8] | 0x0808080808080808} << 8 * hwy::PopCount(columns & 255);
  gather(rows, count, places[columns & 255] | high | (size == 16 ? 0 : no_places << 8 * size), out);
}

void expand(const std::uint8_t* rows, std::size_t count, std::uint32_t columns, std::uint8_t* out) {
  // The product sums, in each byte, the bytes below it.
  constexpr std::uint64_t ones = 0x0101010101010101;
  const std::uint64_t low = byte_for_each_bit(columns & 255);
  const std::uint64_t high = byte_for_each_bit(columns >> 8);
  const Row indices = row_of(low * (ones - 1) | (low ^ ones) << 7,
                             (high * (ones - 1) + (low * ones >> 56) * ones) | (high ^ ones) << 7);
  for (std::size_t i = 0; i < count; ++i)
    store(hn::Or(load(out, i), hn::TableLookupBytesOr0(load(rows, i), indices)), out, i);
}

template <Addition Kind, bool Large>
bool install_sized(PackedField* f) {
  using Math = Arithmetic<Kind, Large, Row>;
  f->reduce = reduce<Math>;
  f->reduce_many = reduce_many<Arithmetic<Kind, Large, Rows> >;
  f->pivot = pivot<Math>;
  f->multiply = multiply<Math>;
  f->is_product = is_product<Math>;
  f->spans = spans<Math>;
  f->dual = dual<Math>;
  f->is_mds = is_mds<Math>;
  f->gather = gather;
  f->compress = compress;
  f->expand = expand;
  return true;
}

template <Addition Kind>
bool install(PackedField* f) {
  return f->period < 16 ? install_sized<Kind, false>(f) : install_sized<Kind, true>(f);
}

bool install_kernels(PackedField* f) {
  if (f->p == 2) return install<Addition::binary>(f);
  return f->p > f->period ? install<Addition::prime>(f) : install<Addition::digits>(f);
}

#endif

}  // namespace jplt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jplt {

HWY_EXPORT(install_kernels);

namespace {

std::uint8_t as_byte(Element x) { return static_cast<std::uint8_t>(x); }

void fill_logarithms(const Field& field, PackedField& packed) {
  std::uint8_t order = 0;
  for (Element generator = 1; order < packed.period; ++generator) {
    order = 0;
    for (Element x = 1; order == 0 || x != 1; x = field.mul(x, generator), ++order) {
      packed.power[order] = as_byte(x);
      packed.logs[PackedField::times][x] = packed.logs[PackedField::minus_times][field.neg(x)] =
          packed.logs[PackedField::over][field.inv(x)] = order;
    }
  }
  for (auto& logs : packed.logs) logs[0] = 255;
}

template <class Function>
PackedField::ByNibble by_nibble(const Field& field, Function function) {
  PackedField::ByNibble table;
  for (Element x = 0; x < 16; ++x) {
    if (x < field.order()) table.low[x] = as_byte(function(x));
    if (16 * x < field.order()) table.high[x] = as_byte(function(16 * x));
  }
  return table;
}

}  // namespace

std::shared_ptr<const PackedField> make_packed_field(const Field& field) {
  if (!field.is_small() || std::getenv("JPLT_SCALAR") != nullptr) return nullptr;
  const std::uint64_t q = field.order();
  auto packed = std::make_shared<PackedField>();
  packed->p = as_byte(field.characteristic());
  packed->period = as_byte(q - 1);
  for (Element c = 1; c < q; ++c) {
    packed->products[PackedField::times][c] = by_nibble(field, [&](Element x) { return field.mul(x, c); });
    packed->products[PackedField::minus_times][field.neg(c)] =
        packed->products[PackedField::over][field.inv(c)] = packed->products[PackedField::times][c];
  }
  Element modulus = 1;
  for (auto& residues : packed->residues) {
    modulus *= packed->p;
    residues = by_nibble(field, [&](Element x) { return x % modulus; });
  }
  fill_logarithms(field, *packed);
  return HWY_DYNAMIC_DISPATCH(install_kernels)(packed.get()) ? packed : nullptr;
}

}  // namespace jplt
#endif
