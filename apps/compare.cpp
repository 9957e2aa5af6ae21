#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/compare_spacecraft.hpp"
#include "apps/compared_files.hpp"
#include "apps/flags.hpp"
#include "apps/json.hpp"
#include "apps/output_folder.hpp"
#include "apps/report/comparison_report.hpp"
#include "apps/time_window.hpp"
#include "core/error.hpp"
#include "core/version.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::apps {
namespace {

struct CompareRequest {
  std::string solution;
  std::string reference;
  Choice choice;
  TimeWindow window;
  bool every_epoch = false;
  std::optional<std::string> differences;
  std::filesystem::path folder;
};

/// The solution's epochs in the window that are not compared.
struct LeftOut {
  std::size_t unmatched = 0;
  std::size_t weak = 0;
};

nav::TimeSpan span_of(const std::vector<nav::SolutionRow>& rows) { return {rows.front().time, rows.back().time}; }

nav::TimeSpan keep_window(std::vector<nav::SolutionRow>& rows, const CompareRequest& request) {
  const nav::TimeSpan all = span_of(rows);
  const nav::TimeSpan window = request.window.over(all);
  std::erase_if(rows, [&](const nav::SolutionRow& row) { return window.distance_to(row.time) > nav::epoch_tolerance; });
  if (rows.empty()) {
    throw DataError(fmt::format("{}: it runs from {} and has no epoch from {}; change --from or --to", request.solution,
                                to_string(all), to_string(window)));
  }
  return window;
}

/// How many there were.
std::size_t drop_weak(std::vector<nav::SolutionRow>& rows, const std::string& path) {
  const std::size_t weak = std::erase_if(rows, [](const nav::SolutionRow& row) { return row.weak; });
  if (rows.empty())
    throw DataError(fmt::format("{}: all {} epochs are marked weak; give a better solution", path, weak));
  return weak;
}

[[noreturn]] void fail_unmatched(const CompareRequest& request, const nav::TimeSpan& solution,
                                 const nav::TimeSpan& reference) {
  const bool overlap = solution.first <= reference.last && reference.first <= solution.last;
  throw DataError(fmt::format(
      "{}: it runs from {}, and {} from {}; {}", request.solution, to_string(solution), request.reference,
      to_string(reference),
      overlap ? "no epochs agree within 1 ms, so check their time scales and intervals" : "give files that overlap"));
}

double rms_3d_m(const nav::Comparison& c) { return std::hypot(c.rms_m.east, c.rms_m.north, c.rms_m.up); }

Json to_json(const nav::Comparison& c, const LeftOut& left_out) {
  const auto axes = [](const nav::Enu& v) {
    return Json{{"east", rounded(v.east, 5)}, {"north", rounded(v.north, 5)}, {"up", rounded(v.up, 5)}};
  };
  return {{"epochs", c.epochs},
          {"epochs_unmatched", left_out.unmatched},
          {"epochs_weak", left_out.weak},
          {"first_gps", to_iso8601(c.span.first)},
          {"last_gps", to_iso8601(c.span.last)},
          {"mean_m", axes(c.mean_m)},
          {"rms_m", axes(c.rms_m)},
          {"rms_3d_m", rounded(rms_3d_m(c), 5)},
          {"percentile_95_m", axes(c.percentile_95_m)},
          {"max_m", axes(c.max_m)},
          {"last_m", axes(c.last_m)},
          {"error_over_sigma", c.error_over_sigma ? axes(*c.error_over_sigma) : Json()},
          {"fixed_share", rounded(static_cast<double>(c.fixed) / static_cast<double>(c.epochs), 5)},
          {"wrong_fixes", c.wrong_fixes}};
}

void print_epochs(Console& console, const nav::Comparison& c, const LeftOut& left_out) {
  console.print("{} epochs from {}{}{}\n", c.epochs, to_string(c.span),
                left_out.unmatched > 0 ? fmt::format(", and {} that the reference lacks", left_out.unmatched) : "",
                left_out.weak > 0 ? fmt::format("; {} weak ones are left out", left_out.weak) : "");
}

void print_horizon(Console& console, const nav::Comparison& c) {
  const auto row = [&](std::string_view name, const nav::Enu& v, int decimals) {
    console.print("{0:<17} {1:>10.{4}f} {2:>10.{4}f} {3:>10.{4}f}\n", name, v.east, v.north, v.up, decimals);
  };
  console.print("\n{:<17} {:>10} {:>10} {:>10}\n", "error in metres", "east", "north", "up");
  row("mean", c.mean_m, 4);
  row("RMS", c.rms_m, 4);
  row("95 %", c.percentile_95_m, 4);
  row("maximum", c.max_m, 4);
  row("last epoch", c.last_m, 4);
  if (c.error_over_sigma) row("RMS over sigma", *c.error_over_sigma, 2);
  console.print("\n3D RMS {:.4f} m\n", rms_3d_m(c));
}

void print_spacecraft(Console& console, const SpacecraftReport& report, const nav::Comparison& all) {
  print(console, report);
  if (report.comparison.position_m.epochs == all.epochs) return;
  console.print("At all {} epochs, with the reference interpolated (--every-epoch), it is {:.4f} m.\n", all.epochs,
                rms_3d_m(all));
}

void print_fixes(Console& console, const nav::Comparison& c) {
  if (c.fixed == 0) return;
  console.print("{:.1f} % fixed; {} of these {} are more than {:g} m off\n",
                100 * static_cast<double>(c.fixed) / static_cast<double>(c.epochs), c.wrong_fixes, c.fixed,
                nav::wrong_fix_m);
}

/// Empty unless the reference is an orbit.
std::optional<SpacecraftReport> compare_spacecraft(std::span<const nav::SolutionRow> rows,
                                                   const OpenReference& reference, const nav::TimeSpan& window,
                                                   const CompareRequest& request) {
  const auto epochs = request.every_epoch ? nav::ComparedEpochs::all : nav::ComparedEpochs::prefer_shared;
  auto comparison = reference.orbit ? nav::compare_orbits(rows, *reference.orbit, epochs) : std::nullopt;
  if (comparison) return SpacecraftReport{std::move(*comparison), nav::coverage_of(rows, *reference.orbit, window)};
  if (!request.differences) return std::nullopt;
  throw UsageError(fmt::format("--differences: {} is no orbit; leave the flag out", request.reference));
}

Json summary_json(const CompareRequest& request, const Json& figures, const Console& console) {
  Json json{{"format_version", summary_version},
            {"version", version()},
            {"command", "compare"},
            {"input", {{"solution", request.solution}, {"reference", request.reference}}},
            {"settings",
             {{"station", or_null(request.choice.station)},
              {"satellite", or_null(request.choice.satellite)},
              {"from", or_null(request.window.from)},
              {"to", or_null(request.window.to)},
              {"every_epoch", request.every_epoch}}}};
  json.update(figures);
  json["warnings"] = console.warnings();
  return json;
}

}  // namespace

void run_compare(Arguments arguments, Console& console) {
  CompareRequest request;
  Flags flags("compare", "Gives a solution's errors against a reference.",
              "perigee compare results/solution.csv 3582104.766,532590.178,5232755.138 --from 01:00");
  flags.argument("SOLUTION", request.solution, "A solution CSV, an RTKLIB solution, SP3, a CCSDS OEM or a CPF");
  flags.argument("REFERENCE", request.reference, "Another of those, a SINEX file, or X,Y,Z in metres");
  flags.text("-o,--output", "DIR", request.folder, "A folder for summary.json and report.html");
  flags.text("--station", "NAME", request.choice.station, "Of a SINEX file that holds several");
  flags.text("--satellite", "NAME", request.choice.satellite, "Of an SP3 file that holds several, such as G07");
  request.window.add_flags(flags);
  flags.toggle("--every-epoch", request.every_epoch,
               "Interpolate a reference orbit even if the files share many epochs");
  flags.text("--differences", "FILE", request.differences, "Write an orbit's errors at each epoch to this CSV");
  if (!flags.parse(arguments, console)) return;

  if (!request.folder.empty()) prepare_summary_folder(request.folder, "compare", {request.solution, request.reference});
  std::vector<nav::SolutionRow> rows = read_solution(request.solution, request.choice, console);
  const nav::TimeSpan window = keep_window(rows, request);
  const std::size_t weak = drop_weak(rows, request.solution);
  const OpenReference reference = open_reference(request.reference, request.choice, rows.front().time, console);
  const auto comparison = nav::compare(rows, reference.position_at);
  if (!comparison) fail_unmatched(request, span_of(rows), reference.span.value_or(nav::TimeSpan::always()));

  const LeftOut left_out{rows.size() - comparison->epochs, weak};
  const auto spacecraft = compare_spacecraft(rows, reference, window, request);
  if (spacecraft && request.differences) write_differences(*request.differences, spacecraft->comparison);

  Json figures = to_json(*comparison, left_out);
  if (spacecraft) figures["orbit"] = to_json(*spacecraft);
  if (!request.folder.empty()) {
    report::Report report{.title = fmt::format("{} against {}", request.solution,
                                               std::filesystem::path(request.reference).filename().string()),
                          .worries = console.warnings(),
                          .summary = to_text(summary_json(request, figures, console))};
    nav::write_whole_file(request.folder / "summary.json", report.summary);
    report::add_comparison(report, rows, reference.position_at, *comparison, spacecraft);
    report::write(request.folder, report);
  }

  if (flags.json()) return console.print("{}", to_text(figures));
  print_epochs(console, *comparison, left_out);
  if (spacecraft) {
    print_spacecraft(console, *spacecraft, *comparison);
  } else {
    print_horizon(console, *comparison);
  }
  print_fixes(console, *comparison);
}

}  // namespace perigee::apps
