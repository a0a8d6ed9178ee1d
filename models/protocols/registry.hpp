// The built-in protocols. Each is defined in the file of its family, and listed in registry.cpp.
#pragma once

#include "models/codes/on_codes.hpp"

namespace jplt::protocols {

/// A built-in protocol on codes. Its traits list what jplt proves of it in every cell, for those who read
/// them.
ProtocolPtr on_codes(Traits traits, CodeFunction query);

/// For Traits::needs.
std::string needs_one_server(const Setting& setting);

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
ProtocolPtr partition();
ProtocolPtr shares();
ProtocolPtr star();
ProtocolPtr tsc();
ProtocolPtr sun_jafar();

}  // namespace jplt::protocols
