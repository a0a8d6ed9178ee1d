#include "verifier/cli/grid_cells.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "reports/text.hpp"
#include "verifier/cli/inputs.hpp"
#include "verifier/cli/protocols.hpp"
#include "verifier/cli/terminal.hpp"

namespace jplt::cli {
namespace {

std::vector<Setting> settings_of(const Arguments& arguments, const NamedProtocol& named, std::size_t copies) {
  const auto range = [&](const char* name, std::uint64_t most, bool from_zero) {
    return parse_range(arguments.text(name), arguments.origin(name), most, from_zero);
  };
  const auto servers = range("servers", most_servers, false);
  const auto colluding = range("colluding", most_servers, false);
  const auto known = range("known", most_messages, true);
  auto shapes = shapes_in(ranges_of(arguments, named.only_shape), copies);
  if (named.only_shape && std::ranges::count(shapes, *named.only_shape) != 0) shapes = {*named.only_shape};
  const Shape roomiest = std::ranges::max(shapes, {}, [](const Shape& shape) { return shape.K - shape.D; });
  Setting{roomiest, {servers.back(), colluding.front(), known.front()}}.validate();
  std::vector<Setting> settings;
  for (const std::uint64_t N : servers) {
    for (auto T = colluding.begin(); T != colluding.end() && *T <= N; ++T) {
      for (auto M = known.begin(); M != known.end() && *M <= roomiest.K - roomiest.D; ++M) {
        for (const Shape& shape : shapes) {
          if (shape.D + *M <= shape.K) settings.push_back({shape, {N, *T, *M}});
        }
        if (settings.size() * copies > most_cells)
          throw InputError(
              fmt::format("the grid has more cells than the limit of {}; narrow the ranges", most_cells));
      }
    }
  }
  return settings;
}

}  // namespace

Flags party_flags(const std::string& value) {
  return {{"servers", value, "servers, each of which holds all messages", "1"},
          {"colluding", value, "servers that pool their queries", "1"},
          {"known", value, "messages that the user already holds", "0"}};
}

Parties parties_of(const Arguments& arguments) {
  return {arguments.whole("servers", 1, most_servers), arguments.whole("colluding", 1, most_servers),
          arguments.whole("known", 0, most_messages)};
}

std::vector<Cell> cells_of(const Arguments& arguments) {
  const auto protocols = protocols_of(arguments);
  if (protocols.empty())
    throw InputError("verify needs --protocol P or --command; `jplt list` names the protocols");
  std::vector<std::string> models{""};
  if (arguments.has("model")) {
    models.clear();
    for (const Model* model : models_of(arguments)) models.push_back(model->name);
  }
  const auto view = view_of(arguments);
  std::vector<Cell> cells;
  std::vector<std::pair<std::uint64_t, std::string>> skipped;
  for (const NamedProtocol& named : protocols) {
    const auto settings = settings_of(arguments, named, protocols.size() * models.size());
    auto& [count, first_objection] = skipped.emplace_back();
    for (const std::string& model : models) {
      for (const Setting& setting : settings) {
        named.require_fit(setting.shape, model);
        const std::string objection = named.protocol->objection_to(setting);
        if (objection.empty()) cells.push_back({named.protocol, setting.shape, model, view, setting.parties});
        if (!objection.empty() && count++ == 0) first_objection = objection;
      }
    }
  }
  if (cells.empty()) throw InputError(skipped[0].second);
  for (const auto& [count, objection] : skipped) {
    if (count > 0)
      say(fmt::format("note: {} left out{} {}", counted(count, "cell is", "cells are"),
                      count > 1 ? ". The first:" : ":", objection));
  }
  return cells;
}

}  // namespace jplt::cli
