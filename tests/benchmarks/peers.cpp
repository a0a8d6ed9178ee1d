// What the benchmark cannot time through the program: FLINT's loops, and the bare product and query.
// Each prints seconds.
//
// Usage: jplt_peers augmented-fixed|mds K D L p    also prints the runs and the queries
//        jplt_peers product p
//        jplt_peers query PROTOCOL p
#include <flint/nmod_mat.h>
#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <unordered_map>

#include "models/algebra/counting.hpp"
#include "models/random_coins.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/execution/product.hpp"
#include "simulator/parallel/threads.hpp"

namespace {

struct FlintMatrix {
  FlintMatrix(std::size_t rows, std::size_t columns, mp_limb_t p) {
    nmod_mat_init(m, static_cast<slong>(rows), static_cast<slong>(columns), p);
  }
  explicit FlintMatrix(const jplt::Matrix& a) : FlintMatrix(a.rows(), a.columns(), a.field().order()) {
    for (std::size_t i = 0; i < a.rows(); ++i) {
      for (std::size_t j = 0; j < a.columns(); ++j) at(i, j) = a(i, j);
    }
  }
  ~FlintMatrix() { nmod_mat_clear(m); }
  FlintMatrix(const FlintMatrix&) = delete;
  FlintMatrix& operator=(const FlintMatrix&) = delete;
  mp_limb_t& at(std::size_t i, std::size_t j) { return nmod_mat_entry(m, i, j); }

  nmod_mat_t m;
};

/// Steps to the next vector of digits below p. False once it is back at zero.
bool next_digits(std::vector<mp_limb_t>& digits, mp_limb_t p) {
  for (mp_limb_t& digit : digits) {
    if (++digit < p) return true;
    digit = 0;
  }
  return false;
}

std::vector<jplt::Positions> subsets(std::size_t n, std::size_t k) {
  std::vector<jplt::Positions> all;
  for (const auto set : jplt::all_subsets(n, k)) all.push_back(jplt::positions_of(set));
  return all;
}

/// The mass of each support under each query. Neither loop checks recovery, as jplt does.
struct Joint {
  void add(FlintMatrix& echelon, std::size_t support, double mass) {
    key.clear();
    for (slong i = 0; i < echelon.m->r; ++i) {
      for (slong j = 0; j < echelon.m->c; ++j)
        key.push_back(static_cast<char>(nmod_mat_entry(echelon.m, i, j)));
    }
    masses.try_emplace(key, supports.size()).first->second[support] += mass;
    ++runs;
  }

  std::vector<jplt::Positions> supports;
  std::unordered_map<std::string, std::vector<double>> masses{};
  std::uint64_t runs = 0;
  std::string key{};
};

/// augmented-fixed under Model II, for K <= q: the echelon form of [U; M] for every W and V.
void augmented_loop(const jplt::Shape& cell, Joint& joint) {
  const auto [K, D, L, q] = cell;
  const std::size_t rows = K - D + L;
  FlintMatrix M(K - D, K, q);
  for (std::size_t i = 0; i < K - D; ++i) {
    for (std::size_t j = 0; j < K; ++j) M.at(i, j) = i == 0 ? 1 : M.at(i - 1, j) * j % q;
  }
  FlintMatrix G(rows, K, q);
  std::vector<mp_limb_t> V(L * D);
  for (std::size_t w = 0; w < joint.supports.size(); ++w) {
    while (next_digits(V, q)) {
      nmod_mat_zero(G.m);
      for (std::size_t i = 0; i < L; ++i) {
        for (std::size_t j = 0; j < D; ++j) G.at(i, joint.supports[w][j]) = V[i * D + j];
      }
      for (std::size_t i = L; i < rows; ++i) std::copy_n(&M.at(i - L, 0), K, &G.at(i, 0));
      if (nmod_mat_rref(G.m) == static_cast<slong>(rows)) joint.add(G, w, 1);  // just if V has full rank
    }
  }
}

/// mds under Model I, for L < D: for every V, every MDS extension of its parity check and every W, the
/// echelon form of the null space.
class MdsLoop {
 public:
  explicit MdsLoop(const jplt::Shape& cell)
      : s_(cell), checks_(s_.D - s_.L), longer_(checks_ * s_.K), minor_(checks_, checks_, s_.q) {
    for (std::size_t j = 0; j < s_.K; ++j)
      partners_.push_back(j + 1 < checks_ ? std::vector<jplt::Positions>{} : subsets(j, checks_ - 1));
  }

  void run(Joint& joint) {
    const auto [K, D, L, q] = s_;
    FlintMatrix V(L, D, q);
    FlintMatrix kernel(D, D, q);
    std::vector<mp_limb_t> entries(L * D);
    while (next_digits(entries, q)) {
      for (std::size_t i = 0; i < L; ++i) std::copy_n(&entries[i * D], D, &V.at(i, 0));
      bool is_mds = nmod_mat_nullspace(kernel.m, V.m) == static_cast<slong>(checks_);
      for (std::size_t j = 0; is_mds && j < D; ++j) {
        std::copy_n(&kernel.at(j, 0), checks_, &longer_[j * checks_]);
        is_mds = keeps_mds(j);
      }
      if (!is_mds) continue;
      extensions_.clear();
      extend(D);
      count(joint);
    }
  }

 private:
  /// Whether every minor whose last column is j is nonzero.
  bool keeps_mds(std::size_t j) {
    return std::ranges::all_of(partners_[j], [&](const jplt::Positions& earlier) {
      for (std::size_t i = 0; i < checks_; ++i)
        std::copy_n(&longer_[(i < earlier.size() ? earlier[i] : j) * checks_], checks_, &minor_.at(i, 0));
      return nmod_mat_det(minor_.m) != 0;
    });
  }

  void extend(std::size_t j) {
    if (j == s_.K) return extensions_.push_back(longer_);
    for (std::vector<mp_limb_t> column(checks_); next_digits(column, s_.q);) {
      std::ranges::copy(column, &longer_[j * checks_]);
      if (keeps_mds(j)) extend(j + 1);
    }
  }

  void count(Joint& joint) const {
    const auto [K, D, L, q] = s_;
    FlintMatrix H(checks_, K, q);
    FlintMatrix kernel(K, K, q);
    FlintMatrix G(K - checks_, K, q);
    for (std::size_t w = 0; w < joint.supports.size(); ++w) {
      jplt::Positions order = joint.supports[w];
      for (const std::size_t j : jplt::complement(joint.supports[w], K)) order.push_back(j);
      for (const auto& columns : extensions_) {
        for (std::size_t j = 0; j < K; ++j) {
          for (std::size_t i = 0; i < checks_; ++i) H.at(i, order[j]) = columns[j * checks_ + i];
        }
        nmod_mat_nullspace(kernel.m, H.m);
        for (std::size_t j = 0; j < K; ++j) {
          for (std::size_t i = 0; i < K - checks_; ++i) G.at(i, j) = kernel.at(j, i);
        }
        nmod_mat_rref(G.m);
        joint.add(G, w, 1 / static_cast<double>(extensions_.size()));
      }
    }
  }

  jplt::Shape s_;
  std::size_t checks_;
  std::vector<mp_limb_t> longer_;  // the parity check and its new columns, a column at a time
  FlintMatrix minor_;
  std::vector<std::vector<jplt::Positions>> partners_;
  std::vector<std::vector<mp_limb_t>> extensions_;
};

void flint_loop(const std::string& protocol, const jplt::Shape& cell) {
  cell.validate();
  if (!cell.field().is_prime() || !cell.field().is_small() || cell.K > 64)
    throw std::invalid_argument("the loops need a prime below 256, and K <= 64");
  const jplt::Budget clock;
  Joint joint{subsets(cell.K, cell.D)};
  if (protocol == "mds" && cell.L < cell.D) {
    MdsLoop(cell).run(joint);
  } else if (protocol == "augmented-fixed" && cell.K <= cell.q) {
    augmented_loop(cell, joint);
  } else {
    throw std::invalid_argument("there is a loop for mds with L < D, and for augmented-fixed with K <= q");
  }
  fmt::print("{} {} {}\n", clock.elapsed(), joint.runs, joint.masses.size());
}

/// Y = G X at K = 1000, D = 250, L = 100 and N = 10,000: FLINT on one thread, then jplt on two.
bool products(std::uint64_t p) {
  jplt::RandomCoins coins(1);
  const jplt::Matrix G = random_matrix(jplt::Field::of(p), 850, 1000, coins);
  const jplt::Matrix X = random_matrix(G.field(), 1000, 10000, coins);
  FlintMatrix a(G);
  FlintMatrix b(X);
  FlintMatrix c(850, 10000, p);
  const jplt::Budget clock;
  nmod_mat_mul(c.m, a.m, b.m);
  const double theirs = clock.elapsed();
  jplt::Matrix Y;
  jplt::with_threads(2, [&] { Y = product(G, X); });
  fmt::print("{} {}\n", theirs, clock.elapsed() - theirs);
  return nmod_mat_equal(FlintMatrix(Y).m, c.m) != 0;
}

void query(const std::string& name, std::uint64_t p) {
  const auto protocol = jplt::builtin_protocol(name);
  jplt::RandomCoins coins(std::nullopt);
  const auto demand = draw_demand(jplt::Model::named(protocol->traits().model), {1000, 250, 100, p}, coins);
  const jplt::Budget clock;
  as_sent(draw_query(*protocol, demand.value(), coins), coins);
  fmt::print("{}\n", clock.elapsed());
}

}  // namespace

int main(int count, char** given) {
  const std::vector<std::string> words(given + 1, given + count);
  const auto number = [&](std::size_t i) { return std::stoull(words.at(i)); };
  if (words.at(0) == "product") return products(number(1)) ? 0 : 1;
  if (words[0] == "query") {
    query(words.at(1), number(2));
  } else {
    flint_loop(words[0], {number(1), number(2), number(3), number(4)});
  }
  return 0;
}
