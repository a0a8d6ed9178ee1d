// The PIR-based scheme: download everything, and combine at home.
#include "models/protocols/registry.hpp"

namespace jplt::protocols {

ProtocolPtr pir() {
  return on_codes({.name = "pir", .summary = "PIR-based: download everything"},
                  [](const CodeDemand& demand, CodeCoins& /*coins*/) {
                    return CodeQuery::in_echelon_form(demand.messages.space());
                  });
}

}  // namespace jplt::protocols
