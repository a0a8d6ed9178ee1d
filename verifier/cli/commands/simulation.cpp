#include "verifier/cli/commands/simulation.hpp"

#include <fmt/format.h>

#include <sstream>

#include <algorithm>
#include <utility>
#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
#include "reports/text.hpp"
#include "simulator/execution/live.hpp"
#include "verifier/bounds/rates.hpp"
#include "verifier/cli/inputs.hpp"
#include "verifier/cli/terminal.hpp"
#include "verifier/results/matrix_text.hpp"
#include "verifier/results/transcript.hpp"

namespace jplt::cli {
namespace {

/// A few seconds' search for an MDS extension.
constexpr double extension_effort = 2e7;

Tape tape_of(const Arguments& arguments) {
  std::string text = arguments.text("tape");
  std::ranges::replace_if(
      text, [](char c) { return c == ',' || c == '[' || c == ']'; }, ' ');
  std::istringstream words(text);
  Tape tape;
  for (std::string word; words >> word;)
    tape.push_back(parse_whole(word, arguments.origin("tape"), 0, UINT64_MAX));
  return tape;
}

std::optional<std::uint64_t> seed_of(const Arguments& arguments) {
  return arguments.has("seed") ? std::optional(arguments.whole("seed", 0, UINT64_MAX)) : std::nullopt;
}

}  // namespace

Simulation::Simulation(const Arguments& given)
    : arguments(given),
      output(given),
      named(one_protocol(given)),
      budget(limits_of(given, "simulate")),
      coins(seed_of(given), budget, extension_effort),
      query_file_(side_file(given, "save-query")) {
  if (arguments.has("transcript") &&
      (output.format == Format::csv || output.format == Format::json || output.format == Format::html)) {
    throw InputError("--transcript comes as text, md or latex");
  }
  if (arguments.has("transcript")) arguments.forbid({"columns", "pivot"}, "on a transcript");
}

Simulation::Request Simulation::request(const Demand& demand) {
  const std::string& name = named.protocol->traits().name;
  const auto cells = static_cast<double>(demand.U.columns() * demand.U.columns());
  budget.reserve(cells * (demand.field().is_small() ? 16 : 72));
  TapeCoins tape(arguments.has("tape") ? tape_of(arguments) : Tape{});
  Recorder first(arguments.has("tape") ? static_cast<Coins&>(tape) : coins);
  Query query;
  try {
    query = draw_query(*named.protocol, demand, first, [&] { first.notes.clear(); });
  } catch (const LimitReached& limit) {
    if (limit.kind() == LimitReached::Kind::interrupt || named.protocol->looks_ahead()) throw;
    throw LimitReached(limit.kind(), fmt::format("{} could not build its query at {}: {}. --protocol grs "
                                                 "needs no search, given a GRS matrix V and q >= K",
                                                 name, demand.shape().str(), limit.what()));
  }
  // A tape may end with step 1, and leave the random basis to the generator.
  Recorder second(tape.unread() > 0 ? static_cast<Coins&>(tape) : coins);
  Request made{demand, as_sent(query, second), std::move(first.notes)};
  if (tape.unread() > 0)
    throw InputError(fmt::format("{}: {} values are left over", arguments.origin("tape"), tape.unread()));
  if (!second.notes.empty()) made.notes.emplace_back("G before R", query.G);
  made.notes.insert(made.notes.end(), second.notes.begin(), second.notes.end());
  if (!first_sent_ && !made.sent.aborted) first_sent_ = made.sent;
  return made;
}

std::size_t Simulation::batch_size(const Shape& shape) {
  return std::clamp<std::size_t>((std::size_t{1} << 21) / shape.K / 512 * 512, 64, 8192);
}

void Simulation::open_table(std::size_t combinations, bool with_trials, std::size_t width) {
  if (arguments.has("transcript")) return;
  Table sample;
  for (std::size_t l = 1; l <= combinations; ++l)
    sample.columns.push_back({fmt::format("z{}", l), Kind::count});
  with_trials_ = with_trials;
  if (with_trials) sample.columns.push_back({"trial", Kind::number});
  sample.rows = {TextRow(sample.columns.size(), std::string(width, '0'))};
  const Table shown = output.view.is_chosen() ? output.shown(sample) : sample;
  if (output.view.is_chosen()) {
    for (const Column& column : shown.columns) chosen_.push_back(sample.index_of(column.name));
  }
  unwritten_ = writer_.emplace(shown, output.format).head();
}

bool Simulation::answer(const Request& request, const RoundTrip& trip, const Matrix& X, const Printer& print,
                        const std::vector<bool>& missing, std::uint64_t trial) {
  budget.poll();
  const RoundTrip::Result result = trip.run(X);
  if (!writer_) write_transcript(request, trip, X, result);
  for (std::size_t n = 0; n < missing.size() && writer_ && result.correct; ++n) {
    TextRow cells(result.Z.rows(), missing[n] && output.format != Format::json ? "NA" : "");
    for (std::size_t l = 0; l < cells.size() && !missing[n]; ++l) cells[l] = print(result.Z, l, n);
    if (with_trials_) cells.push_back(std::to_string(trial));
    TextRow chosen;
    for (const std::size_t j : chosen_) chosen.push_back(cells[j]);
    unwritten_ += writer_->row(std::move(chosen_.empty() ? cells : chosen));
  }
  if (unwritten_.size() > 1 << 16) {
    clear_progress();
    output.file.write(std::exchange(unwritten_, ""));
  }
  return result.correct;
}

void Simulation::write_transcript(const Request& request, const RoundTrip& trip, const Matrix& X,
                                  const RoundTrip::Result& result) {
  Transcript transcript(output.format);
  transcript.heading(
      fmt::format("The demand, for {} at {}", named.protocol->traits().name, request.demand.shape().str()));
  if (!X.field().is_prime()) transcript.say("Here, " + elements_text(X.field()) + ".");
  transcript.say(fmt::format("W = {{{}}}", support_text(request.demand.W)));
  transcript.show("V", request.demand.V);
  transcript.heading("Step 1: the user builds the query");
  for (const auto& [name, matrix] : request.notes) transcript.show(name, matrix);
  transcript.show("G", request.sent.G);
  transcript.heading("Step 2: the server answers Y = G X");
  transcript.show("X", X);
  transcript.show("Y", result.Y);
  transcript.heading("Step 3: the user decodes Z = T Y");
  transcript.show("T", trip.decoder());
  transcript.show("Z", result.Z);
  transcript.say(result.correct ? "Z equals the plain product of V and the messages in W."
                                : "Z is not the plain product.");
  unwritten_ += (unwritten_.empty() ? "" : "\n") + transcript.str();
}

void Simulation::finish(const Shape& shape, const Fraction& download) {
  clear_progress();
  if (query_file_ && first_sent_) query_file_->commit(matrix_file(first_sent_->blocks()));
  output.file.commit(unwritten_ + (writer_ ? writer_->tail() : ""));
  if (writer_ || query_file_) note_modulus(shape.field());
  if (arguments.has("seed") || arguments.has("tape"))
    say(fmt::format("with --{} the run can be repeated, so it is not private",
                    arguments.has("seed") ? "seed" : "tape"));
  if (download.is_zero()) return;
  const Rates rates(shape.K, shape.D, shape.L);
  say(
      fmt::format("Z equals the plain product. At {} the download is {} rows, against {} for the PIR-based "
                  "and {} for the PLC-based scheme",
                  shape.str(), download.str(), (shape.L / rates.pir).str(), (shape.L / rates.plc).str()));
}

Demand given_demand(const Matrix& V, const Positions& messages, std::size_t count,
                    const std::string& source) {
  Support W = messages;
  std::sort(W.begin(), W.end());
  if (const auto twice = std::adjacent_find(W.begin(), W.end()); twice != W.end()) {
    const auto place = std::find(messages.begin(), messages.end(), *twice) - messages.begin();
    throw InputError(fmt::format("--support: entry {} is named twice", place + 1));
  }
  if (V.rows() == 0) throw InputError(source + ": V has no rows");
  if (const std::size_t found = rank(V); found < V.rows()) {
    throw InputError(
        fmt::format("{}: its {} rows have rank {}; leave out those that are combinations of the others",
                    source, V.rows(), found));
  }
  return {W, take_columns(spread(V, messages, count), W), count};
}

void require_given_shape(const Simulation& simulation, const Shape& shape) {
  for (const auto& [name, value] : {std::pair("K", shape.K), {"D", shape.D}, {"L", shape.L}}) {
    if (simulation.arguments.has(name) && simulation.arguments.whole(name, 1, most_messages) != value) {
      throw InputError(fmt::format("{} is {}, but the inputs give {}", simulation.arguments.origin(name),
                                   simulation.arguments.text(name), shape.str()));
    }
  }
  simulation.named.require_fit(shape, "");
}

void refuse_abort(const Simulation& simulation, const Demand& demand) {
  const Traits& traits = simulation.named.protocol->traits();
  const Model& model = Model::named(traits.model);
  const std::string cause = !model.contains(demand.V)
                                ? fmt::format("V is not in its model {}: {}", model.name, model.summary)
                                : "it finds no query for this V in this field";
  throw InputError(
      fmt::format("{} aborts at {}, since {}. --protocol augmented takes any V of full rank, if q >= K",
                  traits.name, demand.shape().str(), cause));
}

void warn_of_chosen_v() {
  say("warning: privacy holds only if V is drawn as the model says, and a hand-picked V of small numbers is "
      "not; see what leaks with "
      "`jplt verify --protocol augmented --model signs -K 4 -q 5`");
}

}  // namespace jplt::cli
