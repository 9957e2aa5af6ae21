#include "apps/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>

#include "apps/report/page.hpp"
#include "core/version.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::apps::report {
namespace {

/// Writes JSON as it goes. A report has some 100,000 numbers, and a tree of them would cost more than all the rest.
class Writer {
 public:
  [[nodiscard]] const std::string& json() const { return json_; }

  Writer& key(std::string_view name) {
    text(name);
    json_ += ':';
    return *this;
  }

  void verbatim(std::string_view json) { next().append(json); }

  void text(std::string_view words) {
    next() += '"';
    for (const char c : words) {
      if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ') {
        json_ += fmt::format("\\u{:04x}", int{c});
      } else {
        json_ += c;
      }
    }
    json_ += '"';
  }

  void exact(double value) { verbatim(std::isfinite(value) ? fmt::format("{}", value) : "null"); }

  /// Each as a whole number and an exponent, which is short and quick to write.
  template <class Values, class Part = std::identity>
  void numbers(const Values& values, int decimals, Part part = {}) {
    const double scale = std::pow(10.0, decimals);
    const std::string exponent = decimals > 0 ? fmt::format("e-{}", decimals) : "";
    list(values, [&](const auto& each) {
      const double value = std::invoke(part, each);
      if (!std::isfinite(value)) return verbatim("null");
      if (std::abs(value * scale) > 1e18) return exact(value);
      std::array<char, 32> digits;
      char* end = std::to_chars(digits.data(), digits.data() + 24, std::llrint(value * scale)).ptr;
      verbatim({digits.data(), std::ranges::copy(exponent, end).out});
    });
  }

  template <class Items, class Write>
  void list(const Items& items, Write write) {
    next() += '[';
    for (const auto& item : items) write(item);
    json_ += ']';
  }

  void texts(const std::vector<std::string>& all) {
    list(all, [&](const std::string& one) { text(one); });
  }

  void object(const std::function<void()>& write_members) {
    next() += '{';
    write_members();
    json_ += '}';
  }

 private:
  std::string& next() {
    if (!json_.empty() && json_.back() != '[' && json_.back() != '{' && json_.back() != ':') json_ += ',';
    return json_;
  }

  std::string json_;
};

template <class Choice>
std::string_view name_of(Choice choice, std::initializer_list<std::string_view> names) {
  return names.begin()[static_cast<std::size_t>(choice)];
}

void write_heading(Writer& out, std::string_view kind, const Heading& heading) {
  out.key("kind").text(kind);
  out.key("title").text(heading.title);
  out.key("width").text(name_of(heading.width, {"full", "most", "half", "third"}));
  out.key("note").text(heading.note);
}

void write_axis(Writer& out, std::string_view name, const Axis& axis) {
  out.key(name).object([&] {
    out.key("label").text(axis.label);
    out.key("unit").text(axis.unit);
    out.key("first").exact(axis.first);
    out.key("step").exact(axis.step);
    if (axis.log) out.key("log").verbatim("true");
    if (axis.range) out.key("range").list(*axis.range, [&](double end) { out.exact(end); });
    if (!axis.names.empty()) out.key("names").texts(axis.names);
    if (axis.time) out.key("time").text(to_iso8601(*axis.time));
  });
}

void write_projection(Writer& out, Projection projection, const std::vector<std::string>& sides) {
  out.key("projection").text(name_of(projection, {"flat", "world", "sky"}));
  if (!sides.empty()) out.key("sides").texts(sides);
}

void write_card(Writer& out, const Table& table) {
  write_heading(out, "table", table.heading);
  out.key("columns").texts(table.columns);
  out.key("rows").list(table.rows, [&](const auto& row) { out.texts(row); });
}

void write_card(Writer& out, const Plot& plot, std::string_view kind = "plot") {
  write_heading(out, kind, plot.heading);
  write_axis(out, "x", plot.x);
  write_axis(out, "y", plot.y);
  out.key("lines").list(plot.lines, [&](const Line& line) {
    out.object([&] {
      out.key("name").text(line.name);
      out.key("colour").text(line.colour);
      out.key("style").text(name_of(line.style, {"line", "steps", "dots", "bars"}));
      out.key("x").numbers(line.points, plot.x.decimals, &Point::x);
      out.key("y").numbers(line.points, plot.y.decimals, &Point::y);
      if (!line.labels.empty()) out.key("labels").texts(line.labels);
    });
  });
}

void write_card(Writer& out, const Points& points) {
  write_card(out, points.plot, "points");
  write_projection(out, points.projection, points.sides);
}

void write_card(Writer& out, const Grid& grid) {
  write_heading(out, "grid", grid.heading);
  write_axis(out, "x", grid.x);
  write_axis(out, "y", grid.y);
  write_axis(out, "z", grid.z);
  write_projection(out, grid.projection, grid.sides);
  out.key("values").list(grid.values, [&](const auto& row) { out.numbers(row, grid.z.decimals); });
  if (grid.is_signed) out.key("signed").verbatim("true");
  if (grid.classes.empty()) return;
  out.key("classes").list(grid.classes, [&](const Grid::Class& one) {
    out.object([&] {
      out.key("name").text(one.name);
      out.key("colour").text(one.colour);
    });
  });
}

void write_verdict(Writer& out, const Report& report) {
  out.key("headline").text(report.headline);
  if (report.failed) out.key("mood").text("bad");
  out.key("worries").texts(report.worries);
  out.key("figures").list(report.figures, [&](const Figure& figure) {
    out.object([&] {
      out.key("name").text(figure.name);
      out.key("value").text(figure.value);
      out.key("mood").text(name_of(figure.mood, {"", "good", "warn", "bad"}));
    });
  });
}

void write_section(Writer& out, const Section& section) {
  out.key("title").text(section.title);
  out.key("cards").list(section.cards, [&](const Card& card) {
    out.object([&] { std::visit([&](const auto& held) { write_card(out, held); }, card); });
  });
}

}  // namespace

Axis time_axis(const nav::TimeSpan& span) {
  const double length_s = (span.last - span.first).count();
  Axis axis{.label = "GPS time", .decimals = 2, .time = span.first};
  if (length_s > 0) axis.range = {0, length_s};
  return axis;
}

void Report::judge(std::string name, std::string value, bool worrying, std::string worry) {
  figures.push_back({std::move(name), std::move(value), worrying ? Mood::warn : Mood::plain});
  if (worrying) worries.push_back(std::move(worry));
}

void write(const std::filesystem::path& folder, const Report& report) {
  Writer out;
  out.object([&] {
    out.key("format_version").exact(1);
    out.key("version").text(version());
    out.key("title").text(report.title);
    out.key("subtitle").text(report.subtitle);
    out.key("verdict").object([&] { write_verdict(out, report); });
    out.key("sections").list(report.sections, [&](const Section& section) {
      out.object([&] { write_section(out, section); });
    });
    if (!report.summary.empty()) out.key("summary").verbatim(report.summary);
  });
  nav::write_whole_file(folder / file_name, page_from_json(out.json()));
}

}  // namespace perigee::apps::report
