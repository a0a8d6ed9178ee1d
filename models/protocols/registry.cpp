#include "models/protocols/registry.hpp"
#include "models/base/names.hpp"

namespace jplt {

std::string protocols::needs_one_server(const Setting& setting) {
  return setting.parties.servers == 1 ? "" : "one server";
}

ProtocolPtr protocols::on_codes(Traits traits, CodeFunction query) {
  traits.symmetries = traits.symmetries | Symmetries{.basis = true, .scaling = true, .relabelling = true};
  traits.view = View::code;
  traits.contains_demand = true;
  traits.needs = needs_one_server;
  return protocol_on_codes(std::move(traits), std::move(query));
}

const std::vector<ProtocolPtr>& builtin_protocols() {
  static const std::vector<ProtocolPtr> all{
      protocols::mds(),       protocols::mds_greedy(), protocols::grs(),
      protocols::grs_first(), protocols::augmented(),  protocols::augmented_fixed(),
      protocols::pir(),       protocols::plc(),        protocols::plc_one_mask(),
      protocols::direct(),    protocols::partition(),  protocols::shares(),
      protocols::star(),      protocols::tsc(),        protocols::sun_jafar(),
  };
  return all;
}

ProtocolPtr builtin_protocol(std::string_view name) {
  std::vector<std::string> names;
  for (const auto& protocol : builtin_protocols()) names.push_back(protocol->traits().name);
  return builtin_protocols()[find_name(name, names, "protocol")];
}

}  // namespace jplt
