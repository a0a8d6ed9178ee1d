// Turns `--protocol` and `--command` into protocols.
#pragma once

#include "models/protocol.hpp"
#include "verifier/cli/command.hpp"

namespace jplt::cli {

Flags protocol_flags();
/// Whether a protocol of that name, in any letter case, comes with jplt.
bool is_builtin(const std::string& name);
Flag view_flag();
std::optional<View> view_of(const Arguments& arguments);

struct NamedProtocol {
  ProtocolPtr protocol;
  std::optional<Shape> only_shape{};  ///< of a saved protocol, which also fits only its own model

  /// Throws InputError if it was saved for another cell.
  void require_fit(const Shape& shape, const std::string& model) const;
};

/// Those of `--protocol` and `--command`; none if neither is given. Nothing else ever starts a program.
std::vector<NamedProtocol> protocols_of(const Arguments& arguments);
/// Throws InputError unless there is just one.
NamedProtocol one_protocol(const Arguments& arguments);

}  // namespace jplt::cli
