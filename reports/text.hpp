// Plain text for a terminal, and small helpers on strings.
#pragma once

#include <cstdint>

#include "reports/table.hpp"

namespace jplt {

constexpr std::size_t text_width = 100;

/// In characters, not bytes.
std::size_t width_of(std::string_view text);
/// `lead`, then the words, broken into lines of at most 100 columns. Later lines are indented.
std::string wrap(std::string lead, std::string_view words, std::size_t indent);
/// The words, broken into lines of at most `width` characters.
std::vector<std::string> lines_of(std::string_view words, std::size_t width);
/// Rows of numbers, aligned on the right.
std::string aligned(const TextRows& rows, std::size_t indent);
/// A bar that fills `share` of `width` columns.
std::string bar(double share, std::size_t width);
/// As `1 run` or `35,112,000 runs`.
std::string counted(std::uint64_t count, std::string_view one, std::string_view many);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii_char(char c) { return static_cast<unsigned char>(c) < 0x80; }
/// Each byte of a character beyond ASCII counts as one.
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || !is_ascii_char(c);
}

std::string lower_case(std::string_view text);
/// Without the spaces, tabs and no-break spaces around it.
std::string_view trimmed(std::string_view text);
/// The trimmed parts between the separators.
std::vector<std::string> split(std::string_view text, char separator);
/// In quotes, and cut short if it is long: for messages.
std::string excerpt(std::string_view text);

}  // namespace jplt
