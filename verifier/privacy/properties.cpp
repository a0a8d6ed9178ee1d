#include "verifier/privacy/properties.hpp"

#include "verifier/privacy/verdict.hpp"

namespace jplt {

std::span<const Property> all_properties() {
  static const std::array properties{
      Property{.finding = &Verdict::side_privacy,
               .is_asked = [](const Setting& setting) { return setting.parties.known > 0; },
               .secret = support_and_known_secret},
  };
  return properties;
}

CellExperiment::CellExperiment(const Cell& asked, std::span<const Property> properties)
    : Experiment(*asked.protocol, model_of(asked), setting_of(asked), asked.view),
      cell(asked),
      offered(properties) {
  for (const Property& property : properties) {
    if (!property.is_asked(setting)) continue;
    if (property.check != nullptr) {
      finding_of_check[checks.size()] = property.finding;
      checks.push_back(property.check);
    }
    if (property.secret == nullptr) continue;
    const std::shared_ptr<const Secret> secret = property.secret(setting);
    for (const Positions& observer : property.observers(setting.parties))
      finding_of_question[ask(secret, observer)] = property.finding;
  }
}

}  // namespace jplt
