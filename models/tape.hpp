// Coin tapes, which record a run and replay it.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "models/coins.hpp"

namespace jplt {

/// The values that a run's coins gave, in order. Columns, and the rows of a subspace, are written out entry
/// by entry.
using Tape = std::vector<std::uint64_t>;

/// Coins that replay a tape. A value that the draw cannot give is an InputError.
class TapeCoins : public Coins {
 public:
  explicit TapeCoins(Tape tape) : tape_(std::move(tape)) {}
  [[nodiscard]] std::size_t unread() const { return tape_.size() - next_; }

 protected:
  std::uint64_t draw(std::uint64_t n, Role role) override;
  std::size_t draw_weighted(std::span<const Fraction> weights) override;
  Elements draw_nonzero(const Field& field, std::size_t count, Role role) override;
  Elements draw_distinct(std::uint64_t n, std::size_t count, const Elements& taken, Role role) override;
  std::optional<Matrix> draw_mds_columns(const Matrix& h, std::size_t count, Role role) override;

 private:
  [[noreturn]] void refuse(const std::string& expected) const;

  Tape tape_;
  std::size_t next_ = 0;
};

/// Passes other coins on, and keeps their tape and the protocol's notes.
class Recorder : public Coins {
 public:
  explicit Recorder(Coins& source) : source_(source) {}

  void poll() const override {
    failure().guard([this] { source_.poll(); });
  }
  RunMonitor* watch() override { return source_.watch(); }
  [[nodiscard]] bool watched() const override { return true; }
  void note(std::string_view name, const Matrix& value) override { notes.emplace_back(name, value); }

  Tape tape;
  std::vector<std::pair<std::string, Matrix>> notes;

 protected:
  std::uint64_t draw(std::uint64_t n, Role role) override;
  std::size_t draw_weighted(std::span<const Fraction> weights) override;
  Elements draw_nonzero(const Field& field, std::size_t count, Role role) override;
  Elements draw_distinct(std::uint64_t n, std::size_t count, const Elements& taken, Role role) override;
  std::optional<Matrix> draw_mds_columns(const Matrix& h, std::size_t count, Role role) override;
  Matrix draw_subspace(const Field& field, std::size_t k, std::size_t n, const Positions& scalable) override;

 private:
  Elements keep(Elements values);

  Coins& source_;
};

}  // namespace jplt
