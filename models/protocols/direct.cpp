// The control: ask for the demand itself.
#include "models/protocols/registry.hpp"

namespace jplt::protocols {

ProtocolPtr direct() {
  return on_codes({.name = "direct", .summary = "U itself: the control that leaks"},
                  [](const CodeDemand& demand, CodeCoins& /*coins*/) { return demand.code; });
}

}  // namespace jplt::protocols
