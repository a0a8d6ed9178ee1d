// Runs the cells of `converse` and `optimize`.
#pragma once

#include "models/model.hpp"
#include "verifier/cli/command.hpp"

namespace jplt::cli {

/// The cells of a command that takes models and no protocol.
struct ModelGrid {
  explicit ModelGrid(const Arguments& given);

  static Flags flags();
  /// `model`, `K`, `D`, `L` and `q`, followed by these.
  static Table table(const std::vector<Column>& more);
  static TextRow row(const Model& model, const Shape& shape, const TextRow& more);

  /// Calls `work` for each cell, on the threads and within the limits that were asked for.
  void for_each(const std::function<void(const Model&, const Shape&, const Budget&)>& work) const;
  /// Runs `work`, and returns what stopped it, with a way forward; empty if it finished.
  static std::string attempt(const std::function<void()>& work);

  const Arguments& arguments;
  std::vector<const Model*> models;
  std::vector<Shape> shapes;
};

}  // namespace jplt::cli
