#include "sdr/input/ion/xml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/text_file.hpp"

namespace perigee::sdr::ion {
namespace {

namespace fs = std::filesystem;

std::string name_of(pugi::xml_node node) {
  const std::string_view name = node.name();
  return to_lower(name.substr(name.find(':') + 1));
}

std::string place_in(const Document& document, std::ptrdiff_t offset) {
  const auto line = 1 + std::ranges::count(std::string_view(document.text).substr(0, offset), '\n');
  return fmt::format("{}:{}", document.path.string(), line);
}

/// Undoes the "%20" of a URL.
std::string unescape(std::string_view url) {
  std::string path;
  for (std::size_t i = 0; i < url.size(); ++i) {
    std::uint8_t byte = 0;
    const char* digits = url.data() + i + 1;
    const bool escaped =
        url[i] == '%' && i + 2 < url.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    path += escaped ? static_cast<char>(byte) : url[i];
    if (escaped) i += 2;
  }
  return path;
}

}  // namespace

Element Element::load(const fs::path& path, Documents& documents) {
  for (const Document& document : documents) {
    if (std::error_code missing; fs::equivalent(document.path, path, missing)) {
      return {document.tree.document_element(), document, documents};
    }
  }
  Document& document = documents.emplace_back();
  document.path = path;
  document.text = nav::read_text_file(path);
  const auto parsed =
      document.tree.load_buffer(document.text.data(), document.text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) {
    throw DataError(fmt::format("{}: this is not valid XML ({}); mend the line or copy the file again",
                                place_in(document, parsed.offset), to_lower(parsed.description())));
  }
  const Element root(document.tree.document_element(), document, documents);
  if (name_of(root.node_) != "metadata") root.fail("is not ION GNSS SDR metadata; check that it is the right file");
  return root;
}

void Element::fail(std::string_view cause_and_cure) const {
  throw DataError(fmt::format("{}: <{}> {}", place(), node_.name(), cause_and_cure));
}

std::string Element::place() const { return place_in(*document_, node_.offset_debug()); }

std::string_view Element::text() const { return trim(node_.text().get()); }

Element Element::definition() const {
  if (!node_.first_child().empty() || id().empty()) return *this;
  const auto defines = [&](pugi::xml_node node) {
    return node.attribute("id").value() == id() && name_of(node) == name_of(node_) && !node.first_child().empty();
  };
  if (const auto found = document_->tree.find_node(defines)) return {found, *document_, *documents_};
  // A later file of a set need only say what changed, so the latest definition holds.
  for (std::size_t i = documents_->size(); i-- > 0;) {
    const Document& document = (*documents_)[i];
    if (const auto found = document.tree.find_node(defines)) return {found, document, *documents_};
  }
  return *this;
}

std::vector<Element> Element::children(std::string_view name) const {
  std::vector<Element> found;
  for (const pugi::xml_node node : node_.children()) {
    if (name_of(node) == name) found.push_back(Element(node, *document_, *documents_).definition());
  }
  return found;
}

std::optional<Element> Element::find(std::string_view name) const {
  const auto found = children(name);
  if (found.empty() || found.front().node_.first_child().empty()) return std::nullopt;
  return found.front();
}

Element Element::child(std::string_view name) const {
  if (const auto found = find(name)) return *found;
  for (const Element& reference : children(name)) {
    if (reference.id().empty()) continue;
    reference.fail(
        fmt::format("'{}' is defined nowhere; correct the id, or open the set's first file", reference.id()));
  }
  fail(fmt::format("has no <{}>; add one", name));
}

std::int64_t Element::integer(std::string_view name, std::int64_t min, std::int64_t max,
                              std::optional<std::int64_t> fallback) const {
  if (fallback && !find(name)) return *fallback;
  const Element element = child(name);
  const auto value = parse_integer(element.text());
  if (!value || *value < min || *value > max) {
    element.fail(fmt::format("is '{}'; make it a whole number from {} to {}", element.text(), min, max));
  }
  return *value;
}

bool Element::says(std::string_view name, std::string_view word, std::initializer_list<std::string_view> others) const {
  const auto element = find(name);
  if (!element || element->text().empty()) return false;
  const auto is_said = [said = to_lower(element->text())](std::string_view full) { return full.starts_with(said); };
  if (is_said(word)) return true;
  if (is_said("undefined") || is_said("none") || std::ranges::any_of(others, is_said)) return false;
  element->fail(fmt::format("is '{}'; choose from {}, {}", element->text(), word, fmt::join(others, ", ")));
}

double Element::frequency_hz() const {
  const std::string unit = to_lower(node_.attribute("format").as_string("Hz"));
  const auto slash = text().find('/');
  const auto numerator = parse_frequency_hz(std::string(text().substr(0, slash)) + (unit == "ratio" ? "" : unit));
  const auto scale = parse_frequency_hz("1" + unit);
  const auto plain = parse_number(text().substr(0, slash));  // the only way for a number with its own exponent
  const auto denominator = slash == std::string_view::npos ? 1.0 : parse_number(text().substr(slash + 1));
  if (!plain || !(numerator || scale) || !denominator || *denominator <= 0) {
    fail(fmt::format("'{}' in '{}' is not a frequency; give a number or a ratio in Hz, kHz, MHz or GHz", text(), unit));
  }
  return numerator.value_or(*plain * scale.value_or(1)) / *denominator;
}

fs::path Element::url() const {
  std::string url(text().starts_with("file://") ? text().substr(7) : text());
  std::ranges::replace(url, '\\', '/');
  // Recordings move, so a path on the recorder's disk is also sought beside the metadata.
  const fs::path folder = document_->path.parent_path();
  for (const fs::path& path : {fs::path(url), fs::path(unescape(url))}) {
    for (const fs::path& candidate : {folder / path, folder / path.filename()}) {
      if (std::error_code missing; fs::exists(candidate, missing)) return candidate.lexically_normal();
    }
  }
  return (folder / url).lexically_normal();
}

}  // namespace perigee::sdr::ion
