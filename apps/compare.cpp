#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/compared_files.hpp"
#include "apps/flags.hpp"
#include "apps/json.hpp"
#include "apps/terminal.hpp"
#include "apps/time_window.hpp"
#include "core/error.hpp"

namespace perigee::apps {
namespace {

struct CompareRequest {
  std::string solution;
  std::string reference;
  Choice choice;
  TimeWindow window;
};

nav::TimeSpan span_of(const std::vector<nav::SolutionRow>& rows) { return {rows.front().time, rows.back().time}; }

void keep_window(std::vector<nav::SolutionRow>& rows, const CompareRequest& request) {
  const nav::TimeSpan all = span_of(rows);
  const nav::TimeSpan window = request.window.over(all);
  std::erase_if(rows, [&](const nav::SolutionRow& row) { return window.distance_to(row.time) > nav::epoch_tolerance; });
  if (rows.empty()) {
    throw DataError(fmt::format("{}: it runs from {} and has no epoch from {}; change --from or --to", request.solution,
                                to_string(all), to_string(window)));
  }
}

[[noreturn]] void fail_unmatched(const CompareRequest& request, const nav::TimeSpan& solution,
                                 const nav::TimeSpan& reference) {
  const bool overlap = solution.first <= reference.last && reference.first <= solution.last;
  throw DataError(fmt::format(
      "{}: it runs from {}, and {} from {}; {}", request.solution, to_string(solution), request.reference,
      to_string(reference),
      overlap ? "no epochs agree within 1 ms, so check their time scales and intervals" : "give files that overlap"));
}

Json to_json(const nav::Comparison& c, std::size_t unmatched) {
  const auto axes = [](const nav::Enu& v) {
    return Json{{"east", rounded(v.east, 5)}, {"north", rounded(v.north, 5)}, {"up", rounded(v.up, 5)}};
  };
  return {{"epochs", c.epochs},
          {"epochs_unmatched", unmatched},
          {"first_gps", to_iso8601(c.span.first)},
          {"last_gps", to_iso8601(c.span.last)},
          {"mean_m", axes(c.mean_m)},
          {"rms_m", axes(c.rms_m)},
          {"rms_3d_m", rounded(std::hypot(c.rms_m.east, c.rms_m.north, c.rms_m.up), 5)},
          {"percentile_95_m", axes(c.percentile_95_m)},
          {"max_m", axes(c.max_m)},
          {"last_m", axes(c.last_m)},
          {"error_over_sigma", c.error_over_sigma ? axes(*c.error_over_sigma) : Json()},
          {"fixed_share", rounded(static_cast<double>(c.fixed) / static_cast<double>(c.epochs), 5)},
          {"wrong_fixes", c.wrong_fixes}};
}

void print(const nav::Comparison& c, std::size_t unmatched) {
  const auto row = [](std::string_view name, const nav::Enu& v, int decimals) {
    fmt::print("{0:<17} {1:>10.{4}f} {2:>10.{4}f} {3:>10.{4}f}\n", name, v.east, v.north, v.up, decimals);
  };
  fmt::print("{} epochs from {}{}\n\n", c.epochs, to_string(c.span),
             unmatched > 0 ? fmt::format(", and {} that the reference lacks", unmatched) : "");
  fmt::print("{:<17} {:>10} {:>10} {:>10}\n", "error in metres", "east", "north", "up");
  row("mean", c.mean_m, 4);
  row("RMS", c.rms_m, 4);
  row("95 %", c.percentile_95_m, 4);
  row("maximum", c.max_m, 4);
  row("last epoch", c.last_m, 4);
  if (c.error_over_sigma) row("RMS over sigma", *c.error_over_sigma, 2);
  fmt::print("\n3D RMS {:.4f} m\n", std::hypot(c.rms_m.east, c.rms_m.north, c.rms_m.up));
  if (c.fixed == 0) return;
  fmt::print("{:.1f} % fixed; {} of these {} are more than {:g} m off\n",
             100 * static_cast<double>(c.fixed) / static_cast<double>(c.epochs), c.wrong_fixes, c.fixed,
             nav::wrong_fix_m);
}

}  // namespace

void run_compare(Arguments arguments) {
  CompareRequest request;
  Flags flags("compare", "Gives a solution's errors against a reference.",
              "perigee compare results/solution.csv 3582104.766,532590.178,5232755.138 --from 01:00");
  flags.argument("SOLUTION", request.solution, "A solution CSV, an RTKLIB solution or an SP3 file");
  flags.argument("REFERENCE", request.reference, "Another of those, a SINEX file, or X,Y,Z in metres");
  flags.text("--station", "NAME", request.choice.station, "Of a SINEX file that holds several");
  flags.text("--satellite", "NAME", request.choice.satellite, "Of an SP3 file that holds several, such as G07");
  request.window.add_flags(flags);
  if (!flags.parse(arguments)) return;

  Terminal terminal;
  std::vector<nav::SolutionRow> rows = read_solution(request.solution, request.choice);
  keep_window(rows, request);
  const OpenReference reference = open_reference(request.reference, request.choice, rows.front().time, terminal);
  const auto comparison = nav::compare(rows, reference.position_at);
  if (!comparison) fail_unmatched(request, span_of(rows), reference.span.value_or(nav::TimeSpan::always()));

  const std::size_t unmatched = rows.size() - comparison->epochs;
  if (flags.json()) return fmt::print("{}", to_text(to_json(*comparison, unmatched)));
  print(*comparison, unmatched);
}

}  // namespace perigee::apps
