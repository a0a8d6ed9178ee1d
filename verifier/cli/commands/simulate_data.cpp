#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include <algorithm>
#include "models/base/errors.hpp"
#include "reports/text.hpp"
#include "simulator/posterior/posterior_search.hpp"
#include "verifier/cli/commands/simulation.hpp"
#include "verifier/cli/inputs.hpp"
#include "verifier/cli/terminal.hpp"
#include "verifier/input/dataset.hpp"
#include "verifier/input/fixed_point.hpp"

namespace jplt::cli {
namespace {

namespace fs = std::filesystem;

/// The table is read more than once, so what comes through a pipe is kept in a file that has no name.
std::function<Lines()> opener_of(const std::string& path) {
  std::error_code ignored;
  if (path != "-" && !fs::is_other(path, ignored)) return [path] { return Lines::of_file(path, UINT64_MAX); };
  std::string draft = fs::temp_directory_path() / "jplt-XXXXXX";
  close(mkstemp(draft.data()));
  auto copy = std::make_shared<std::fstream>(draft, std::ios::in | std::ios::out | std::ios::binary);
  fs::remove(draft, ignored);
  std::ifstream source(path == "-" ? "/dev/stdin" : path, std::ios::binary);
  std::array<char, 1 << 16> bytes{};
  while (*copy && !interrupted() && source.read(bytes.data(), bytes.size()).gcount() > 0)
    copy->write(bytes.data(), source.gcount());
  if (!copy->flush())
    throw FileError(
        fmt::format("{}: cannot keep a copy of it in {}", path, fs::temp_directory_path().string()));
  return [copy, path] {
    copy->clear();
    copy->seekg(0);
    return Lines(copy, path == "-" ? "standard input" : path, UINT64_MAX);
  };
}

/// A name with a comma in it can be quoted, as in the table.
std::vector<std::string> support_names(const Arguments& arguments) {
  Records records(Lines::of_text("sep=,\n" + arguments.text("support"), arguments.origin("support")));
  Record record;
  records.next(record);
  return {record.fields.begin(), record.fields.end()};
}

/// If V has a header of the support's names, their order must be that of `--support`.
void require_same_order(const MatrixInput& input, const std::vector<std::string>& names) {
  const auto same = [](const std::string& a, const std::string& b) { return lower_case(a) == lower_case(b); };
  const TextRow& header = input.numbers.header;
  if (std::ranges::is_permutation(header, names, same) && !std::ranges::equal(header, names, same)) {
    input.file.refuse(
        0, 0,
        fmt::format("its header has the order {}, which --support must have too", fmt::join(header, ",")));
  }
}

/// The digits after the point that Z can have. Throws InputError if Z might not fit in the field.
int exact_decimals(const Dataset& data, const Positions& support, const NumberRows& V) {
  int decimals = 0;
  double largest = 0;
  for (const NumberRows::Row& row : V.rows) {
    double bound = 0;
    for (std::size_t j = 0; j < support.size(); ++j) {
      const Dataset::Attribute& column = data.attributes()[data.messages()[support[j]]];
      const Decimal coefficient = parse_decimal(row.entries[j]).value();
      const double term = magnitude_of(coefficient) * column.largest;
      bound += term;
      if (term > 0) decimals = std::max(decimals, decimals_of(coefficient) + column.decimals);
    }
    largest = std::max(largest, bound);
  }
  if (fits_decimal_field(largest, decimals)) return decimals;
  throw InputError(
      fmt::format("Z could overflow: it may reach {:.3g} with {} decimals, and the field carries 18 digits "
                  "exactly; round the "
                  "coefficients or the support's columns to fewer digits, or scale them down",
                  largest, decimals));
}

void note_text_columns(const Dataset& data) {
  std::vector<std::string> names;
  for (const Dataset::Attribute& column : data.attributes()) {
    if (column.text_row == 0) continue;
    names.push_back(column.has_numbers ? fmt::format("{} (row {} has {})", column.name, column.text_row,
                                                     excerpt(column.text))
                                       : column.name);
  }
  if (!names.empty()) say(fmt::format("note: text columns are not messages: {}", fmt::join(names, ", ")));
  if (!data.has_header())
    say("note: the first row is taken for a sample; if it is a header, give --header yes");
}

}  // namespace

int simulate_on_data(Simulation& simulation) {
  const Arguments& arguments = simulation.arguments;
  arguments.forbid({"N", "trials", "model"}, "with --data");
  const bool decimal = !arguments.has("q");
  const Field& field = decimal ? decimal_field() : Field::of(arguments.whole("q", 1, largest_order));
  const Dataset::Encoder encode = [&](const Decimal& number) {
    return decimal ? encode_decimal(number) : exact_element(number, field);
  };
  const auto names = support_names(arguments);
  const MatrixInput input(arguments, "coefficients");
  input.require_width(names.size(), "one for each name in --support");
  require_same_order(input, names);
  const Matrix V = SentQuery{input.blocks(field, [&](const std::string& entry) {
                     return encode(parse_decimal(entry).value());
                   })}.stacked();

  const std::size_t header = arguments.choice("header");
  const Dataset data(opener_of(arguments.text("data")),
                     header == 0 ? std::nullopt : std::optional(header == 1),
                     [&] { simulation.budget.poll(); });
  Positions support;
  for (const std::string& name : names) support.push_back(data.message_named(name, "--support"));
  const int decimals = decimal ? exact_decimals(data, support, input.numbers) : 0;
  const Demand demand = given_demand(V, support, data.messages().size(), input.file.name());
  const Shape shape = demand.shape();
  require_given_shape(simulation, shape);
  if (arguments.has("transcript") && data.samples() > Simulation::batch_size(shape))
    throw InputError("--transcript is for small runs; give fewer samples");

  const Simulation::Request request = simulation.request(demand);
  if (request.sent.aborted) refuse_abort(simulation, demand);
  const RoundTrip trip(demand, request.sent);
  const Simulation::Printer print = [&](Element z) {
    return decimal ? decode_decimal(z, decimals) : std::to_string(z);
  };
  simulation.open_table(shape.L, false,
                        decimal ? 8 + static_cast<std::size_t>(decimals) : std::to_string(shape.q).size());
  std::uint64_t done = 0;
  std::uint64_t incomplete = 0;
  bool correct = true;
  const double since = simulation.budget.elapsed();
  data.read(field, encode, support, Simulation::batch_size(shape), [&](const Dataset::Batch& batch) {
    correct = correct && simulation.answer(request, trip, batch.X, print, batch.incomplete);
    incomplete += static_cast<std::uint64_t>(std::ranges::count(batch.incomplete, true));
    done += batch.X.columns();
    simulation.budget.report(since, static_cast<double>(done) / static_cast<double>(data.samples()),
                             static_cast<double>(done));
  });
  if (!correct) {
    say(simulation.named.protocol->traits().name + " decodes wrongly: its Z is not the plain product");
    return something_fails;
  }
  simulation.finish(shape, request.sent.G.rows());
  note_text_columns(data);
  if (incomplete > 0)
    say(fmt::format("warning: {} a missing value in the support, and a blank row of Z",
                    counted(incomplete, "sample has", "samples have")));
  warn_of_chosen_v();
  return all_holds;
}

}  // namespace jplt::cli
