// The demand models: what the server knows of the coefficient matrix V.
#pragma once

#include <optional>
#include <string>

#include "models/base/budget.hpp"
#include "models/protocol.hpp"

namespace jplt {

/// A set of L by D matrices, over which V is uniform.
class Model {
 public:
  enum class Kind { mds, full_rank, grs, dense, signs };

  static const std::vector<Model>& all();
  /// Throws InputError, with the nearest name, if there is none.
  static const Model& named(std::string_view name);

  [[nodiscard]] bool contains(const Matrix& v) const;
  /// Whether every V is MDS.
  [[nodiscard]] bool is_mds_only() const { return kind == Kind::mds || kind == Kind::grs; }
  /// The entries that V may have; empty for the whole field.
  [[nodiscard]] Elements alphabet(const Field& field) const;
  /// The number of V, where it has a closed form.
  [[nodiscard]] std::optional<Count> count(const Shape& shape) const;
  /// A uniform V; nothing if there is none. Not for the enumerator: it draws until it succeeds.
  std::optional<Matrix> draw(const Shape& shape, Coins& coins) const;
  /// Some V of `rows` rows that lies in the code, if there is one.
  [[nodiscard]] std::optional<Matrix> find_in(const Matrix& code, std::size_t rows,
                                              const Budget& budget) const;

  Kind kind;
  std::string name;
  std::string summary;
  Symmetries symmetries;
};

/// Every vector of the code whose entries are +1 or -1, a row each.
Matrix sign_vectors(const Matrix& code, const Budget& budget);

}  // namespace jplt
