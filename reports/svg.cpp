#include "reports/svg.hpp"

#include <fmt/format.h>

#include "reports/escape.hpp"

namespace jplt {

Svg::Svg(double width, double height, const std::string& title)
    : text_(
          fmt::format("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:g}\" height=\"{1:g}\" "
                      "viewBox=\"0 0 {0:g} {1:g}\" role=\"img\" font-family=\"sans-serif\" font-size=\"12\" "
                      "fill=\"#222222\">\n<title>{2}</title>\n",
                      width, height, xml_text(title))) {
  box(0, 0, width, height, "#ffffff");
  label(width / 2, 24, title, "middle", R"( font-size="15" font-weight="bold")");
}

void Svg::label(double x, double y, std::string_view words, const char* anchor, std::string_view style) {
  text_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor,
                       style, xml_text(words));
}

void Svg::upright(double x, double y, std::string_view words) {
  label(x, y, words, "middle", fmt::format(" transform=\"rotate(-90 {:.1f} {:.1f})\"", x, y));
}

void Svg::box(double x, double y, double width, double height, std::string_view fill, std::string_view tip) {
  text_ += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}")", x, y, width,
                       height, fill);
  text_ += tip.empty() ? "/>\n" : "><title>" + xml_text(tip) + "</title></rect>\n";
}

void Svg::path(std::string_view steps, const char* stroke, double width, const char* dash) {
  text_ += fmt::format(
      "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{:g}\" stroke-dasharray=\"{}\"/>\n", steps,
      stroke, width, dash);
}

void Svg::line(double x, double y, double to_x, double to_y, const char* stroke, double width,
               const char* dash) {
  path(fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", x, y, to_x, to_y), stroke, width, dash);
}

void Svg::shape(double x, double y, std::string_view steps, const char* fill) {
  text_ += fmt::format("<path d=\"M{:.1f} {:.1f}{}\" fill=\"{}\"/>\n", x, y, steps, fill);
}

}  // namespace jplt
