#include "verifier/bounds/optimum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "models/base/errors.hpp"
#include "simulator/outcomes/masks.hpp"
#include "simulator/parallel/threads.hpp"
#include "simulator/symmetry/classes.hpp"
#include "simulator/symmetry/monomial_map.hpp"
#include "verifier/bounds/linear_program.hpp"

namespace jplt {
namespace {

/// For each class of V that lies in some code of an orbit: such a code that holds the class's own member.
using Holders = std::map<std::size_t, Matrix>;

/// A query code, with one support of each orbit under its symmetries.
struct ServingCode {
  struct Seat {
    Support W;
    Probability share;  ///< of all supports
    const Holders* holders;
  };
  Matrix code;
  std::vector<Seat> seats;
};

class Optimizer {
 public:
  Optimizer(const Model& model, const Shape& shape, const Budget& budget)
      : model_(model),
        shape_(shape),
        budget_(budget),
        group_(tabulated_group(model)),
        canonize_(shape.field(), group_, budget) {}

  // Codes are admitted one dimension at a time. Meanwhile any demand may go unserved at the cost of the
  // next dimension, which no larger code can beat; once no demand does so, the optimum is reached.
  std::optional<Optimum> run() {
    find_demand_classes();
    if (demands_.empty()) return std::nullopt;
    for (std::size_t dimension = shape_.K - shape_.D + shape_.L;; ++dimension) {
      admit_codes(dimension);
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
  /// Classes of row spaces, with their priors as sizes.
  void find_demand_classes() {
    KeyIndex keys;
    Count total;
    for (const MatrixClass& found : demand_classes(model_, shape_, group_ & model_.symmetries, budget_)) {
      const std::uint32_t i = keys.intern(canonize_(ServerView(found.member, false)).key);
      if (i == demands_.size()) demands_.push_back({found.member, 0});
      demands_[i].size += found.size;
      total += found.size;
    }
    for (MatrixClass& demand : demands_) demand.size /= total;
  }

  /// Lists the codes of length D and this dimension from below, as extensions of each V.
  const std::map<Key, Holders>& holders_of_dimension(std::size_t dimension) {
    const auto [table, fresh] = holders_.try_emplace(dimension);
    if (!fresh || dimension < shape_.L) return table->second;
    const Listing further = Listing::subspaces(shape_.field(), dimension - shape_.L, shape_.D - shape_.L);
    budget_.expect(static_cast<double>(further.size()) * static_cast<double>(demands_.size()), 1e6,
                   "subcodes");
    std::mutex mutex;
    parallel_for(demands_.size(), [&, &all = table->second](std::size_t /*worker*/, std::uint64_t c) {
      Canonizer canonize(shape_.field(), group_, budget_);
      const Matrix& V = demands_[c].member;
      const Positions free = complement(pivot_columns(row_space(V)), shape_.D);
      for (std::uint64_t i = 0; i < further.size(); ++i) {
        if (i % 16 == 0) budget_.poll();
        const Matrix code = stack(V, spread(further[i], free, shape_.D));
        const Key& key = canonize(ServerView(code, false)).key;
        const std::scoped_lock lock(mutex);
        all[key].try_emplace(c, code);
      }
    });
    return table->second;
  }

  void admit_codes(std::size_t dimension) {
    // At the least dimension, only an MDS code holds an MDS matrix at every support.
    const bool mds = model_.is_mds_only() && dimension + shape_.D == shape_.K + shape_.L;
    const Count supports = binomial(shape_.K, shape_.D);
    for (const MatrixClass& found : demand_classes(
             Model::named(mds ? "I" : "II"), {shape_.K, shape_.K, dimension, shape_.q}, group_, budget_)) {
      budget_.poll();
      ServingCode serving{found.member, {}};
      const auto classes = support_classes(canonize_(ServerView(found.member, false)), shape_, budget_);
      for (const auto& [support, copies] : classes) {
        const Matrix subcode = shorten(found.member, positions_of(support));
        const auto& table = holders_of_dimension(subcode.rows());
        const auto holders = table.find(canonize_(ServerView(subcode, false)).key);
        if (holders == table.end()) break;
        serving.seats.push_back({positions_of(support), copies / supports, &holders->second});
      }
      if (serving.seats.size() == classes.size()) codes_.push_back(std::move(serving));
    }
  }

  /// The first rows and variables belong to the classes of V: each gets its prior, or goes unserved. Then
  /// each code has its probability, and for each seat a row that splits the seat's share among classes.
  [[nodiscard]] LinearProgram pose(std::size_t cost_unserved) const {
    LinearProgram program;
    for (std::size_t c = 0; c < demands_.size(); ++c) {
      program.sides.push_back(demands_[c].size);
      program.variables.push_back({cost_unserved, {{c, 1}}});
    }
    for (const ServingCode& serving : codes_) {
      budget_.poll();
      LinearProgram::Variable sent{serving.code.rows(), {}};
      for (const ServingCode::Seat& seat : serving.seats) {
        const std::size_t row = program.sides.size();
        program.sides.emplace_back(0);
        sent.column[row] = -seat.share;
        for (const auto& holder : *seat.holders)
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
      for (const ServingCode::Seat& seat : serving.seats) {
        for (const auto& [c, holder] : *seat.holders) {
          const Fraction& mass = solution.x[variable++];
          if (!mass.is_zero())
            tabulated.classes[c].pieces.push_back(piece_of(serving.code, seat.W, c, holder, mass));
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
  std::vector<MatrixClass> demands_;
  std::map<std::size_t, std::map<Key, Holders>> holders_;
  std::vector<ServingCode> codes_;
};

}  // namespace

std::optional<Optimum> optimize(const Model& model, const Shape& shape, const Budget& budget) {
  require_few_subsets(shape.K, shape.D);
  return Optimizer(model, shape, budget).run();
}

}  // namespace jplt
