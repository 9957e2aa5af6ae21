#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace perigee::sdr::ion {

struct Document {
  std::filesystem::path path;
  std::string text;
  pugi::xml_document tree;
};

/// The metadata files of one recording, which may refer to each other's definitions.
using Documents = std::deque<Document>;

/// An XML element whose faults name its file and line. Names are matched without letter case or namespace.
class Element {
 public:
  /// The root of a metadata file, which joins `documents` unless it is there already.
  [[nodiscard]] static Element load(const std::filesystem::path& path, Documents& documents);

  [[noreturn]] void fail(std::string_view cause_and_cure) const;
  /// "file:line".
  [[nodiscard]] std::string place() const;
  [[nodiscard]] std::string id() const { return node_.attribute("id").value(); }
  [[nodiscard]] std::string_view text() const;

  /// A child that has nothing but an id is replaced by the element that defines that id.
  [[nodiscard]] std::vector<Element> children(std::string_view name) const;
  [[nodiscard]] std::optional<Element> find(std::string_view name) const;
  [[nodiscard]] Element child(std::string_view name) const;

  /// A child's number. It is required unless there is a fallback.
  [[nodiscard]] std::int64_t integer(std::string_view name, std::int64_t min, std::int64_t max,
                                     std::optional<std::int64_t> fallback = std::nullopt) const;
  /// Whether a child says `word`, which it may shorten. It may also be absent, undefined or one of `others`.
  [[nodiscard]] bool says(std::string_view name, std::string_view word,
                          std::initializer_list<std::string_view> others) const;

  /// This element's own text, as a frequency or as the place of a file.
  [[nodiscard]] double frequency_hz() const;
  [[nodiscard]] std::filesystem::path url() const;

  bool operator==(const Element& other) const { return node_ == other.node_; }

 private:
  Element(pugi::xml_node node, const Document& document, const Documents& documents)
      : node_(node), document_(&document), documents_(&documents) {}

  [[nodiscard]] Element definition() const;

  pugi::xml_node node_;
  const Document* document_;
  const Documents* documents_;
};

}  // namespace perigee::sdr::ion
