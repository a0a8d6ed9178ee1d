#include "verifier/cli/endings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "models/base/errors.hpp"
#include "reports/text.hpp"

namespace jplt::cli {
namespace {

struct KnownFormat {
  const char* name;     ///< null if each ending is a format of its own, which jplt never writes
  const char* endings;  ///< the first is the usual one
};

constexpr std::array known_formats{
    KnownFormat{"csv", "csv"},
    KnownFormat{"md", "md markdown"},
    KnownFormat{"json", "json"},
    KnownFormat{"latex", "tex latex"},
    KnownFormat{"html", "html htm"},
    KnownFormat{"junit", "xml"},
    KnownFormat{"svg", "svg"},
    KnownFormat{nullptr, "pdf png jpg jpeg gif bmp tif tiff webp avif heic ico eps ps dvi emf wmf pgf tikz"},
    KnownFormat{nullptr, "doc docx odt rtf ppt pptx odp epub rst adoc org typ ipynb xhtml"},
    KnownFormat{nullptr, "xls xlsx xlsm xlsb ods numbers tsv tab"},
    KnownFormat{nullptr, "yaml yml toml jsonl ndjson parquet feather arrow h5 hdf5 nc sqlite sqlite3 db sql"},
    KnownFormat{nullptr, "npy npz mat mtx pkl pickle rds rda rdata sobj jld2 dta sav"},
    KnownFormat{nullptr, "gz bz2 xz zst lz4 zip 7z tar tgz svgz"}};

std::string ending_of(const std::string& path) {
  const std::string ending = lower_case(std::filesystem::path(path).extension().string());
  return ending.empty() ? ending : ending.substr(1);
}

const KnownFormat* format_with_ending(const std::string& ending) {
  const auto* found = std::ranges::find_if(known_formats, [&](const KnownFormat& format) {
    return std::ranges::count(split(format.endings, ' '), ending) != 0;
  });
  return found == known_formats.end() ? nullptr : found;
}

std::string usual_ending(const std::string& name) {
  for (const KnownFormat& format : known_formats) {
    if (format.name != nullptr && format.name == name) return split(format.endings, ' ')[0];
  }
  return "txt";
}

}  // namespace

std::string format_promised_by(const std::string& path) {
  const KnownFormat* format = format_with_ending(ending_of(path));
  if (format == nullptr) return "";
  return format->name != nullptr ? format->name : ending_of(path);
}

void require_fitting_name(const std::string& origin, const std::string& path, const std::string& format) {
  const std::string promised = format_promised_by(path);
  if (promised.empty() || promised == format) return;
  throw InputError(fmt::format(
      "{0}: the name {1} promises {2}, but jplt would write {3} there; end it in .{4}, and convert the file "
      "if you need to",
      origin, excerpt(path), promised == "junit" ? "xml" : promised, format, usual_ending(format)));
}

}  // namespace jplt::cli
