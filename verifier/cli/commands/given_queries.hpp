// What `posterior` is given: the queries that one server or a coalition got, and their cell.
#pragma once

#include "models/transcript.hpp"
#include "verifier/cli/command.hpp"

namespace jplt::cli {

struct GivenQueries {
  /// Throws InputError or FileError.
  explicit GivenQueries(const Arguments& arguments);

  Setting setting;
  std::size_t parts = 1;
  Positions servers;  ///< ascending, from 0
  std::vector<Query> queries;
};

}  // namespace jplt::cli
