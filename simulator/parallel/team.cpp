#include "simulator/parallel/team.hpp"

#include "models/base/errors.hpp"

namespace jplt {
namespace {

// The last byte of each letter says how its sender is doing.
constexpr char well = 'w', bad_input = 'i', internal = 'x', first_limit = '0';

/// A failure that every member has heard of.
struct SharedFailure {
  std::string letter;
};

std::string letter_of_failure() {
  try {
    throw;
  } catch (const LimitReached& limit) {
    return std::string(limit.what()) + static_cast<char>(first_limit + static_cast<int>(limit.kind()));
  } catch (const std::bad_alloc&) {
    return std::string("the system had no more memory to give") +
           static_cast<char>(first_limit + static_cast<int>(LimitReached::Kind::memory));
  } catch (const InputError& error) {
    return std::string(error.what()) + bad_input;
  } catch (const std::exception& error) {
    return std::string(error.what()) + internal;
  }
}

[[noreturn]] void throw_failure(std::string letter) {
  const char kind = letter.back();
  letter.pop_back();
  if (kind == bad_input) throw InputError(letter);
  if (kind == internal) throw InternalError(letter);
  throw LimitReached(static_cast<LimitReached::Kind>(kind - first_limit), letter);
}

void take_status(std::vector<std::string>& letters) {
  for (std::string& letter : letters) {
    if (letter.back() != well) throw SharedFailure{letter};
    letter.pop_back();
  }
}

}  // namespace

Team& Team::alone() {
  static Team team;
  return team;
}

std::vector<std::string> Team::exchange(std::vector<std::string> letters) {
  for (std::string& letter : letters) letter += well;
  letters = deliver(std::move(letters));
  take_status(letters);
  return letters;
}

std::vector<std::string> Team::share(const std::string& letter) {
  return exchange(std::vector(size(), letter));
}

void Team::together(const std::function<void()>& work) {
  if (size() == 1) {
    try {
      return work();
    } catch (const std::bad_alloc&) {
      throw_failure(letter_of_failure());
    }
  }
  share("");  // an earlier failure belongs to the enclosing call
  try {
    try {
      work();
      share("");
    } catch (const std::exception&) {
      auto letters = deliver(std::vector(size(), letter_of_failure()));
      take_status(letters);
    }
  } catch (const SharedFailure& failure) {
    throw_failure(failure.letter);
  }
}

}  // namespace jplt
