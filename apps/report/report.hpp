#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "nav/products/time_span.hpp"

/// A run's report.html. These types mirror the document that page.hpp describes.
namespace perigee::apps::report {

inline constexpr const char* file_name = "report.html";

enum class Mood : std::uint8_t { plain, good, warn, bad };
enum class Width : std::uint8_t { full, most, half, third };
enum class Style : std::uint8_t { line, steps, dots, bars };
enum class Projection : std::uint8_t { flat, world, sky };

struct Heading {
  std::string title;
  Width width = Width::full;
  std::string note;
};

struct Axis {
  std::string label;
  std::string unit;
  /// To which the values are rounded.
  int decimals = 4;
  bool log = false;
  std::optional<std::array<double, 2>> range;
  std::vector<std::string> names;
  std::optional<GpsTime> time;
  double first = 0;
  double step = 1;
};

/// Its values are seconds from the start of the span.
[[nodiscard]] Axis time_axis(const nav::TimeSpan& span);

/// A `y` that is NaN breaks a line.
struct Point {
  double x;
  double y;
};

struct Line {
  std::string name;
  std::vector<Point> points;
  Style style = Style::line;
  std::string colour;
  std::vector<std::string> labels;
};

struct Table {
  Heading heading;
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> rows;
};

struct Plot {
  Heading heading;
  Axis x;
  Axis y;
  std::vector<Line> lines;
};

struct Points {
  Plot plot;
  Projection projection = Projection::flat;
  std::vector<std::string> sides;
};

struct Grid {
  struct Class {
    std::string name;
    std::string colour;
  };

  Heading heading;
  Axis x;
  Axis y;
  Axis z;
  /// By y and then x. NaN where there is none.
  std::vector<std::vector<double>> values;
  bool is_signed = false;
  std::vector<Class> classes;
  Projection projection = Projection::flat;
  std::vector<std::string> sides;
};

using Card = std::variant<Table, Plot, Points, Grid>;

/// The page leaves out a card without data, and a section without cards.
struct Section {
  std::string title;
  std::vector<Card> cards;
};

struct Figure {
  std::string name;
  std::string value;
  Mood mood = Mood::plain;
};

struct Report {
  std::string title;
  std::string subtitle;
  std::string headline;
  bool failed = false;
  std::vector<Figure> figures;
  std::vector<std::string> worries;
  std::vector<Section> sections;
  /// The text of summary.json, or none.
  std::string summary;

  /// A figure, which is marked if it comes with a worry.
  void judge(std::string name, std::string value, bool worrying, std::string worry);
};

/// As `file_name` in the folder.
void write(const std::filesystem::path& folder, const Report& report);

}  // namespace perigee::apps::report
