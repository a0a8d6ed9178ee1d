// The draws that a protocol can make. It has no other randomness, so the same code can be enumerated, run on
// data and replayed.
//
// Roles. Most outcomes of a draw differ only by a symmetry. A protocol that draws a multiplier for each of
// three columns outside the support has (q-1)^3 outcomes, but each is a scaling of the first, and scaling
// those columns does not move the demand. With Role::free_columns the reduced engine runs only (1, 1, 1).
// The invariant: a role never changes the law of a draw, and the outcomes that are left out give pairs
// (support, query) in the same orbits and proportions as those that are run.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "models/algebra/matrix.hpp"
#include "models/base/fraction.hpp"
#include "models/base/run_failure.hpp"
#include "models/pad.hpp"

namespace jplt {

/// What a draw is for. It never changes the law of the draw: it tells the `reduced` engine which values
/// a declared symmetry maps to each other. That claim is spot-checked with the symmetry.
enum class Role {
  plain,
  /// One value for each column that is neither wanted nor known (for each column, when drawing masks), so
  /// that scaling or permuting the values only scales or permutes those columns of the query.
  free_columns,
  /// Another value only moves the query by a scaling and relabelling that keep V's row space, and the known
  /// messages.
  fixes_demand,
  /// Whatever its value, the row spaces of the masks have the same law.
  mask_basis,

  /// The rest are for jplt's own draws of codes, where it has proved that a symmetry of the whole run links
  /// ...
  any_value,            ///< all outcomes
  any_order,            ///< those that differ in order
  any_scale,            ///< those that differ by a factor in each column
  any_scale_and_order,  ///< those that differ in both
  any_isometry,  ///< extensions that a monomial map links, which keeps the old columns apart from the new
  any_code,      ///< extensions that any monomial map links

  /// These two are for a protocol with a row group, and a draw of distinct values. Other values for the first
  /// two only move the query by that group, and by a scaling.
  moves_rows,
  /// The same; and the order of the values is as for fixes_demand.
  moves_rows_fixes_demand,
};

struct RunMonitor;
using Watch = RunMonitor;  // its name in 1.1

/// The only source of a protocol's randomness. An enumerator, a generator or a tape stands behind it.
///
/// An impossible argument is an InputError, before anything is drawn. Whatever else a draw or poll() throws,
/// such as a limit, ends the run even if the protocol catches it.
class Coins {
 public:
  virtual ~Coins() = default;

  /// Uniform over 0..n-1.
  std::uint64_t pick(IntegerArgument n, Role role = Role::plain);
  /// Index i, with probability proportional to weights[i].
  std::size_t weighted(std::span<const Fraction> weights);
  /// Independent, uniform nonzero elements.
  Elements nonzero(const Field& field, SizeArgument count, Role role = Role::plain) {
    return failure_.guard([&] { return draw_nonzero(field, count, role); });
  }
  /// Independent, uniform elements that stay symbolic. They are good until the run ends.
  std::vector<Pad> pads(const Field& field, SizeArgument count) {
    return Pad::fresh(
        field, count, [this, q = field.order()] { return pick(q); }, &pad_lifetime_);
  }
  /// Values drawn without replacement from those of 0..n-1 that are not taken.
  Elements distinct(IntegerArgument n, SizeArgument count, const Elements& taken = {},
                    Role role = Role::plain);
  /// A uniform order of 0..n-1.
  Positions shuffle(SizeArgument n, Role role = Role::plain);
  /// `count` columns, uniform over all that make h an MDS matrix; nothing if there are none.
  std::optional<Matrix> mds_columns(const Matrix& h, SizeArgument count, Role role = Role::plain);
  /// A basis of a uniform subspace of dimension k in n coordinates. `scalable` is for jplt's own use, like
  /// the later roles.
  Matrix subspace(const Field& field, SizeArgument k, SizeArgument n, const Positions& scalable = {});

  /// Conditions the whole draw on not getting here. Whatever the protocol then returns is ignored. If
  /// every outcome is rejected, the run aborts.
  void reject() { rejected_ = true; }
  /// For drivers, after each run: whether the draw was rejected since this was last asked. It throws what
  /// stopped the run, if the protocol caught that.
  bool take_rejection() {
    pad_lifetime_.end();
    failure_.rethrow();
    return std::exchange(rejected_, false);
  }
  /// The same, but the run goes on, and stays rejected.
  [[nodiscard]] bool is_rejected() const {
    failure_.rethrow();
    return rejected_;
  }

  /// Throws if the run must stop. A protocol that works or waits for long calls it now and then.
  virtual void poll() const {}
  /// Whether a transcript is kept, so that note() is worth preparing for.
  [[nodiscard]] virtual bool watched() const { return false; }
  /// Puts a step's matrix in the transcript.
  virtual void note(std::string_view /*name*/, const Matrix& /*value*/) {}
  /// For jplt's own use: what stopped the run, and how long its pads are good.
  [[nodiscard]] RunFailure& failure() const { return failure_; }
  Pad::Lifetime& pad_lifetime() { return pad_lifetime_; }
  /// For jplt's own use: the engine's link to the run, if an engine makes it.
  virtual RunMonitor* watch() { return nullptr; }
  /// For jplt's own use: a fast path of a plain mds_columns(), for a draw that the last run made too. It
  /// writes the `count` columns at the set bits of `places`. False if it drew nothing.
  virtual bool redraw_mds_columns(Matrix& /*code*/, std::uint64_t /*places*/, std::size_t /*count*/) {
    return false;
  }

 protected:
  virtual std::uint64_t draw(std::uint64_t n, Role role) = 0;
  virtual std::size_t draw_weighted(std::span<const Fraction> weights) = 0;
  virtual Elements draw_nonzero(const Field& field, std::size_t count, Role role);
  virtual Elements draw_distinct(std::uint64_t n, std::size_t count, const Elements& taken, Role role);
  /// h has at least one row, and count is positive.
  virtual std::optional<Matrix> draw_mds_columns(const Matrix& h, std::size_t count, Role role) = 0;

  virtual Matrix draw_subspace(const Field& field, std::size_t k, std::size_t n, const Positions& scalable);

  /// Each throws InputError for a negative weight.
  static void refuse_negative(std::span<const Fraction> weights);
  static Fraction total_weight(std::span<const Fraction> weights);
  /// Turns an unordered set of projective points into columns, in a uniform order and scale.
  Matrix arrange(const Matrix& points, Role role);

 private:
  bool rejected_ = false;
  mutable RunFailure failure_;
  Pad::Lifetime pad_lifetime_;
};

}  // namespace jplt
