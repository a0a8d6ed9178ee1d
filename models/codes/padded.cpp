#include "models/codes/padded.hpp"

#include "models/algebra/linear.hpp"

namespace jplt::padded {

Matrix space(const Field& field, const MessageSet& on, std::size_t width) {
  Matrix units(field, on.size(), width);
  std::size_t i = 0;
  for (const std::size_t j : on.members()) units.set(i++, j, 1);
  return units;
}

Matrix cut(const Matrix& code, const MessageSet& on) {
  return on.size() == code.columns() ? code : take_columns(code, on.members());
}

Matrix widen(const Matrix& code, const MessageSet& on, std::size_t width) {
  return code.columns() == width ? code : spread(code, on.members(), width);
}

Matrix dual(const Matrix& code, const MessageSet& on) {
  if (on.size() == code.columns()) return jplt::dual(code);
  const Positions columns = on.members();
  return spread(jplt::dual(take_columns(code, columns)), columns, code.columns());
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
