// The process's memory of lists of classes, which the cells of a grid have in common. Each list is a function
// of its name alone, so what is remembered changes only the time. The least recently used are forgotten
// first.
#pragma once

#include <memory>
#include <typeindex>

#include "models/base/budget.hpp"
#include "simulator/keys/key.hpp"
#include "simulator/parallel/team.hpp"

namespace jplt {
namespace class_cache {

using Name = std::pair<std::type_index, Key>;

/// Null unless every member of the team has it.
std::shared_ptr<const void> find(const Name& name, Team& team);
/// All that is kept stays within 1 GiB, and within a quarter of the budget's memory.
void keep(const Name& name, std::shared_ptr<const void> list, std::size_t bytes, const Budget& budget);
/// The size of all that is kept.
std::size_t bytes();
void clear();

}  // namespace class_cache

/// The list of this type and name: from memory, or else from make(). weigh(list) gives its bytes.
template <class List, class Make, class Weigh>
std::shared_ptr<const List> remembered(const Key& name, const Budget& budget, Team& team, const Make& make,
                                       const Weigh& weigh) {
  if (const auto known = class_cache::find({typeid(List), name}, team))
    return std::static_pointer_cast<const List>(known);
  auto made = std::make_shared<const List>(make());
  class_cache::keep({typeid(List), name}, made, weigh(*made), budget);
  return made;
}

}  // namespace jplt
