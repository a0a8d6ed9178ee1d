// Keeps any text as text in CSV, Markdown, LaTeX and XML.
#pragma once

#include <string>
#include <string_view>

namespace jplt {

/// Control characters become spaces, and bytes that are not UTF-8 become U+FFFD.
std::string printable(std::string_view text);
bool is_utf8(std::string_view text);

/// Quoted as RFC 4180 asks. What a spreadsheet would run as a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);
/// Takes that apostrophe off again.
std::string_view unguarded(std::string_view text);
std::string markdown_text(std::string_view text);
std::string latex_text(std::string_view text);
std::string xml_text(std::string_view text);

}  // namespace jplt
