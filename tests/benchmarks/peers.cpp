// What the benchmark cannot time through the program: FLINT's loops, and the bare product and query.
// Each prints seconds.
#include <flint/nmod_mat.h>
#include <fmt/format.h>

#include <unordered_map>

#include "models/algebra/counting.hpp"
#include "models/random_coins.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/execution/product.hpp"
#include "simulator/parallel/threads.hpp"

namespace {

struct FlintMatrix {
  FlintMatrix(slong rows, slong columns, mp_limb_t p) { nmod_mat_init(m, rows, columns, p); }
  explicit FlintMatrix(const jplt::Matrix& a)
      : FlintMatrix(static_cast<slong>(a.rows()), static_cast<slong>(a.columns()), a.field().order()) {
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

constexpr std::size_t K = 6, D = 3, L = 2, q = 11, rows = K - D + L;

/// Fills in [U; M] for the V with that number.
void fill(FlintMatrix& G, const jplt::Positions& W, std::size_t number) {
  nmod_mat_zero(G.m);
  for (std::size_t at = 0; at < L * D; ++at, number /= q) G.at(at / D, W[at % D]) = number % q;
  for (std::size_t j = 0; j < K; ++j) {
    for (std::size_t i = L; i < rows; ++i) G.at(i, j) = i == L ? 1 : G.at(i - 1, j) * j % q;
  }
}

/// augmented-fixed at (6,3,2,11) under Model II, as a plain loop. It does not check recovery.
void flint_loop() {
  const jplt::Budget clock;
  const auto supports = jplt::all_subsets(K, D);
  std::unordered_map<std::string, std::array<std::uint64_t, 20>> joint;
  FlintMatrix G(rows, K, q);
  std::string key(rows * K, '\0');
  std::uint64_t runs = 0;
  for (std::size_t w = 0; w < supports.size(); ++w) {
    const jplt::Positions W = jplt::positions_of(supports[w]);
    for (std::size_t number = 0; number < q * q * q * q * q * q; ++number) {
      fill(G, W, number);
      if (nmod_mat_rref(G.m) < static_cast<slong>(rows)) continue;  // just if V's rank is low
      for (std::size_t at = 0; at < key.size(); ++at) key[at] = static_cast<char>(G.at(at / K, at % K));
      ++joint[key].at(w);
      ++runs;
    }
  }
  fmt::print("{} {} {}\n", clock.elapsed(), runs, joint.size());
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
  if (words.at(0) == "product") return products(std::stoull(words.at(1))) ? 0 : 1;
  if (words[0] == "loop") {
    flint_loop();
  } else {
    query(words[0], std::stoull(words.at(1)));
  }
  return 0;
}
