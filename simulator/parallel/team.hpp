// Processes that decide one cell together, and fail together.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace jplt {

/// Processes that work on one cell together, each running the same code. This one is a team of one.
class Team {
 public:
  virtual ~Team() = default;
  static Team& alone();

  [[nodiscard]] virtual std::size_t rank() const { return 0; }
  [[nodiscard]] virtual std::size_t size() const { return 1; }

  /// Sends letter i to member i, and returns what each member sent here. Call it only inside together().
  std::vector<std::string> exchange(std::vector<std::string> letters);
  /// What each member has to tell all the others.
  std::vector<std::string> share(const std::string& letter);
  /// Runs `work` on all members. If it throws on any, the others stop at their next exchange, and all throw
  /// the same.
  void together(const std::function<void()>& work);

 protected:
  virtual std::vector<std::string> deliver(std::vector<std::string> letters) { return letters; }
};

}  // namespace jplt
