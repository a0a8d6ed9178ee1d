#include "verifier/bounds/optimum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
#include "simulator/symmetry/monomial_map.hpp"
#include "verifier/bounds/linear_program.hpp"
#include "verifier/bounds/serving_codes.hpp"

namespace jplt {
namespace {

class Optimizer {
 public:
  Optimizer(const Model& model, const Shape& shape, const Budget& budget)
      : model_(model),
        shape_(shape),
        budget_(budget),
        group_(tabulated_group(model)),
        canonize_(shape.field(), group_, budget),
        serving_(model, shape, budget),
        demands_(serving_.demands()) {}

  // Codes are admitted one dimension at a time. Meanwhile any demand may go unserved at the cost of the
  // next dimension, which no larger code can beat; once no demand does so, the optimum is reached.
  std::optional<Optimum> run() {
    if (demands_.empty()) return std::nullopt;
    for (std::size_t dimension = shape_.K - shape_.D + shape_.L;; ++dimension) {
      std::ranges::move(serving_.of_dimension(dimension), std::back_inserter(codes_));
      const LinearProgram program = pose(dimension + 1);
      const Solution solution = minimise(program, budget_);
      if (std::all_of(solution.x.begin(), solution.x.begin() + std::ssize(demands_),
                      std::mem_fn(&Fraction::is_zero))) {
        return Optimum{tabulate(solution), codes_.size()};
      }
      if (dimension == shape_.K)
        throw InternalError("the whole space does not serve every demand at " + shape_.str());
    }
  }

 private:
  /// The first rows and variables belong to the classes of V: each gets its prior, or goes unserved. Then
  /// each code has its probability, and for each support a row that splits its share among classes.
  [[nodiscard]] LinearProgram pose(std::size_t cost_unserved) const {
    LinearProgram program;
    for (std::size_t c = 0; c < demands_.size(); ++c) {
      program.sides.push_back(demands_[c].size);
      program.variables.push_back({cost_unserved, {{c, 1}}});
    }
    for (const ServingCode& serving : codes_) {
      budget_.poll();
      LinearProgram::Variable sent{serving.code.rows(), {}};
      for (const ServingCode::ServedSupport& served : serving.supports) {
        const std::size_t row = program.sides.size();
        program.sides.emplace_back(0);
        sent.column[row] = -served.share;
        for (const auto& holder : *served.holders)
          program.variables.push_back({0, {{holder.first, 1}, {row, 1}}});
      }
      program.variables.push_back(std::move(sent));
    }
    return program;
  }

  TabulatedProtocol::Piece piece_of(const Matrix& code, const Support& W, std::size_t c, const Matrix& holder,
                                    const Fraction& mass) {
    const Matrix subcode = shorten(code, W);
    const Positions from = canonize_(ServerView(holder, false)).order;
    MonomialMap onto(from, canonize_(ServerView(subcode, false)).order);
    if (group_.scaling) onto.fit_scaling(holder, subcode);
    const Demand demand(W, onto(demands_[c].member), shape_.K);
    return {mass / demands_[c].size, row_space(demand.V),
            row_space(take_columns(code, demand.support_first()))};
  }

  TabulatedProtocol tabulate(const Solution& solution) {
    TabulatedProtocol tabulated{model_.name, shape_, {}};
    for (std::size_t c = 0; c < demands_.size(); ++c)
      tabulated.classes.push_back({demands_[c].size, solution.prices[c], {}});
    std::size_t variable = demands_.size();
    for (const ServingCode& serving : codes_) {
      for (const ServingCode::ServedSupport& served : serving.supports) {
        for (const auto& [c, holder] : *served.holders) {
          const Fraction& mass = solution.x[variable++];
          if (!mass.is_zero())
            tabulated.classes[c].pieces.push_back(piece_of(serving.code, served.W, c, holder, mass));
        }
      }
      ++variable;
    }
    if (tabulated.download() != solution.cost || tabulated.bound() != solution.cost) {
      throw InternalError(fmt::format("the optimum at {} is {}, but its protocol downloads {}", shape_.str(),
                                      solution.cost.str(), tabulated.download().str()));
    }
    return tabulated;
  }

  const Model& model_;
  Shape shape_;
  const Budget& budget_;
  Symmetries group_;
  Canonizer canonize_;
  ServingCodes serving_;
  const std::vector<MatrixClass>& demands_;
  std::vector<ServingCode> codes_;
};

}  // namespace

std::optional<Optimum> optimize(const Model& model, const Shape& shape, const Budget& budget) {
  return Optimizer(model, shape, budget).run();
}

}  // namespace jplt
