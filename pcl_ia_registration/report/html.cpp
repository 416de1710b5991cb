#include <pcl_ia_registration/report/html.h>

#include <pcl_ia_registration/support/sentence.h>

#include <boost/locale/encoding_utf.hpp>
#include <boost/property_tree/detail/xml_parser_utils.hpp>

#include <cmath>
#include <iomanip>

namespace pcl_ia::report {
namespace {

constexpr const char* kStyle = R"(
body{font:16px/1.45 system-ui,sans-serif;color:#1d232a;background:#fff;max-width:60rem;margin:0 auto;padding:1rem}
h1{font-size:1.5rem;margin:.4rem 0}h2{font-size:1.15rem;margin:1.6rem 0 .4rem;break-after:avoid}
p,figcaption,.verdict{overflow-wrap:anywhere}
.verdict{border-left:.45rem solid;padding:.6rem .9rem;margin:1rem 0}
.verdict strong{display:block;font-size:1.15rem}
.good{border-color:#1a7f4b;background:#eaf6ef}.doubtful{border-color:#b7791f;background:#fdf5e3}
.bad{border-color:#b42318;background:#fdecea}
.scroll{overflow-x:auto}table{border-collapse:collapse;font-size:.92rem;font-variant-numeric:tabular-nums}
th,td{padding:.25rem .7rem .25rem 0;border-bottom:1px solid #d8dde3;text-align:left;vertical-align:top}
tbody th{font-weight:500;min-width:7rem;overflow-wrap:anywhere}tr{break-inside:avoid}.marked{background:#fdecea}
.views{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,22rem),1fr));gap:1rem;align-items:start}
figure{margin:0 0 .6rem;break-inside:avoid}figcaption{font-size:.88rem;color:#4a5560}
svg{display:block;width:100%;max-height:85vh;border:1px solid #d8dde3;font-size:22px}
svg text{paint-order:stroke;stroke:#fff;stroke-width:4px;fill:#1d232a}
.swatch{display:inline-block;width:.8em;height:.8em;margin:0 .3em 0 .1em}
*{print-color-adjust:exact;-webkit-print-color-adjust:exact}
@media print{body{font-size:10.5pt;padding:0}.scroll{overflow:visible}svg{max-height:15cm}}
)";

}  // namespace

std::string escaped(const std::string& text) {
  return boost::property_tree::xml_parser::encode_char_entities(
      boost::locale::conv::utf_to_utf<char>(text));
}

std::string figure(double value, int digits) {
  if (!std::isfinite(value)) return std::isnan(value) ? "–" : "∞";
  const double size = std::abs(value);
  const bool is_whole = size >= std::pow(10, digits) - 0.5 && size < 1e12;
  return is_whole ? sentence_of(std::llround(value))
                  : sentence_of(std::setprecision(digits), value + 0.0);
}

std::string percent(double share) {
  return sentence_of(std::lround(100 * share), '%');
}

std::string probability(double value) {
  return value > 0.999 ? "over 99.9%"
                       : sentence_of(std::fixed, std::setprecision(1), 100 * value, '%');
}

std::string element(const std::string& name, const std::string& content,
                    const std::string& attributes) {
  return sentence_of('<', name, attributes.empty() ? "" : " ", attributes, '>', content, "</", name,
                     '>');
}

std::string table(const Cells& heads, const std::vector<Row>& rows) {
  std::string head;
  for (const std::string& cell : heads) head += element("th", cell);
  std::string body;
  for (const Row& row : rows) {
    std::string cells;
    for (const std::string& cell : row.cells) cells += element(cells.empty() ? "th" : "td", cell);
    body += element("tr", cells, row.is_marked ? "class=marked" : "") + '\n';
  }
  return element("div",
                 element("table", (heads.empty() ? "" : element("thead", element("tr", head))) +
                                      element("tbody", body)),
                 "class=scroll");
}

std::string verdict(Tone tone, const std::string& headline, const std::string& details) {
  const char* const look = tone == Tone::good       ? "good"
                           : tone == Tone::doubtful ? "doubtful"
                                                    : "bad";
  return element("div", element("strong", headline) + details,
                 sentence_of("class='verdict ", look, "'"));
}

std::string captioned(const std::string& picture, const std::string& caption) {
  return element("figure", picture + element("figcaption", caption)) + '\n';
}

std::string swatch(const std::string& colour, const std::string& label) {
  return element("span", "", "class=swatch style='background:" + colour + "'") + label + ' ';
}

std::string page(const std::string& title, const std::string& body) {
  return "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>"
         "<meta name=viewport content='width=device-width,initial-scale=1'>" +
         element("title", title) + element("style", kStyle) + "</head>\n" +
         element("body", element("h1", title) + body) + "</html>\n";
}

}  // namespace pcl_ia::report
