// The algebra of codes on sets of messages. A code is held as independent rows of all K columns, with zeros
// off its messages, so that sums need no moving of columns.
#pragma once

#include "models/codes/message_set.hpp"

namespace jplt::padded {

Matrix space(const Field& field, const MessageSet& on, std::size_t width);
/// With only the columns of `on`.
Matrix cut(const Matrix& code, const MessageSet& on);
/// The inverse of cut().
Matrix widen(const Matrix& code, const MessageSet& on, std::size_t width);

/// Puts the columns at these messages, where the code is zero.
void fill(Matrix& code, const MessageSet& on, const Matrix& columns);
Matrix dual(const Matrix& code, const MessageSet& on);
/// The same, written over another matrix.
void write_dual(const Matrix& code, const MessageSet& on, Matrix& checks);
Matrix intersection(const Matrix& a, const Matrix& b);
Matrix puncture(const Matrix& code, const MessageSet& keep);
Matrix shorten(const Matrix& code, const MessageSet& keep);
MessageSet support(const Matrix& code);

}  // namespace jplt::padded
