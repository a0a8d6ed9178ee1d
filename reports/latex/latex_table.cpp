#include "reports/latex/latex_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace jplt {
namespace {

/// The least text block of `article`, 345 by 541 points, in the ems and lines of a font of 10 points.
constexpr double page_ems = 34.4, page_lines = 44.5;
/// How much larger the document's own font may be. A caption and a bare tabular are set in that.
constexpr double document_scale = 1.21;
/// What the three rules and the space around a table take, and what a caption takes beside its lines.
constexpr double frame_lines = 2, caption_lines = 1.2;
constexpr double fraction_stretch = 1.3, narrowest_paragraph = 8;

/// In points. They are fixed, so that what fits a page does not depend on the document's font.
struct LatexFont {
  double size, em, line;
};
constexpr std::array<LatexFont, 4> latex_fonts{{{10, 10, 12}, {9, 9.25, 11}, {8, 8.5, 10}, {7, 7.98, 9}}};

TextRow first_cells(const TextRow& cells, std::size_t count) {
  return {cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(count)};
}

/// A paragraph in a column of that kind. Its top or its bottom line, `t` or `b`, is level with the row.
LatexPiece boxed(LatexPiece paragraph, Kind kind, char anchor) {
  paragraph.source = fmt::format(R"(\parbox[{}]{{{:.3g}em}}{{\ragged{}\strut {}\strut}})", anchor,
                                 paragraph.width, kind == Kind::text ? "right" : "left", paragraph.source);
  return paragraph;
}

/// How many columns of words at the left change so seldom that they can be headings.
std::size_t groupable_columns(const Table& table) {
  const std::size_t most = std::min(table.labels.value_or(table.columns.size()), table.columns.size() - 1);
  std::size_t count = 0;
  for (; count < most && table.columns[count].kind == Kind::text; ++count) {
    std::size_t runs = 1;
    for (std::size_t i = 1; i < table.rows.size(); ++i)
      runs += first_cells(table.rows[i], count + 1) == first_cells(table.rows[i - 1], count + 1) ? 0U : 1U;
    if (2 * runs > table.rows.size()) break;
  }
  return count;
}

/// The table itself, or tables of its labels and as many other columns as have room.
std::vector<Table> bands_of(const Table& table) {
  const std::size_t labels = table.labels.value_or(table.columns.size());
  if (table.columns.size() <= labels + 1 || LatexTable(table).is_roomy()) return {table};
  const auto band = [&](std::size_t first, std::size_t end) {
    std::vector<std::string> names;
    for (std::size_t j = 0; j < end; ++j) {
      if (j < labels || j >= first) names.push_back(table.columns[j].name);
    }
    Table part = table.only(names);
    part.labels = table.labels;
    if (first == labels) part.caption = table.caption;
    return part;
  };
  std::vector<Table> bands;
  for (std::size_t first = labels, end = 0; first < table.columns.size(); first = end) {
    end = first + 1;
    while (end < table.columns.size() && LatexTable(band(first, end + 1)).is_roomy()) ++end;
    std::erase_if(bands.emplace_back(band(first, end)).rows, [&](const TextRow& row) {
      return std::all_of(row.begin() + static_cast<std::ptrdiff_t>(labels), row.end(),
                         [](const std::string& cell) { return cell.empty(); });
    });
  }
  return bands;
}

}  // namespace

LatexTable::LatexTable(const Table& sample)
    : columns_(sample.columns),
      caption_(latex_caption(sample.caption, sample.columns, page_ems / document_scale)) {
  std::vector<LatexPiece> headings;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    double width = 0;
    for (const TextRow& row : sample.rows) {
      width = std::max(width, latex_cell(row[j], columns_[j].kind).width);
      has_fractions_ =
          has_fractions_ || (columns_[j].kind != Kind::text && row[j].find('/') != std::string::npos);
    }
    LatexPiece heading = latex_heading(columns_[j], width);
    if (heading.width > std::max(width, narrowest_paragraph))
      heading = boxed(latex_paragraph(heading_words(columns_[j]), Kind::text, narrowest_paragraph),
                      columns_[j].kind, 'b');
    widths_.push_back(std::max(width, heading.width));
    headings.push_back(std::move(heading));
  }
  choose_layout(columns_.empty() ? 0 : groupable_columns(sample));

  std::string alignments;
  std::string names;
  for (std::size_t j = layout_.grouped; j < columns_.size(); ++j) {
    const LatexPiece heading =
        headings[j].width <= layout_.widest
            ? headings[j]
            : boxed(latex_paragraph(heading_words(columns_[j]), Kind::text, layout_.widest), columns_[j].kind,
                    'b');
    alignments += columns_[j].kind == Kind::text ? 'l' : 'r';
    names += (j == layout_.grouped ? "" : " & ") + heading.source;
    opening_.lines = std::max(opening_.lines, heading.lines);
  }
  opening_.source = "\\begin{tabular}{" + alignments + "}\n\\toprule\n" + names + " \\\\\n\\midrule\n";
  // A bare tabular is indented, as a paragraph is.
  constexpr double indent = 1.6;
  const bool needs_no_setting = (width_in({}) + indent) * document_scale <= page_ems && !has_fractions_;
  bare_ = caption_.lines == 0 && !sample.labels && (needs_no_setting || !fits_);
  height_ = frame_lines + height_of(opening_.lines) +
            (caption_.lines > 0 ? caption_lines + document_scale * static_cast<double>(caption_.lines) : 0);
}

void LatexTable::choose_layout(std::size_t groupable) {
  std::vector<Layout> layouts;
  for (const std::size_t grouped : {std::size_t{0}, groupable})
    layouts.insert(layouts.end(), {{0, 0.6, grouped}, {0, 0.4, grouped}, {1, 0.4, grouped}});
  for (int widest = 28; widest >= 12; --widest)
    layouts.push_back({1, 0.4, groupable, static_cast<double>(widest)});
  for (const std::size_t font : {2U, 3U}) {
    for (int widest = 16; widest >= narrowest_paragraph; --widest)
      layouts.push_back({font, 0.3, groupable, static_cast<double>(widest)});
  }
  const auto found =
      std::ranges::find_if(layouts, [&](const Layout& layout) { return is_within_page(layout); });
  fits_ = found != layouts.end();
  if (fits_ || caption_.lines > 0) layout_ = fits_ ? *found : layouts.back();
}

double LatexTable::width_in(const Layout& layout) const {
  double width = 0;
  for (std::size_t j = layout.grouped; j < widths_.size(); ++j)
    width += std::min(widths_[j], layout.widest) + 2 * layout.padding;
  return width;
}

bool LatexTable::is_within_page(const Layout& layout) const {
  return width_in(layout) * latex_fonts.at(layout.font).em / 10 <= page_ems;
}

bool LatexTable::is_roomy() const { return fits_ && is_within_page({1, 0.4, layout_.grouped}); }

double LatexTable::height_of(std::size_t lines) const {
  const double line = bare_
                          ? document_scale
                          : latex_fonts.at(layout_.font).line / 12 * (has_fractions_ ? fraction_stretch : 1);
  return static_cast<double>(lines) * line;
}

LatexPiece LatexTable::group_heading(const TextRow& cells, bool continued) const {
  std::string words;
  for (std::size_t j = 0; j < layout_.grouped; ++j) {
    if (!cells[j].empty())
      words += fmt::format("{}{} {}", words.empty() ? "" : ", ", heading_words(columns_[j]), cells[j]);
  }

  if (continued) words += " (continued)";
  // Slanted letters are as wide as upright ones. The table is a little narrower than it is reckoned.
  const double room = std::max(0.85 * width_in(layout_) - 2 * layout_.padding, 2 * narrowest_paragraph);
  LatexPiece heading = latex_cell(words, Kind::text);
  if (heading.width > room) heading = boxed(latex_paragraph(words, Kind::text, room), Kind::text, 't');
  heading.source = fmt::format("\\multicolumn{{{}}}{{l}}{{\\slshape {}}} \\\\\n",
                               columns_.size() - layout_.grouped, heading.source);
  return heading;
}

std::string LatexTable::head() const {
  if (bare_) return opening_.source;
  const LatexFont& font = latex_fonts.at(layout_.font);
  std::string text = fmt::format(
      "\\begin{{center}}\n\\fontsize{{{:g}}}{{{:g}}}\\selectfont\n\\setlength{{\\tabcolsep}}{{{:g}em}}\n",
      font.size, font.line, layout_.padding);
  if (has_fractions_) text += fmt::format("\\renewcommand{{\\arraystretch}}{{{:g}}}\n", fraction_stretch);
  if (caption_.lines == 0) return text + opening_.source;
  // The minipage keeps the caption with the rows, and \@captype allows one outside a float.
  return text +
         "\\begin{minipage}{\\linewidth}\\centering\n\\expandafter\\def\\csname "
         "@captype\\endcsname{table}\n" +
         "\\caption{" + caption_.source + "}\\smallskip\n" + opening_.source;
}

std::string LatexTable::close_part() const {
  return std::string("\\bottomrule\n\\end{tabular}\n") +
         (in_first_part_ && caption_.lines > 0 ? "\\end{minipage}\n" : "");
}

std::string LatexTable::row(const TextRow& cells) {
  std::string line;
  std::size_t lines = 1;
  for (std::size_t j = layout_.grouped; j < cells.size(); ++j) {
    const Kind kind = columns_[j].kind;
    LatexPiece cell = latex_cell(cells[j], kind);
    if (cell.width > layout_.widest) cell = boxed(latex_paragraph(cells[j], kind, layout_.widest), kind, 't');
    line += (j == layout_.grouped ? "" : " & ") + cell.source;
    lines = std::max(lines, cell.lines);
  }
  const bool opens_group = first_cells(cells, layout_.grouped) != group_;
  group_ = first_cells(cells, layout_.grouped);
  constexpr double above_group = 0.5;
  const double heading = opens_group ? above_group + height_of(group_heading(cells, false).lines) : 0;
  std::string text;
  if (rows_in_part_ > 0 && height_ + heading + height_of(lines) > page_lines) {
    text = close_part() + "\\par\\medskip\n" + opening_.source;
    in_first_part_ = false;
    rows_in_part_ = 0;
    height_ = frame_lines + height_of(opening_.lines);
  }
  if (opens_group || (rows_in_part_ == 0 && layout_.grouped > 0)) {
    const LatexPiece words = group_heading(cells, !opens_group);
    text += (rows_in_part_ > 0 ? "\\addlinespace\n" : "") + words.source;
    height_ += above_group + height_of(words.lines);
  }
  ++rows_in_part_;
  height_ += height_of(lines);
  return text + line + " \\\\\n";
}

std::string LatexTable::tail() const { return close_part() + (bare_ ? "" : "\\end{center}\n"); }

std::string latex_of(const Table& table) {
  std::string text;
  for (const Table& band : bands_of(table)) {
    LatexTable writer(band);
    text += writer.head();
    for (const TextRow& row : band.rows) text += writer.row(row);
    text += writer.tail();
  }
  return text;
}

bool fits_latex_page(const Table& table) {
  return std::ranges::all_of(bands_of(table), [](const Table& band) { return LatexTable(band).fits(); });
}

}  // namespace jplt
