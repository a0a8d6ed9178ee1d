#include <algorithm>

#include "models/base/errors.hpp"
#include "models/base/names.hpp"
#include "reports/output_file.hpp"
#include "verifier/cli/help.hpp"
#include "verifier/cli/mpi/cluster.hpp"
#include "verifier/cli/terminal.hpp"

namespace jplt::cli {
namespace {

int print(const std::string& text) {
  OutputFile("").commit(text);
  return all_holds;
}

int run_words(const std::vector<std::string>& words, bool first_rank) {
  if (words.empty()) {
    echo(general_help());
    return bad_input;
  }
  const std::string& first = words[0];
  if (!first_rank && first != "verify") return all_holds;  // only `verify` is spread over ranks
  if (first == "--version") return print("jplt " JPLT_VERSION "\n");
  if (first == "--man-page") return print(man_page());
  if (first == "--bash-completion") return print(bash_completion());
  if (first == "--help" || first == "-h" || first == "help")
    return print(words.size() > 1 ? help_for(command_named(words[1])) : general_help());
  if (first.starts_with('-')) {
    throw InputError("expected a command before '" + first + "', as in `jplt verify`; or did you mean '" +
                     nearest_name(first, {"--help", "--version"}) + "'?");
  }
  const Command& command = command_named(first);
  if (std::ranges::count(words, "--help") + std::ranges::count(words, "-h") > 0)
    return first_rank ? print(help_for(command)) : all_holds;
  watch_for_interrupt();
  return command.run(Arguments(command, {words.begin() + 1, words.end()}));
}

int run_program(const std::vector<std::string>& words, bool first_rank) {
  try {
    return run_words(words, first_rank);
  } catch (const LimitReached& limit) {
    say(std::string("undecided: ") + limit.what());
    return undecided;
  } catch (const std::bad_alloc&) {
    say("undecided: the system had no more memory to give");
    return undecided;
  } catch (const std::logic_error& error) {
    say(std::string("internal error, so there is no verdict; please report it: ") + error.what());
  } catch (const std::exception& error) {
    say(error.what());
  }
  return bad_input;
}

}  // namespace
}  // namespace jplt::cli

int main(int count, char** words) {
  // The first rank speaks for all. If another left with an error, mpirun could stop it before it has.
  const bool first_rank = jplt::cli::Cluster::launched_as().first == 0;
  if (!first_rank) jplt::cli::keep_quiet();
  const int status = jplt::cli::run_program({words + 1, words + count}, first_rank);
  return first_rank ? status : 0;
}
