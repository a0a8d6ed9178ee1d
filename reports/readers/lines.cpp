#include "reports/readers/lines.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>

#include "reports/escape.hpp"

namespace jplt {
namespace {

std::optional<std::string> to_utf8(std::string text, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string result(3 * text.size(), '\0');
  char* from = text.data();
  char* to = result.data();
  std::size_t unread = text.size();
  std::size_t room = result.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  result.resize(result.size() - room);
  return unread == 0 ? std::optional(result) : std::nullopt;
}

bool is_ascii(std::string_view text) {
  unsigned char all = 0;
  for (const char c : text) all |= static_cast<unsigned char>(c);
  return all < 0x80;
}

}  // namespace

Lines Lines::of_file(const std::string& path, std::uint64_t most_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw FileError(path + ": this is a folder, not a file");
  auto in = std::make_shared<std::ifstream>(path == "-" ? "/dev/stdin" : path, std::ios::binary);
  if (!*in) throw FileError(fmt::format("{}: cannot read it: {}", path, std::strerror(errno)));
  Lines lines(in, path == "-" ? "standard input" : path, most_bytes);
  if (const auto size = std::filesystem::file_size(path, ignored); !ignored && path != "-")
    lines.known_size_ = size;
  lines.limit_to(most_bytes);
  return lines;
}

Lines Lines::of_text(const std::string& text, std::string name) {
  return {std::make_shared<std::istringstream>(text), std::move(name), largest_file};
}

Lines::Lines(std::shared_ptr<std::istream> in, std::string name, std::uint64_t most_bytes)
    : in_(std::move(in)), name_(std::move(name)), most_bytes_(most_bytes) {
  refill();
  const std::string_view start = buffer_;
  if (start.starts_with("PK\3\4") || start.starts_with("\xd0\xcf\x11\xe0"))
    refuse(0, 0, "this is a workbook or an archive; save the table as CSV");
  if (start.starts_with("\x1f\x8b")) refuse(0, 0, "this is compressed; unpack it first");
  if (start.starts_with("\xef\xbb\xbf")) at_ = 3;
  if (start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff")) {
    at_ = unit_ = 2;
    low_byte_ = start[0] == '\xff' ? 0 : 1;
  } else if (start.size() >= 2 && (start[0] == 0) != (start[1] == 0)) {
    unit_ = 2;
    low_byte_ = start[0] == 0 ? 1 : 0;
  }
}

std::string Lines::at(std::size_t row, std::size_t column, const std::string& words) const {
  return fmt::format("{}{}{}: {}", name_, row > 0 ? fmt::format(", row {}", row) : "",
                     column > 0 ? fmt::format(", column {}", column) : "", words);
}

void Lines::refuse(std::size_t row, std::size_t column, const std::string& cause) const {
  throw FileError(at(row, column, cause));
}

void Lines::limit_to(std::uint64_t most_bytes) {
  most_bytes_ = most_bytes;
  if (std::max(bytes_read_, known_size_) > most_bytes)
    refuse(0, 0, fmt::format("it is larger than the limit of {} MiB", most_bytes >> 20));
}

bool Lines::refill() {
  buffer_.resize(1 << 16);
  in_->read(buffer_.data(), std::ssize(buffer_));
  if (in_->bad()) refuse(0, 0, fmt::format("cannot read it: {}", std::strerror(errno)));
  buffer_.resize(static_cast<std::size_t>(in_->gcount()));
  at_ = 0;
  bytes_read_ += buffer_.size();
  limit_to(most_bytes_);
  return !buffer_.empty();
}

std::size_t Lines::find_break() const {
  const std::string_view all = buffer_;
  if (unit_ == 1) {
    const std::size_t feed = std::min(all.find('\n', at_), all.size());
    return std::min(all.substr(0, feed).find('\r', at_), feed);
  }
  for (std::size_t i = at_; i + 1 < all.size(); i += 2) {
    if ((all[i + low_byte_] == '\n' || all[i + low_byte_] == '\r') && all[i + 1 - low_byte_] == 0) return i;
  }
  return all.size();
}

bool Lines::next(std::string& line) {
  line.clear();
  bool ended = false;
  while (!ended && (at_ < buffer_.size() || refill())) {
    const std::size_t end = find_break();
    line.append(buffer_, at_, end - at_);
    if (line.size() > longest_line)
      refuse(number_ + 1, 0, fmt::format("the line is longer than the limit of {} MiB", longest_line >> 20));
    at_ = end;
    if (end == buffer_.size()) continue;
    const bool is_return = buffer_[end + low_byte_] == '\r';
    at_ += unit_;
    ended = is_return || !after_return_ || !line.empty();
    // Python's csv module ends its lines in CR CR LF on Windows, unless it is told otherwise.
    if (is_return && after_return_ && line.empty() && (at_ < buffer_.size() || refill()))
      ended = buffer_[at_ + low_byte_] != '\n';
    after_return_ = is_return;
  }
  if (!ended && line.empty()) return false;
  ++number_;
  if (unit_ == 2 || !(is_ascii(line) || is_utf8(line))) {
    const auto text = to_utf8(line, unit_ == 1 ? "WINDOWS-1252" : low_byte_ == 0 ? "UTF-16LE" : "UTF-16BE");
    if (!text) refuse(number_, 0, "this is not text in UTF-8, UTF-16 or Windows-1252");
    line = *text;
  }
  if (line.find('\0') != std::string::npos) refuse(number_, 0, "this is not text: it holds a zero byte");
  return true;
}

std::string read_text(Lines lines) {
  std::string text;
  for (std::string line; lines.next(line);) (text += line) += '\n';
  return text;
}

}  // namespace jplt
