#include "verifier/results/transcript.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/escape.hpp"
#include "reports/text.hpp"
#include "verifier/results/matrix_text.hpp"

namespace jplt {

void TranscriptText::heading(const std::string& words) {
  if (!text_.empty() && format_ == Format::text) text_ += '\n';
  text_ += format_ == Format::md      ? "## " + markdown_text(words) + "\n\n"
           : format_ == Format::latex ? "\\paragraph{" + latex_text(words) + "}\n"
                                      : wrap("", words, 0);
}

void TranscriptText::say(const std::string& words) {
  text_ += format_ == Format::text
               ? wrap("  ", words, 2)
               : (format_ == Format::md ? markdown_text(words) : latex_text(words)) + "\n\n";
}

void TranscriptText::show(const std::string& name, const Matrix& matrix) {
  if (matrix.rows() == 0) return say(name + " has no rows.");
  const TextRows cells = cells_of(matrix);
  if (format_ != Format::latex) {
    say(name + " =");
    text_ += format_ == Format::md ? "```\n" + aligned(cells, 0) + "```\n\n" : aligned(cells, 4);
    return;
  }
  // An array, since bmatrix stops at ten columns.
  const std::string symbol = name == "Lambda"   ? "\\Lambda"
                             : name.size() == 1 ? latex_text(name)
                                                : "\\mbox{" + latex_text(name) + "}";
  text_ +=
      fmt::format("\\[ {} = \\left[\\begin{{array}}{{{}}}\n", symbol, std::string(matrix.columns(), 'r'));
  for (const TextRow& row : cells) text_ += fmt::format("{} \\\\\n", fmt::join(row, " & "));
  text_ += "\\end{array}\\right] \\]\n";
}

}  // namespace jplt
