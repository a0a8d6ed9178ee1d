#include "models/codes/padded.hpp"

#include "models/algebra/linear.hpp"
#include "models/algebra/packed.hpp"

namespace jplt::padded {
namespace {

std::uint32_t column_bits(const MessageSet& on) { return static_cast<std::uint32_t>(on.first_word()); }

[[gnu::noinline]] void write_wide_dual(const Matrix& code, const MessageSet& on, Matrix& checks) {
  checks = widen(jplt::dual(cut(code, on)), on, code.columns());
}

}  // namespace

Matrix space(const Field& field, const MessageSet& on, std::size_t width) {
  Matrix units(field, on.size(), width);
  std::size_t i = 0;
  for (const std::size_t j : on.members()) units.set(i++, j, 1);
  return units;
}

Matrix cut(const Matrix& code, const MessageSet& on) {
  const PackedField* packed = code.packed();
  Matrix part =
      packed != nullptr ? Matrix(code.field(), code.rows(), on.size()) : take_columns(code, on.members());
  if (packed != nullptr) packed->compress(code.bytes(0), code.rows(), column_bits(on), part.bytes(0));
  return part;
}

Matrix widen(const Matrix& code, const MessageSet& on, std::size_t width) {
  return code.columns() == width ? code : spread(code, on.members(), width);
}

void fill(Matrix& code, const MessageSet& on, const Matrix& columns) {
  if (const PackedField* packed = code.packed())
    return packed->expand(columns.bytes(0), code.rows(), column_bits(on), code.bytes(0));
  std::size_t next = 0;
  on.for_each([&](std::size_t j) {
    for (std::size_t i = 0; i < code.rows(); ++i) code.set(i, j, columns(i, next));
    ++next;
  });
}

void write_dual(const Matrix& code, const MessageSet& on, Matrix& checks) {
  const PackedField* packed = code.packed();
  if (packed == nullptr) return write_wide_dual(code, on, checks);
  checks.make_room_like(code, code.columns());
  checks.keep_rows(packed->dual(*packed, code.bytes(0), code.rows(), column_bits(on), checks.bytes(0)));
}

Matrix dual(const Matrix& code, const MessageSet& on) {
  Matrix checks;
  write_dual(code, on, checks);
  return checks;
}

Matrix intersection(const Matrix& a, const Matrix& b) {
  return jplt::dual(stack(jplt::dual(a), jplt::dual(b)));
}

Matrix puncture(const Matrix& code, const MessageSet& keep) {
  return widen(row_space(cut(code, keep)), keep, code.columns());
}

Matrix shorten(const Matrix& code, const MessageSet& keep) {
  return widen(jplt::shorten(code, keep.members()), keep, code.columns());
}

MessageSet support(const Matrix& code) {
  MessageSet found(code.columns());
  for (std::size_t i = 0; i < code.rows(); ++i) {
    for (std::size_t j = 0; j < code.columns(); ++j) {
      if (code(i, j) != 0) found.insert(j);
    }
  }
  return found;
}

}  // namespace jplt::padded
