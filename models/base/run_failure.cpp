#include "models/base/run_failure.hpp"

namespace jplt {

void RunFailure::keep(const std::exception_ptr& error) {
  if (!error_) error_ = error;
}

void RunFailure::keep_in_scope(const std::exception_ptr& error) {
  if (innermost_ != nullptr) innermost_->keep(error);
}

void RunFailure::throw_kept() const { std::rethrow_exception(error_); }

}  // namespace jplt
