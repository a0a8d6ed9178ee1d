// Tables of bad arguments: each row is a call, and words that its InputError must have.
#pragma once

#include "tests/unit/support.hpp"

namespace jplt::test {

struct Refusal {
  const char* words;
  std::function<void()> call;
};

inline void check_refusals(const std::vector<Refusal>& table) {
  for (std::size_t row = 0; row < table.size(); ++row) {
    std::string message = "nothing was thrown";
    try {
      table[row].call();
    } catch (const InputError& error) {
      message = error.what();
    }
    CAPTURE(row, table[row].words, message);
    CHECK(mentions(message, table[row].words));
  }
}

}  // namespace jplt::test

/// A row whose call is one expression.
#define REFUSAL(words, ...)                        \
  Refusal {                                        \
    words, [&] { static_cast<void>(__VA_ARGS__); } \
  }
