// Maps of a grid as SVG: a panel for each series, and a tile for each cell. A tile tells its class by a
// symbol as well as by colour.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace jplt {

struct TileClass {
  std::string name, symbol, fill;
  bool dark = false;  ///< its symbol is white
};

struct Tile {
  std::size_t kind;  ///< among the map's classes
  std::string tip;   ///< shown under the pointer
};

struct TilePanel {
  std::string title;
  /// For each column, a label on each of the map's levels, the widest grouping first.
  std::vector<std::vector<std::string>> columns;
  std::vector<std::string> rows;
  std::vector<std::vector<std::optional<Tile>>> tiles;  ///< by row, then column
};

struct TileMap {
  std::string title, row_name;
  std::vector<std::string> levels;  ///< the names of the columns' labels
  std::vector<TileClass> classes;   ///< the legend has those that occur
  std::vector<TilePanel> panels;
};

std::string tile_chart(const TileMap& map);
/// The same within 100 columns of text, without the title.
std::string tile_text(const TileMap& map);

}  // namespace jplt
