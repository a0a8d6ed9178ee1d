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
      "W = {{{}}}, V = {}{} and {}", support_text(run.W), run.V.str(),
      run.known.empty() ? "" : fmt::format(", the known messages {{{}}}", support_text(run.known)),
      run.tape.empty() ? "no coins" : fmt::format("the coin tape {}", fmt::join(run.tape, " ")));
}

std::string method_of(const Verdict& v) {
  if (!v.runs || v.status == Status::empty) return "";
  std::string method = name_of(v.engine);
  if (v.symmetries != Symmetries{}) method += " by " + v.symmetries.str();
  if (v.examined) method += "; " + counted(*v.examined, "query", "queries") + " examined";
  return fmt::format("{}; {}", method, counted(*v.runs, "run", "runs"));
}

std::string parties_text(const Parties& parties) {
  std::string text;
  if (parties.servers > 1) text += fmt::format(", {} servers", parties.servers);
  if (parties.colluding > 1) text += fmt::format(" of which any {} collude", parties.colluding);
  if (parties.known > 0) text += ", " + counted(parties.known, "known message", "known messages");
  return text;
}

/// As `server 2`, or `servers 1, 2 and 4`.
std::string servers_text(const Positions& servers) {
  std::string text = servers.size() == 1 ? "server" : "servers";
  for (std::size_t i = 0; i < servers.size(); ++i)
    text += fmt::format("{} {}", i == 0 ? "" : i + 1 == servers.size() ? " and" : ",", servers[i] + 1);
  return text;
}

std::string guesser_of(const Verdict& v) {
  if (v.parties.servers == 1 || v.coalition.empty()) return "the server's best guess";
  return fmt::format("the best guess of {}{}", servers_text(v.coalition),
                     v.coalition.size() > 1 ? " together" : "");
}

}  // namespace

std::string Narrator::leak_text(const Verdict& v) const {
  const Leak& leak = *v.leak;
  std::string text;
  const auto add = [&](const std::string& line) { text += wrap(std::string(indent, ' '), line, indent); };
  const bool of_several = v.parties.servers > 1 && !leak.block_counts.empty();
  if (leak.query.empty()) {
    add("It is the abort that reveals most.");
  } else if (of_several) {
    add(fmt::format("{} {}:", v.examined ? "A run that leaks to" : "The run that reveals most to",
                    servers_text(leak.coalition)));
  } else {
    add(v.examined ? "The query:" : "The most revealing query:");
  }
  std::size_t b = 0;
  const Positions counts = of_several ? leak.block_counts : Positions{leak.query.size()};
  for (std::size_t member = 0; member < counts.size(); ++member) {
    const bool gets_nothing = of_several && counts[member] == 1 && leak.query[b].rows() == 0;
    if (of_several)
      add(fmt::format("server {} gets{}", leak.coalition[member] + 1, gets_nothing ? " nothing" : ""));
    for (const std::size_t first = b; b < std::min(first + counts[member], leak.query.size()); ++b) {
      if (b > first) add("and");
      if (leak.query[b].rows() == 0 && !gets_nothing) add("a block of no rows");
      text += aligned(cells_of(leak.query[b]), indent + 2);
    }
  }
  if (v.parts > 1U && !leak.query.empty())
    add(fmt::format("Each message has {} columns, one for each part.", *v.parts));
  if (of_several) {
    add(fmt::format("That lifts the support {{{}}} from {} to {}, and lowers {{{}}} to {}.",
                    support_text(leak.most_likely), number(1 / v.setting().supports()), number(leak.highest),
                    support_text(leak.least_likely), number(leak.lowest)));
  } else {
    add(fmt::format("Its most likely support is {{{}}}, at {}, and its least likely {{{}}}, at {}.",
                    support_text(leak.most_likely), number(leak.highest), support_text(leak.least_likely),
                    number(leak.lowest)));
  }
  add(fmt::format("It comes from {}.", run_text(leak.run)));
  return text;
}

std::string Narrator::number(const Fraction& value) const {
  return numbers_ == Numbers::decimal ? decimal_text(value.str()) : value.str();
}

std::string Narrator::finding(const Verdict& v) const {
  if (v.status == Status::empty) return "empty: the model has no V here";
  if (v.status == Status::infeasible) return "infeasible: every run aborts";
  if (v.status == Status::undecided) return "undecided: " + v.reason;
  std::string text = v.holds() ? "holds: private and recoverable" : "private";
  if (v.joint_privacy == Finding::fails) {
    text = !v.guess_probability
               ? "leaks: a sampled query favours some supports"
               : fmt::format("leaks: {} is {}, against {} ({:.3g} bits)", guesser_of(v),
                             *v.guess_probability == 1
                                 ? "always right"
                                 : "right " + number(*v.guess_probability) + " of the time",
                             number(1 / binomial(v.shape.K, v.shape.D)), v.leak_bits.value_or(0));
    if (v.individual_privacy == Finding::holds) text += ", though each single index stays hidden";
  }
  if (v.recoverability == Finding::fails) {
    text += v.joint_privacy == Finding::fails ? "; and it fails to recover" : ", but it fails to recover";
    if (v.abort_probability > Fraction(0))
      text += *v.abort_probability == 1 ? ": every run aborts"
                                        : fmt::format(": {} of the runs abort", number(*v.abort_probability));
  }
  if (v.download && v.rate)
    text += fmt::format("; download {}, rate {}", number(*v.download), number(*v.rate));
  if (v.download && v.rate && v.converse) {
    constexpr std::array words{"at", "below", "above"};
    text += fmt::format(", {} capacity", words.at(static_cast<std::size_t>(*v.converse)));
    if (v.converse != Converse::tight) text += " " + number(v.capacity);
  }
  if (v.joint_privacy == Finding::holds && v.side_privacy != Finding::unknown) {
    text += v.side_privacy == Finding::holds ? "; the known messages stay hidden too"
                                             : "; but the known messages do not stay hidden";
  }
  return text;
}

std::string Narrator::tell(const Verdict& v) {
  std::string text;
  if (const auto heading = fmt::format("{}, model {}, view {}{}", v.protocol, v.model, name_of(v.view),
                                       parties_text(v.parties));
      heading != heading_) {
    text = (heading_.empty() ? "" : "\n") + wrap("", heading, 0) + "   K   D   L    q finding\n";
    heading_ = heading;
  }
  const auto [K, D, L, q] = v.shape;
  text += wrap(fmt::format("{:>4} {:>3} {:>3} {:>4} ", K, D, L, q), finding(v), indent);
  const auto add = [&](const std::string& line) { text += wrap(std::string(indent, ' '), line, indent); };
  if (v.view_asked && v.joint_privacy == Finding::holds)
    add("The basis was not examined, only the row space: the matrix as it is sent may still leak.");
  if (v.leak) text += leak_text(v);
  if (v.loss)
    add(fmt::format("It {} on {}.", v.loss->aborted ? "aborts" : "decodes wrongly", run_text(v.loss->run)));
  if ((v.leak || v.loss) && !v.shape.field().is_prime()) add("(" + elements_text(v.shape.field()) + ")");
  for (const BrokenSymmetry& broken : v.forfeits) {
    const std::string who = broken.line > 0 ? fmt::format("{}, line {},", broken.file, broken.line) : "It";
    add(fmt::format("{} {}, which costs the cell: {}.", who, broken.deed, broken.lost.str()));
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
