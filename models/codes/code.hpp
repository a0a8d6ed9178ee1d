// Sets of messages and linear codes, as a protocol on codes handles them.
//
// Both are opaque: no operation shows a basis, an entry or the number of a message, except rows() and
// columns(). Every other operation commutes with a change of basis, a scaling and a relabelling, and so a
// protocol that uses only those has these symmetries. docs/symmetry.md has the proof. A value is a handle
// that is good only in the run that made it.
#pragma once

#include "models/algebra/matrix.hpp"

namespace jplt {

/// A line of the protocol's source. It is filled in by default, and named if that line costs a symmetry.
struct Place {
  const char* file = "";
  int line = 0;

  static Place here(const char* file = __builtin_FILE(), int line = __builtin_LINE()) { return {file, line}; }
};

/// An operand that knows its line, since an operator can have no default argument.
template <class Value>
struct Placed {
  Placed(const Value& operand, Place place = Place::here()) : value(operand), at(place) {}
  Value value;
  Place at;
};

class Code;
class CodeRun;

class Messages {
 public:
  [[nodiscard]] std::size_t size(Place at = Place::here()) const;
  /// The code of all words on these messages.
  [[nodiscard]] Code space(Place at = Place::here()) const;
  /// Ascending, from 0. It costs `relabelling`.
  [[nodiscard]] Positions columns(Place at = Place::here()) const;

  friend Messages operator|(const Messages& a, const Messages& b);
  friend Messages operator&(const Messages& a, const Messages& b);
  friend Messages operator-(const Messages& a, const Messages& b);

 private:
  friend CodeRun;
  explicit Messages(std::uint64_t number) : number_(number) {}

  std::uint64_t number_;
};

bool operator==(Placed<Messages> a, Placed<Messages> b);
bool operator<=(Placed<Messages> a, Placed<Messages> b);

class Code {
 public:
  [[nodiscard]] Messages messages() const;
  [[nodiscard]] std::size_t dimension() const;
  /// True also for the codes of dimension 0 and of full dimension.
  [[nodiscard]] bool is_mds(Place at = Place::here()) const;
  /// The messages on which some word is nonzero.
  [[nodiscard]] Messages support(Place at = Place::here()) const;

  /// On the same messages.
  [[nodiscard]] Code dual(Place at = Place::here()) const;
  /// With zeros on those of `more` that it lacks.
  [[nodiscard]] Code pad(const Messages& more) const;
  /// All words, cut to `keep`, which must lie within its messages.
  [[nodiscard]] Code puncture(const Messages& keep, Place at = Place::here()) const;
  /// The words that vanish off `keep`, cut to it.
  [[nodiscard]] Code shorten(const Messages& keep, Place at = Place::here()) const;

  /// The reduced echelon form, with a column for each of its messages. It costs `scaling` and `relabelling`.
  [[nodiscard]] Matrix rows(Place at = Place::here()) const;

 private:
  friend CodeRun;
  explicit Code(std::uint64_t number) : number_(number) {}

  std::uint64_t number_;
};

/// Sum, intersection, equality and containment, once both are padded to the union of their messages.
Code operator+(Placed<Code> a, Placed<Code> b);
Code operator&(Placed<Code> a, Placed<Code> b);
bool operator==(Placed<Code> a, Placed<Code> b);
bool operator<=(Placed<Code> a, Placed<Code> b);

}  // namespace jplt
