#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/reception_summary.hpp"
#include "apps/time_and_place.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "sdr/input/recorder.hpp"

namespace perigee::apps {
namespace {

double to_interval_s(const std::string& text) {
  const double interval_s = parse_number(text).value_or(0);
  const double count = std::max(interval_s, 1 / interval_s);
  if (interval_s >= 0.01 && interval_s <= 3600 && std::abs(count - std::round(count)) < 1e-9) return interval_s;
  throw UsageError(fmt::format("'{}' will not do; give whole seconds, or a whole fraction of one down to 0.01", text));
}

double to_rinex_version(const std::string& text) {
  const double version = parse_number(text).value_or(0);
  if (version == 3 || version == 3.05) return 3.05;
  if (version == 4) return 4;
  throw UsageError(fmt::format("'{}' will not do; give 3.05 or 4", text));
}

void add_flags(Flags& flags, ReceiveRequest& request) {
  flags.text("-o,--output", "DIR", request.folder, "The folder for the results, which a live source can do without");
  flags.value("--rinex-version", "V", "Of the RINEX files: 3.05 (default) or 4",
              [&](const std::string& text) { request.rinex_version = to_rinex_version(text); });
  flags.toggle("--record", request.record, "Also save the samples of a radio, a network stream or a pipe, as SigMF");
  flags.choice("--rotate", {"hour", "day"}, "Begin new RINEX files this often",
               [&](std::size_t i) { request.rotation = std::chrono::hours{i == 0 ? 1 : 24}; });
  request.input.add_flags(flags);

  flags.group("Interference");
  flags.toggle("--no-notch", request.no_notch, "Leave narrow-band interference in the samples");
  flags.toggle("--no-blanking", request.no_blanking, "Leave pulses in the samples");

  flags.group("Warm start");
  flags.value("--date", "DATE", "When the recording began, in UTC: 2020-06-25 or 2020-06-25T12:11:34",
              [&](const std::string& text) { request.date = to_date(text); });
  flags.text("--nav", "FILE", request.navigation_file,
             "A RINEX navigation file, to fix without waiting for ephemerides");
  flags.value("--near", "LAT,LON", "A rough position, to search only the satellites in view",
              [&](const std::string& text) { request.rough_position = to_site(text); });
  flags.text("--state", "FILE", request.state_file,
             "Keeps almanac, place and clock error between runs (live default: DIR/receiver-state.json)");

  flags.group("Measurements");
  flags.value("--interval", "S", "Between epochs (default 1)",
              [&](const std::string& text) { request.interval_s = to_interval_s(text); });
  flags.frequency("--pll-bandwidth", request.pll_bandwidth_hz, 2, 50,
                  "Fixes that of the phase loop (default 12 to 18 by dynamics, less if weak)");
  flags.frequency("--dll-bandwidth", request.dll_bandwidth_hz, 0.02, 5,
                  "Fixes that of the code loop (default 0.25, less if weak)");
  flags.toggle("--double-delta", request.double_delta,
               "A code discriminator that rejects most multipath in a wide band");
  flags.number("--elevation-mask", "DEG", request.elevation_mask_deg, 0, 80, "For positions on the ground (default 5)");
  request.corrections.add_flags(flags);
  request.outlets.add_flags(flags);
}

}  // namespace

void run_receive(Arguments arguments, Console& console) {
  ReceiveRequest request;
  Flags flags("receive", "Turns a recording, a radio's samples or a stream into RINEX observations and positions.",
              "perigee receive capture.bin --format ci8 --rate 4M -o results");
  add_flags(flags, request);
  if (!flags.parse(arguments, console)) return;

  console.finish_when_stopped();
  request.input.attach(console);
  if (request.record) request.input.options.recorder = std::make_shared<sdr::Recorder>();
  const Reception reception = receive_into_folder(request, console);
  if (request.outlets.takes_standard_output()) console.spare_standard_output();
  console.print("{}", flags.json() ? reception.json : summary_text(reception));
  if (reception.cut_short()) console.pass_on_stop();
  reception.require_success();
}

}  // namespace perigee::apps
