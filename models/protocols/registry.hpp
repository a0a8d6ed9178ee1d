// The built-in protocols. Each is defined in the file of its family, and listed in registry.cpp.
#pragma once

#include "models/protocol.hpp"

namespace jplt::protocols {

ProtocolPtr mds();
ProtocolPtr mds_greedy();
ProtocolPtr grs();
ProtocolPtr grs_first();
ProtocolPtr augmented();
ProtocolPtr augmented_fixed();
ProtocolPtr pir();
ProtocolPtr plc();
ProtocolPtr plc_one_mask();
ProtocolPtr direct();

}  // namespace jplt::protocols
