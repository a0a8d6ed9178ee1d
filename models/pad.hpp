// Pads: uniform field elements that stay symbolic, so that q^n outcomes become linear algebra.
//
// A Pad is a constant plus multiples of such elements. Nothing is drawn while pads are only added, and
// multiplied by plain elements. Whoever asks for a value has the coins draw the elements in it, which from
// then on are constants wherever they occur. The invariant: the elements that were not drawn are uniform and
// independent of all that the run has seen, so the law is that of a pick(q) for each.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "models/algebra/field.hpp"

namespace jplt {

class Pad {
 public:
  /// One uniform element.
  struct Unknown {
    const std::function<Element()>* draw = nullptr;
    std::optional<Element> value{};
  };
  struct Term {
    std::shared_ptr<Unknown> unknown;
    Element factor;
  };

  /// A plain element. Throws InputError if it is not in the field.
  explicit Pad(const Field& field, Element constant = 0);
  /// For Coins::pads(): `draw` gives an element of the field.
  static std::vector<Pad> fresh(const Field& field, std::size_t count, std::function<Element()> draw);

  /// Draws what it depends on. It must be called before the run ends.
  [[nodiscard]] Element value() const;
  [[nodiscard]] const Field& field() const { return *field_; }
  [[nodiscard]] Element constant() const { return constant_; }
  [[nodiscard]] const boost::container::small_vector<Term, 2>& terms() const { return terms_; }

  /// Adds a multiple of another.
  Pad& add(Element factor, const Pad& other);
  friend Pad operator+(Pad a, const Pad& b) { return std::move(a.add(1, b)); }
  friend Pad operator-(Pad a, const Pad& b) { return std::move(a.add(b.field().neg(1), b)); }
  friend Pad operator*(Element factor, const Pad& a) { return std::move(Pad(a.field()).add(factor, a)); }
  friend Pad operator*(const Pad& a, Element factor) { return factor * a; }
  friend Pad operator-(const Pad& a) { return a.field().neg(1) * a; }
  friend Pad operator+(const Pad& a, Element b) { return a + Pad(a.field(), b); }
  friend Pad operator+(Element a, const Pad& b) { return b + a; }
  friend Pad operator-(const Pad& a, Element b) { return a - Pad(a.field(), b); }
  friend Pad operator-(Element a, const Pad& b) { return Pad(b.field(), a) - b; }

 private:
  const Field* field_;
  Element constant_;
  boost::container::small_vector<Term, 2> terms_;
};

/// The rows of a matrix with pads in it.
using PadRows = std::vector<std::vector<Pad>>;

}  // namespace jplt
