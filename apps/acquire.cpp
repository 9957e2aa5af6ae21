#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/json.hpp"
#include "apps/opening_survey.hpp"
#include "apps/output_folder.hpp"
#include "apps/report/failure.hpp"
#include "apps/report/search_report.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::apps {
namespace {

double offset_ms(const dsp::Detection& d) { return d.period_start.elapsed_s() * 1e3; }

Json detections_json(const std::vector<dsp::Detection>& detections) {
  Json rows = Json::array();
  for (const dsp::Detection& d : detections) {
    rows.push_back({{"signal", dsp::signal_of(d.signal).name},
                    {"prn", d.prn},
                    {"doppler_hz", rounded(d.doppler_hz, 1)},
                    {"code_offset_ms", rounded(offset_ms(d), 7)},
                    {"cn0_dbhz", rounded(d.cn0_dbhz, 1)}});
  }
  return rows;
}

void print(Console& console, const std::vector<dsp::Detection>& detections, bool json) {
  if (json) return console.print("{}", to_text({{"detections", detections_json(detections)}}));
  if (!detections.empty()) console.print("signal    prn  doppler_hz  code_offset_ms  cn0_dbhz\n");
  for (const dsp::Detection& d : detections) {
    console.print("{:<9} {:>3} {:>11.0f} {:>15.6f} {:>9.1f}\n", dsp::signal_of(d.signal).name, d.prn, d.doppler_hz,
                  offset_ms(d), d.cn0_dbhz);
  }
}

}  // namespace

void run_acquire(Arguments arguments, Console& console) {
  SampleRequest request;
  std::filesystem::path folder;
  Flags flags("acquire", "Lists the satellites in the first 0.1 s of a recording.",
              "perigee acquire capture.bin --format ci8 --rate 4M");
  flags.text("-o,--output", "DIR", folder, "A folder for summary.json and report.html");
  request.add_flags(flags);
  if (!flags.parse(arguments, console)) return;

  request.attach(console);
  const sdr::SampleSources sources = request.open(console);
  if (!folder.empty()) prepare_summary_folder(folder, "acquire", request.files());
  const sdr::FrontEnd front_end(sources, request.signals, console);
  const sdr::Survey survey = survey_opening(front_end, request.search, sdr::Depth::census, {}, console);
  print(console, survey.detections, flags.json());
  if (folder.empty()) return require_satellites(survey, front_end, request);

  Json summary = survey_json("acquire", front_end, request);
  summary.update({{"detections", detections_json(survey.detections)}, {"warnings", console.warnings()}});
  report::Report report{.worries = console.warnings(), .summary = to_text(summary)};
  nav::write_whole_file(folder / "summary.json", report.summary);
  report::add_search(report, front_end, survey.detections);
  report::or_failure(
      folder, "acquire", console, [&] { require_satellites(survey, front_end, request); },
      [&](report::Report& failed) { failed = report; });
  report::judge_search(report, survey.detections);
  report::write(folder, report);
}

}  // namespace perigee::apps
