// The three ways in which the library fails: bad input, a limit, and a fault of its own. Each message states
// facts; what to try next is for the caller to add.
#pragma once

#include <stdexcept>
#include <string>

namespace jplt {

/// Bad usage or input, a misbehaving protocol included. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The name under which programs for 1.1 catch what Query::require_plain() throws.
using NotOneQuery = InputError;

/// "Could not compute", as opposed to "false".
class LimitReached : public std::runtime_error {
 public:
  enum class Kind { time, memory, size, interrupt };

  LimitReached(Kind kind, const std::string& reason) : std::runtime_error(reason), kind_(kind) {}
  [[nodiscard]] Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

/// One of jplt's checks on its own work failed, so no verdict is given.
class InternalError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

}  // namespace jplt
