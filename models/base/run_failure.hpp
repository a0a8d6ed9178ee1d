// What stopped a run, kept where the protocol cannot reach it.
//
// A limit or an interrupt leaves a protocol as an exception, which the protocol could catch, and then go on
// with a query that it would never send. So the exception is also kept with the run's coins, and is thrown
// again when the run is over.
#pragma once

#include <exception>
#include <utility>

namespace jplt {

/// For jplt's own use.
class RunFailure {
 public:
  /// Gives what `step` gives. If that throws, the exception goes on, and the first such one is kept.
  template <class Step>
  [[gnu::always_inline]] decltype(auto) guard(Step&& step) {
    try {
      return step();
    } catch (...) {
      keep(std::current_exception());
      throw;
    }
  }
  void keep(const std::exception_ptr& error);
  /// The same, for code that has no coins: it is kept for the innermost Scope of this thread, if any.
  static void keep_in_scope(const std::exception_ptr& error);

  /// Throws what was kept, if anything was.
  void rethrow() const {
    if (error_) [[unlikely]]
      throw_kept();
  }
  void forget() {
    if (error_) [[unlikely]]
      error_ = nullptr;
  }

  /// A driver holds one while it runs a protocol. It starts with nothing kept.
  class Scope {
   public:
    explicit Scope(RunFailure& failure) : outer_(std::exchange(innermost_, &failure)) { failure.forget(); }
    ~Scope() { innermost_ = outer_; }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    RunFailure* outer_;
  };

 private:
  [[noreturn]] void throw_kept() const;

  [[gnu::tls_model("initial-exec")]] static inline constinit thread_local RunFailure* innermost_ = nullptr;
  std::exception_ptr error_;
};

/// Throws the error, and keeps it for the run that this thread is making.
template <class Error>
[[noreturn]] void fail_the_run(const Error& error) {
  RunFailure::keep_in_scope(std::make_exception_ptr(error));
  throw error;
}

}  // namespace jplt
