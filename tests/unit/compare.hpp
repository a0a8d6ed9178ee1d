// Checks of one verdict against another, and against its own witnesses.
#pragma once

#include "verifier/privacy/verify.hpp"

namespace jplt::test {

/// Those that `check` compares.
std::vector<std::string> result_columns();
/// Those that naive_verdict() fills.
std::vector<std::string> privacy_columns();
/// The first of those columns in which they differ, with both values; empty if there is none.
std::string difference(const Verdict& a, const Verdict& b, const std::vector<std::string>& columns);
void require_same_figures(const Verdict& a, const Verdict& b, const std::vector<std::string>& columns);
/// A witness must replay from its tape, and get the same posteriors backward.
void require_true_witnesses(const Cell& cell, const Verdict& verdict);

}  // namespace jplt::test
