#include "verifier/bounds/converse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "models/base/errors.hpp"
#include "models/base/wording.hpp"
#include "models/mds.hpp"
#include "simulator/keys/server_view.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {
namespace {

/// Every set S that is large enough holds a subcode of dimension |S| - n + k, which is MDS.
bool has_symmetry(const Matrix& code) {
  const std::size_t redundancy = code.columns() - code.rows();
  for (std::size_t size = redundancy + 1; size <= code.columns(); ++size) {
    Positions S = run_of(0, size);
    do {
      const Matrix subcode = shorten(code, S);
      if (subcode.rows() != size - redundancy || !is_mds(subcode)) return false;
    } while (next_subset(S, code.columns()));
  }
  return true;
}

/// One thread's share of the census.
class Inspector {
 public:
  Inspector(const Model& model, const Shape& shape, const std::vector<Support>& supports, const FindV& find)
      : model_(model), shape_(shape), supports_(supports), find_(find), demands_(supports.size()) {}

  void inspect(const Matrix& code, std::uint64_t number) {
    const bool serves = serves_all(code);
    ++census.codes;
    census.serving += serves ? 1U : 0U;
    const char* objection = objection_to(code, serves);
    if (objection == nullptr || number > first_objection) return;
    first_objection = number;
    census.objection = objection;
    census.counter_example = code;
  }

  CodeCensus census;
  std::uint64_t first_objection = UINT64_MAX;

 private:
  /// The search in a subcode with room to spare can be long, and the same subcodes come up often.
  std::optional<Matrix> find_v(const Matrix& subcode) {
    if (subcode.rows() <= shape_.L || model_.kind == Model::Kind::full_rank) return find_(subcode);
    if (found_.size() > 1 << 16) {
      found_.clear();
      searched_.clear();
    }
    const std::uint32_t i = searched_.intern(key_of(ServerView(subcode, true)));
    if (i == found_.size()) found_.push_back(find_(subcode));
    return found_[i];
  }

  bool serves_all(const Matrix& code) {
    for (std::size_t w = 0; w < supports_.size(); ++w) {
      const auto V = find_v(shorten(code, supports_[w]));
      if (!V) return false;
      demands_[w] = spread(*V, supports_[w], shape_.K);
    }
    return true;
  }

  /// Whether the demands, stacked, reach rank K - D + L. With `windows`, only the supports i..i+D-1 are
  /// used, and each must raise the rank.
  [[nodiscard]] bool reaches_rank(bool windows) const {
    Matrix stacked(shape_.field(), 0, shape_.K);
    for (std::size_t w = 0; w < supports_.size(); ++w) {
      const Support& W = supports_[w];
      if (windows && W.back() - W.front() + 1 != shape_.D) continue;
      stacked = row_space(stack(stacked, demands_[w]));
      if (windows && stacked.rows() < shape_.L + W.front()) return false;
      if (stacked.rows() >= shape_.K - shape_.D + shape_.L) return true;
    }
    return false;
  }

  [[nodiscard]] const char* objection_to(const Matrix& code, bool serves) const {
    if (code.rows() < shape_.K - shape_.D + shape_.L)
      return serves ? "a code of dimension below K-D+L serves every support" : nullptr;
    if (model_.kind == Model::Kind::full_rank && !serves)
      return "a code of dimension K-D+L does not serve every support";
    if (!serves && model_.kind != Model::Kind::mds) return nullptr;
    const bool mds = is_mds(code);
    if (!serves) return mds ? "an MDS code does not serve every support" : nullptr;
    if (!reaches_rank(false)) return "the stacked demands do not reach rank K-D+L";
    if (model_.is_mds_only() && !reaches_rank(true)) return "the chain of windows does not reach rank K-D+L";
    if (model_.is_mds_only() && !mds) return "a code that is not MDS serves every support";
    return mds && !has_symmetry(code) ? "the symmetry proposition fails for an MDS code" : nullptr;
  }

  const Model& model_;
  Shape shape_;
  const std::vector<Support>& supports_;
  const FindV& find_;
  std::vector<Matrix> demands_;
  KeyIndex searched_;
  std::vector<std::optional<Matrix>> found_;
};

std::optional<Count> predicted_serving(const Model& model, const Shape& s, std::size_t dimension) {
  if (dimension < s.K - s.D + s.L) return 0;
  if (model.kind == Model::Kind::full_rank) return code_count(s.q, s.K, dimension);
  return model.kind == Model::Kind::mds ? mds_code_count(s.q, s.K, dimension) : std::nullopt;
}

}  // namespace

CodeCensus take_census(const Model& model, const Shape& shape, std::size_t dimension, const Budget& budget,
                       const FindV& find) {
  constexpr std::uint64_t batch = 1024;
  const Count all = code_count(shape.q, shape.K, dimension);
  budget.expect(all.to_double(), 1e7, "codes");
  budget.reserve(choose(shape.K, shape.D) *
                 static_cast<double>(sizeof(Support) + worker_count() * sizeof(Matrix)));
  std::vector<Support> supports;
  for (const ColumnSet set : all_subsets(shape.K, shape.D)) supports.push_back(positions_of(set));
  const FindV search =
      find ? find : [&](const Matrix& subcode) { return model.find_in(subcode, shape.L, budget); };
  const Listing codes = Listing::subspaces(shape.field(), dimension, shape.K);
  std::vector<Inspector> inspectors(worker_count(), Inspector(model, shape, supports, search));
  const double since = budget.elapsed();
  parallel_for((codes.size() + batch - 1) / batch, [&](std::size_t worker, std::uint64_t part) {
    const std::uint64_t end = std::min(codes.size(), (part + 1) * batch);
    for (std::uint64_t i = part * batch; i < end; ++i) {
      if (i % 32 == 0) budget.poll();
      inspectors[worker].inspect(codes[i], i);
    }
    budget.report(since, static_cast<double>(end) / static_cast<double>(codes.size()),
                  static_cast<double>(end));
  });
  CodeCensus census = std::ranges::min_element(inspectors, {}, &Inspector::first_objection)->census;
  census.codes = census.serving = 0;
  for (const Inspector& inspector : inspectors) {
    census.codes += inspector.census.codes;
    census.serving += inspector.census.serving;
  }
  if (all != census.codes)
    throw InternalError(fmt::format("{} codes were listed, and there are {}", census.codes, all.str()));
  census.predicted = predicted_serving(model, shape, dimension);
  if (census.objection.empty() && census.predicted && *census.predicted != census.serving) {
    census.objection =
        fmt::format("{} every support, against a published count of {}",
                    quantity(census.serving, "code serves", "codes serve"), census.predicted->str());
  }
  return census;
}

}  // namespace jplt
