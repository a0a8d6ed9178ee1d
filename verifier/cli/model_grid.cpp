#include "verifier/cli/model_grid.hpp"

#include <fmt/format.h>

#include "models/base/errors.hpp"
#include "simulator/parallel/team.hpp"
#include "simulator/parallel/threads.hpp"
#include "verifier/cli/advice.hpp"
#include "verifier/cli/inputs.hpp"
#include "verifier/cli/terminal.hpp"

namespace jplt::cli {

ModelGrid::ModelGrid(const Arguments& given)
    : arguments(given), models(models_of(given)), shapes(shapes_in(ranges_of(given), models.size())) {}

Flags ModelGrid::flags() { return Flags{{"model", "M", "the law of V, or a list of them"}} + range_flags(); }

Table ModelGrid::table(const std::vector<Column>& more) {
  Table table{
      {{"model"}, {"K", Kind::number}, {"D", Kind::number}, {"L", Kind::number}, {"q", Kind::number}}};
  table.columns.insert(table.columns.end(), more.begin(), more.end());
  return table;
}

TextRow ModelGrid::row(const Model& model, const Shape& shape, const TextRow& more) {
  TextRow cells{model.name, std::to_string(shape.K), std::to_string(shape.D), std::to_string(shape.L),
                std::to_string(shape.q)};
  cells.insert(cells.end(), more.begin(), more.end());
  return cells;
}

void ModelGrid::for_each(const std::function<void(const Model&, const Shape&, const Budget&)>& work) const {
  with_threads(threads_of(arguments), [&] {
    for (const Model* model : models) {
      for (const Shape& shape : shapes) {
        const Budget budget(limits_of(arguments, fmt::format("model {} {}", model->name, shape.str())));
        work(*model, shape, budget);
        if (budget.elapsed() > 0.02) release_memory();
      }
    }
  });
  clear_progress();
}

std::string ModelGrid::attempt(const std::function<void()>& work) {
  if (interrupted()) return "interrupted";
  try {
    Team::alone().together(work);
    return "";
  } catch (const LimitReached& limit) {
    return limit.what() + advice_on(limit.kind());
  }
}

}  // namespace jplt::cli
