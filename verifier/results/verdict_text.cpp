#include "verifier/results/verdict_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "models/algebra/counting.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

constexpr std::size_t indent = 18;

std::string run_text(const Run& run) {
  return fmt::format(
      "W = {{{}}}, V = {} and {}", support_text(run.W), run.V.str(),
      run.tape.empty() ? "no coins" : fmt::format("the coin tape {}", fmt::join(run.tape, " ")));
}

std::string method_of(const Verdict& v) {
  if (!v.runs || v.status == Status::empty) return "";
  std::string method = name_of(v.engine);
  if (v.symmetries != Symmetries{}) method += " by " + v.symmetries.str();
  if (v.examined) method += "; " + counted(*v.examined, "query", "queries") + " examined";
  return fmt::format("{}; {}", method, counted(*v.runs, "run", "runs"));
}

}  // namespace

std::string Narrator::number(const Fraction& value) const {
  return numbers_ == Numbers::decimal ? decimal_text(value.str()) : value.str();
}

std::string Narrator::finding(const Verdict& v) const {
  if (v.status == Status::empty) return "empty: the model has no V here";
  if (v.status == Status::infeasible) return "infeasible: every run aborts";
  if (v.status == Status::undecided) return "undecided: " + v.reason;
  std::string text = v.holds() ? "holds: private and recoverable" : "private";
  if (v.joint_privacy == Finding::fails) {
    text =
        !v.guess_probability
            ? "leaks: a sampled query favours some supports"
            : fmt::format("leaks: the server's best guess is right {} of the time, against {} ({:.3g} bits)",
                          number(*v.guess_probability), number(1 / binomial(v.shape.K, v.shape.D)),
                          v.leak_bits.value_or(0));
    if (v.individual_privacy == Finding::holds) text += ", though each single index stays hidden";
  }
  if (v.recoverability == Finding::fails) {
    text += v.joint_privacy == Finding::fails ? "; and it fails to recover" : ", but it fails to recover";
    if (v.abort_probability > Fraction(0))
      text += fmt::format(": {} of the runs abort", number(*v.abort_probability));
  }
  if (v.download && v.rate && v.converse) {
    constexpr std::array words{"at", "below", "above"};
    text += fmt::format("; download {}, rate {}, {} capacity", number(*v.download), number(*v.rate),
                        words.at(static_cast<std::size_t>(*v.converse)));
    if (v.converse != Converse::tight) text += " " + number(v.capacity);
  }
  return text;
}

std::string Narrator::tell(const Verdict& v) {
  std::string text;
  if (const auto heading = fmt::format("{}, model {}, view {}", v.protocol, v.model, name_of(v.view));
      heading != heading_) {
    text = (heading_.empty() ? "" : "\n") + wrap("", heading, 0) + "   K   D   L    q finding\n";
    heading_ = heading;
  }
  const auto [K, D, L, q] = v.shape;
  text += wrap(fmt::format("{:>4} {:>3} {:>3} {:>4} ", K, D, L, q), finding(v), indent);
  const auto add = [&](const std::string& line) { text += wrap(std::string(indent, ' '), line, indent); };
  if (v.view_asked && v.joint_privacy == Finding::holds)
    add("The basis was not examined, only the row space: the matrix as it is sent may still leak.");
  if (v.leak) {
    add(v.leak->query.empty() ? "It is the abort that tells most."
        : v.examined          ? "The query:"
                              : "The most telling query:");
    for (std::size_t b = 0; b < v.leak->query.size(); ++b) {
      if (b > 0) add("and");
      if (v.leak->query[b].rows() == 0) add("a block of no rows");
      text += aligned(cells_of(v.leak->query[b]), indent + 2);
    }
    add(fmt::format("Its most likely support is {{{}}}, at {}, and its least likely {{{}}}, at {}.",
                    support_text(v.leak->most_likely), number(v.leak->highest),
                    support_text(v.leak->least_likely), number(v.leak->lowest)));
    add(fmt::format("It comes from {}.", run_text(v.leak->run)));
  }
  if (v.loss)
    add(fmt::format("It {} on {}.", v.loss->aborted ? "aborts" : "decodes wrongly", run_text(v.loss->run)));
  if ((v.leak || v.loss) && !v.shape.field().is_prime()) add("(" + elements_text(v.shape.field()) + ")");
  for (const Forfeit& forfeit : v.forfeits) {
    const std::string who = forfeit.line > 0 ? fmt::format("{}, line {},", forfeit.file, forfeit.line) : "It";
    add(fmt::format("{} {}, which costs the cell: {}.", who, forfeit.deed, forfeit.lost.str()));
  }
  if (v.unchecked) add(fmt::format("Warning: {}.", unchecked_warning));
  std::string method = method_of(v);
  if (timings_) method += fmt::format("{}{:.3f} s", method.empty() ? "" : "; ", v.seconds);
  if (!method.empty()) add("(" + method + ")");
  return text;
}

std::string summarise(const std::vector<Verdict>& verdicts) {
  std::array<std::size_t, 4> counts{};
  for (const Verdict& v : verdicts)
    ++counts.at(v.holds() ? 0 : v.fails() ? 1 : v.status == Status::empty ? 2 : 3);
  std::vector<std::string> parts;
  constexpr std::array<std::array<const char*, 2>, 4> words{
      {{"holds", "hold"}, {"fails", "fail"}, {"is empty", "are empty"}, {"is undecided", "are undecided"}}};
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] > 0) parts.push_back(counted(counts[i], words[i][0], words[i][1]));
  }
  return fmt::format("{}: {}.\n", counted(verdicts.size(), "cell", "cells"), fmt::join(parts, ", "));
}

}  // namespace jplt
