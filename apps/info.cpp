#include <fmt/core.h>

#include <algorithm>

#include "apps/commands.hpp"
#include "apps/file_description.hpp"
#include "apps/flags.hpp"
#include "apps/quality_report.hpp"
#include "core/error.hpp"

namespace perigee::apps {
namespace {

std::string scalar_text(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  return value.is_number() ? fmt::format("{}", value.get<double>()) : "";
}

std::string list_text(const Json& value) {
  if (!value.is_array()) return scalar_text(value);
  std::string text;
  for (const Json& item : value) text += (text.empty() ? "" : " ") + scalar_text(item);
  return text;
}

/// "satellites 31, signals 1C 2W".
std::string group_text(const Json& group) {
  std::string text;
  for (const auto& item : group.items()) {
    if (!item.value().is_null())
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", item.key(), list_text(item.value()));
  }
  return text;
}

void print_row(Console& console, std::string_view name, std::string text) {
  // The text is the file's own, and must not steer the terminal.
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, '?');
  if (!text.empty()) console.print("  {:<24} {}\n", name, text);
}

void print(Console& console, const std::string& path, const Json& description) {
  console.print("{}: {}\n", path, scalar_text(description.at("kind")));
  for (const auto& item : description.items()) {
    if (item.key() == "notes") {
      for (const Json& note : item.value()) print_row(console, "note", scalar_text(note));
    } else if (item.key() == "quality") {
      print_quality(console, item.value());
    } else if (item.value().is_object()) {
      for (const auto& group : item.value().items()) print_row(console, group.key(), group_text(group.value()));
    } else if (item.key() != "kind") {
      print_row(console, item.key(), list_text(item.value()));
    }
  }
  console.flush();  // keeps its place among the messages
}

struct QualityRequest {
  bool wanted = false;
  std::optional<double> elevation_mask_deg;
  std::optional<std::string> series;
};

/// The orbits and biases among the files. None if a file is bad, which is reported in its turn.
nav::Products products_for_quality(const std::vector<std::string>& paths, const QualityRequest& request,
                                   Reporter& reporter) {
  using enum nav::FileKind;
  std::vector<nav::InputFile> files;
  std::size_t observed = 0;
  for (const std::string& path : paths) {
    std::error_code missing;
    if (request.series && std::filesystem::equivalent(path, *request.series, missing))
      throw UsageError(fmt::format("--series: {} is an input; name another file", path));
    try {
      const nav::InputFile file{path, nav::identify_file(path)};
      observed += file.holds_observations() ? 1 : 0;
      if (std::ranges::count(std::array{rinex_navigation, sp3, bias_sinex, bernese_dcb, ionex}, file.kind) > 0)
        files.push_back(file);
    } catch (const DataError&) {
      return {};
    }
  }
  if (observed == 0) throw UsageError("--quality: none of the files holds observations; add a RINEX file that does");
  if (observed > 1 && request.series) throw UsageError("--series: it takes one file of observations; give only one");
  try {
    return nav::read_products(files, reporter);
  } catch (const DataError&) {
    return {};
  }
}

Json describe_with_quality(const std::string& path, const QualityRequest& request, const nav::Products& products,
                           Reporter& reporter) {
  const nav::InputFile input{path, nav::identify_file(path)};
  if (!input.holds_observations()) return describe_file(path, reporter);
  nav::ObservationFile file = nav::read_rinex_observations(input.path, reporter);
  Json json = describe_observations(file, input.kind);
  if (file.epochs.empty()) return json;

  if (const auto unknown = nav::fill_glonass_carriers(file, products.broadcast.glonass_channels()); !unknown.empty()) {
    reporter.warn(
        fmt::format("{}: the phases of {} GLONASS satellites are not examined, for want of their channels; "
                    "add a navigation file",
                    path, unknown.size()));
  }
  const double mask_deg = request.elevation_mask_deg.value_or(10);
  const auto assessment = nav::quality::assess(file, products, mask_deg * radians_per_degree);
  if (assessment.visibility.empty() && (request.elevation_mask_deg || products.precise || !products.broadcast.empty()))
    reporter.warn(fmt::format("{}: no orbits give a fix, so no mask is applied; add its day's navigation file", path));
  if (request.series) write_quality_series(*request.series, file, assessment);
  json["quality"] = quality_json(file, assessment, mask_deg);
  return json;
}

}  // namespace

void run_info(Arguments arguments, Console& console) {
  std::vector<std::string> paths;
  Flags flags("info", "Says what each file is and holds.", "perigee info day.crx.gz products/*");
  flags.arguments("FILE", paths, "Observations, products, solutions or recordings, compressed or not");
  QualityRequest quality;
  flags.group("Quality of observations");
  flags.toggle("--quality", quality.wanted, "Completeness, slips, code multipath and slant TEC");
  flags.number("--elevation-mask", "DEG", quality.elevation_mask_deg, -90, 90,
               "Where a file gives orbits (default 10)");
  flags.text("--series", "FILE", quality.series, "Write each observation's multipath, TEC and slips to this CSV");
  if (!flags.parse(arguments, console)) return;

  std::optional<nav::Products> products;
  if (quality.wanted || quality.series || quality.elevation_mask_deg)
    products = products_for_quality(paths, quality, console);
  Json files = Json::array();
  std::size_t bad = 0;
  for (const std::string& path : paths) {
    Json entry{{"path", path}};
    try {
      const Json description =
          products ? describe_with_quality(path, quality, *products, console) : describe_file(path, console);
      if (!flags.json()) print(console, path, description);
      entry.update(description);
    } catch (const std::runtime_error& error) {
      ++bad;
      entry["error"] = error.what();
      if (paths.size() > 1) console.error(error.what());
    }
    files.push_back(std::move(entry));
  }
  if (flags.json()) console.print("{}", to_text({{"files", files}}));
  if (bad == 0) return;
  if (paths.size() == 1) throw DataError(scalar_text(files.front().at("error")));
  throw DataError(fmt::format("{} of {} files cannot be read; see above", bad, paths.size()));
}

}  // namespace perigee::apps
