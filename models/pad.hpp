// Pads: uniform field elements that stay symbolic, so that q^n outcomes become linear algebra.
//
// A Pad is a constant plus multiples of such elements. Nothing is drawn while pads are only added, and
// multiplied by plain elements. Whoever asks for a value has the coins draw the elements in it, which from
// then on are constants wherever they occur. The invariant: the elements that were not drawn are uniform and
// independent of all that the run has seen, so the law is that of a pick(q) for each.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "models/algebra/field.hpp"

namespace jplt {

class Pad {
 public:
  /// For Coins: the time from a run's first pad to the end of that run.
  class Lifetime {
   public:
    Lifetime() = default;
    /// A copy of coins makes runs of its own.
    Lifetime(const Lifetime& /*other*/) {}
    Lifetime& operator=(const Lifetime& /*other*/) {  // NOLINT(bugprone-unhandled-self-assignment)
      end();
      return *this;
    }
    ~Lifetime() { end(); }
    void end() {
      if (ended_) [[unlikely]]
        set_ended();
    }

   private:
    friend Pad;
    void set_ended();

    std::shared_ptr<std::atomic<bool>> ended_;
  };
  /// One uniform element.
  struct Unknown {
    const std::function<Element()>* draw = nullptr;
    std::optional<Element> value{};
    const std::atomic<bool>* run_has_ended = nullptr;
  };
  struct Term {
    std::shared_ptr<Unknown> unknown;
    Element factor;
  };

  /// A plain element. Here and below, a plain number goes through Field::element().
  explicit Pad(const Field& field, IntegerArgument constant = 0)
      : field_(&field), constant_(field.element(constant)) {}
  /// For Coins::pads(): `draw` gives an element of the field.
  static std::vector<Pad> fresh(const Field& field, std::size_t count, std::function<Element()> draw,
                                Lifetime* lifetime = nullptr);

  /// Draws what it depends on.
  [[nodiscard]] Element value() const;
  /// Throws InputError if its run has ended, as value(), add() and ServerQuery do.
  void require_running() const {
    if (terms_.empty()) return;
    const std::atomic<bool>* ended = terms_[0].unknown->run_has_ended;  // all terms are of one run
    if (ended != nullptr && ended->load(std::memory_order_relaxed)) refuse_stale();
  }
  [[nodiscard]] const Field& field() const { return *field_; }
  [[nodiscard]] Element constant() const { return constant_; }
  [[nodiscard]] const boost::container::small_vector<Term, 2>& terms() const { return terms_; }

  /// Adds a multiple of another.
  Pad& add(IntegerArgument factor, const Pad& other);
  friend Pad operator+(Pad a, const Pad& b) { return std::move(a.add(1, b)); }
  friend Pad operator-(Pad a, const Pad& b) { return std::move(a.add(b.field().neg(1), b)); }
  friend Pad operator*(IntegerArgument factor, const Pad& a) {
    return std::move(Pad(a.field()).add(factor, a));
  }
  friend Pad operator*(const Pad& a, IntegerArgument factor) { return factor * a; }
  friend Pad operator-(const Pad& a) { return a.field().neg(1) * a; }
  friend Pad operator+(const Pad& a, IntegerArgument b) { return a + Pad(a.field(), b); }
  friend Pad operator+(IntegerArgument a, const Pad& b) { return b + a; }
  friend Pad operator-(const Pad& a, IntegerArgument b) { return a - Pad(a.field(), b); }
  friend Pad operator-(IntegerArgument a, const Pad& b) { return Pad(b.field(), a) - b; }

 private:
  [[noreturn]] static void refuse_stale();

  const Field* field_;
  Element constant_;
  boost::container::small_vector<Term, 2> terms_;
};

/// The rows of a matrix with pads in it.
using PadRows = std::vector<std::vector<Pad>>;

}  // namespace jplt
