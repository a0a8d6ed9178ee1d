// What the unit tests share.
#pragma once

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "models/model.hpp"
#include "models/random_coins.hpp"
#include "verifier/jplt.hpp"

namespace jplt::test {

using Rows = std::vector<std::vector<Element>>;

inline std::string data_file(const std::string& name) { return JPLT_TESTS_DIR "/data/" + name; }

inline std::string bytes_of(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

/// The message of what `action` throws; empty if it throws nothing.
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

inline bool mentions(const std::string& text, const std::string& words) {
  return text.find(words) != std::string::npos;
}

/// Random, with many zeros, so that low ranks and special positions come up.
inline Matrix sparse_matrix(const Field& field, std::size_t rows, std::size_t columns, Coins& coins) {
  Matrix a = random_matrix(field, rows, columns, coins);
  const std::uint64_t zeros = coins.pick(4);
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) a.set(i, j, coins.pick(4) < zeros ? 0 : a(i, j));
  }
  return a;
}

inline std::vector<Shape> all_shapes(std::size_t most_k, const std::vector<std::uint64_t>& orders) {
  std::vector<Shape> shapes;
  for (std::size_t K = 1; K <= most_k; ++K) {
    for (std::size_t D = 1; D <= K; ++D) {
      for (std::size_t L = 1; L <= D; ++L) {
        for (const std::uint64_t q : orders) shapes.push_back({K, D, L, q});
      }
    }
  }
  return shapes;
}

/// The verdict, unless its runs would take over `seconds` even at the best pace.
inline std::optional<Verdict> verify_if_quick(const Cell& cell, Options options, double seconds) {
  struct Slow {};
  options.on_estimate = [&](double estimate) {
    if (estimate > seconds) throw Slow{};
  };
  try {
    return verify(cell, options);
  } catch (const Slow&) {
    return std::nullopt;
  }
}

}  // namespace jplt::test
