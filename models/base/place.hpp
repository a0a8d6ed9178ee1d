// Says where bad input was met.
#pragma once

#include "models/base/errors.hpp"

namespace jplt {

/// What `work` returns. An InputError from it is thrown again as an `Error`, with `place: ` in front.
template <class Error = InputError, class Work>
auto at_place(const std::string& place, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw Error(place + ": " + error.what());
  }
}

}  // namespace jplt
