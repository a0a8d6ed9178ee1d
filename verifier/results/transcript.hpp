// Transcripts, which show the matrices of one run.
#pragma once

#include "models/algebra/matrix.hpp"
#include "reports/table.hpp"

namespace jplt {

/// The steps of a run, laid out as in the paper's appendices: in text, Markdown or LaTeX.
class TranscriptText {
 public:
  explicit TranscriptText(Format format) : format_(format) {}

  void heading(const std::string& words);
  void say(const std::string& words);
  void show(const std::string& name, const Matrix& matrix);
  [[nodiscard]] const std::string& str() const { return text_; }

 private:
  Format format_;
  std::string text_;
};

}  // namespace jplt
