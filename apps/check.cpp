#include <fmt/core.h>

#include "apps/check_laser.hpp"
#include "apps/commands.hpp"
#include "apps/flags.hpp"
#include "apps/observation_json.hpp"
#include "apps/output_folder.hpp"
#include "apps/report/comparison_report.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::apps {
namespace {

struct CheckRequest {
  std::vector<std::string> files;
  Choice choice;
  double trim_s = 0;
  LaserRequest laser;
  std::optional<std::string> residuals;
  std::filesystem::path folder;
};

std::array<double, 3> to_offset_m(const std::string& text) {
  const auto values = parse_triple(text);
  if (values && std::ranges::all_of(*values, [](double value) { return std::abs(value) <= 100; })) return *values;
  throw UsageError(fmt::format("'{}' will not do; give three numbers from -100 to 100, with commas between", text));
}

void add_flags(Flags& flags, CheckRequest& request) {
  LaserRequest& laser = request.laser;
  flags.arguments("FILE", request.files, "Orbits as SP3, OEM or CPF; CRD normal points, SINEX stations and models");
  flags.text("-o,--output", "DIR", request.folder, "A folder for summary.json and report.html");
  flags.text("--satellite", "NAME", request.choice.satellite, "Of SP3 files that hold several");
  flags.number("--trim", "S", request.trim_s, 0, 86400, "Leave this out at both ends of each overlap (default 0)");

  flags.group("Laser ranges");
  flags.text("--target", "NAME", laser.target, "Of CRD files that hold several");
  flags.text("--spacecraft", "NAME_OR_FILE", laser.spacecraft, "Default: the built-in one that the ranges name");
  flags.value("--reflector-offset", "X,Y,Z", "From the centre of mass, in metres: x forward, z to nadir",
              [&](const std::string& text) { laser.reflector_offset_m = to_offset_m(text); });
  flags.number("--sphere-offset", "M", laser.sphere_offset_m, -10, 10,
               "The pulse returns from this far before that point (default: 0, or a known sphere's)");
  flags.number("--elevation-mask", "DEG", 0, 90, "Default 3",
               [&](double value) { laser.limits.elevation_mask_rad = value * radians_per_degree; });
  flags.number("--max-residual", "M", laser.limits.max_residual_m, 0.001, 1e4, "Default: nothing is rejected");
  flags.text("--residuals", "FILE", request.residuals, "Write each normal point's residual to this CSV");
}

bool serves_a_check(nav::FileKind kind) {
  using enum nav::FileKind;
  constexpr std::array models{crd, sinex, blq, erp, eop_c04, eop_finals, spacecraft, attitude_csv, orbex};
  return is_orbit_table(kind) || std::ranges::count(models, kind) > 0;
}

std::vector<nav::InputFile> recognise(const CheckRequest& request, Reporter& reporter) {
  std::vector<nav::InputFile> files;
  for (const std::string& path : request.files) {
    std::error_code missing;
    if (request.residuals && std::filesystem::equivalent(path, *request.residuals, missing))
      throw UsageError(fmt::format("--residuals: {} is an input; name another file", path));
    const auto kind = std::filesystem::is_directory(path) ? nav::FileKind::unknown : nav::identify_file(path);
    if (serves_a_check(kind)) {
      reporter.note(fmt::format("{}: {}", path, name_of(kind)));
      files.push_back({path, kind});
    } else {
      reporter.warn(fmt::format("{}: its content ({}) serves no check, so it is left out", path, name_of(kind)));
    }
  }
  return files;
}

/// But for an SP3's rounding.
bool same_orbit(const Track& a, const Track& b) {
  return std::ranges::equal(a.rows, b.rows, [](const nav::SolutionRow& x, const nav::SolutionRow& y) {
    return std::chrono::abs(x.time - y.time) < Seconds{1e-6} && norm(x.position - y.position) < 1e-3;
  });
}

/// A run writes its orbit as SP3 and as OEM, and the two would seem to confirm each other.
void add_piece(OrbitPiece piece, std::vector<OrbitPiece>& pieces, Reporter& reporter) {
  const auto twin =
      std::ranges::find_if(pieces, [&](const OrbitPiece& other) { return same_orbit(other.track, piece.track); });
  if (twin == pieces.end()) return pieces.push_back(std::move(piece));
  // Only an SP3 says that it is kinematic.
  if (piece.track.kinematic) std::swap(piece, *twin);
  reporter.warn(fmt::format("{} holds the same orbit as {}, so it is left out", piece.file, twin->file));
}

/// In order of their starts.
std::vector<OrbitPiece> read_pieces(std::span<const nav::InputFile> files, const Choice& choice, Reporter& reporter) {
  std::vector<OrbitPiece> pieces;
  for (const nav::InputFile& file : files) {
    if (is_orbit_table(file.kind))
      add_piece({file.path.string(), read_track(file, choice, reporter)}, pieces, reporter);
  }
  if (pieces.empty()) throw UsageError("none of the files is an orbit; add one as SP3, OEM or CPF");
  std::ranges::sort(pieces, {}, [](const OrbitPiece& piece) {
    return std::pair{piece.track.span().first, piece.file};
  });
  return pieces;
}

Json summary_json(const CheckRequest& request, std::span<const nav::InputFile> files, const Json& figures) {
  const LaserRequest& laser = request.laser;
  Json json{{"format_version", summary_version},
            {"version", version()},
            {"command", "check"},
            {"input", {{"files", files_json(files)}}},
            {"settings",
             {{"satellite", or_null(request.choice.satellite)},
              {"trim_s", request.trim_s},
              {"spacecraft", or_null(laser.spacecraft)},
              {"elevation_mask_deg", rounded(laser.limits.elevation_mask_rad / radians_per_degree, 6)},
              {"max_residual_m", or_null(laser.limits.max_residual_m)}}}};
  json.update(figures);
  return json;
}

}  // namespace

void run_check(Arguments arguments, Console& console) {
  CheckRequest request;
  Flags flags("check", "Judges orbits without a reference: by overlaps, kinematic against smooth, and by laser ranges.",
              "perigee check day*/orbit.sp3 kinematic/orbit.sp3 ranges.npt SLRF.snx eccentricities.snx");
  add_flags(flags, request);
  if (!flags.parse(arguments, console)) return;

  if (!request.folder.empty())
    prepare_summary_folder(request.folder, "check", {request.files.begin(), request.files.end()});
  const std::vector<nav::InputFile> files = recognise(request, console);
  const std::vector<OrbitPiece> pieces = read_pieces(files, request.choice, console);
  const auto overlaps = overlaps_of(pieces, Seconds{request.trim_s}, console);
  const auto kinematic = kinematic_differences(pieces, console);
  const auto laser = run_laser_check(request.laser, files, pieces, console);
  if (request.residuals && !laser) throw UsageError("--residuals: there are no laser ranges; add a CRD file");
  if (overlaps.empty() && kinematic.empty() && !laser) {
    throw DataError(
        "there is nothing to hold the orbit against; add an arc that overlaps it, a kinematic orbit, or laser ranges");
  }
  if (request.residuals && laser) write_laser_residuals(*request.residuals, *laser);

  const Json figures{{"overlaps", to_json(overlaps)},
                     {"kinematic", to_json(kinematic)},
                     {"laser", laser ? to_json(*laser) : Json()},
                     {"warnings", console.warnings()}};
  if (!request.folder.empty()) {
    report::Report report{.title = fmt::format("Check of {}", pieces.front().track.name),
                          .worries = console.warnings(),
                          .summary = to_text(summary_json(request, files, figures))};
    nav::write_whole_file(request.folder / "summary.json", report.summary);
    report::add_checks(report, overlaps, kinematic, laser);
    report::write(request.folder, report);
  }

  if (flags.json()) return console.print("{}", to_text(figures));
  print(console, "Overlaps", overlaps, false);
  print(console, "Kinematic less smooth", kinematic, true);
  if (laser) print(console, *laser);
}

}  // namespace perigee::apps
