#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/json.hpp"
#include "apps/opening_survey.hpp"

namespace perigee::apps {
namespace {

void print(Console& console, const std::vector<dsp::Detection>& detections, bool json) {
  const auto offset_ms = [](const dsp::Detection& d) { return d.period_start.elapsed_s() * 1e3; };
  if (json) {
    Json rows = Json::array();
    for (const dsp::Detection& d : detections) {
      rows.push_back({{"signal", dsp::signal_of(d.signal).name},
                      {"prn", d.prn},
                      {"doppler_hz", rounded(d.doppler_hz, 1)},
                      {"code_offset_ms", rounded(offset_ms(d), 7)},
                      {"cn0_dbhz", rounded(d.cn0_dbhz, 1)}});
    }
    return console.print("{}", to_text({{"detections", rows}}));
  }
  if (!detections.empty()) console.print("signal    prn  doppler_hz  code_offset_ms  cn0_dbhz\n");
  for (const dsp::Detection& d : detections) {
    console.print("{:<9} {:>3} {:>11.0f} {:>15.6f} {:>9.1f}\n", dsp::signal_of(d.signal).name, d.prn, d.doppler_hz,
                  offset_ms(d), d.cn0_dbhz);
  }
}

}  // namespace

void run_acquire(Arguments arguments, Console& console) {
  SampleRequest request;
  Flags flags("acquire", "Lists the satellites in the first 0.1 s of a recording.",
              "perigee acquire capture.bin --format ci8 --rate 4M");
  request.add_flags(flags);
  if (!flags.parse(arguments, console)) return;

  request.attach(console);
  const sdr::SampleSources sources = request.open(console);
  const sdr::FrontEnd front_end(sources, request.signals, console);
  const sdr::Survey survey = survey_opening(front_end, request.search, sdr::Depth::census, {}, console);
  print(console, survey.detections, flags.json());
  require_satellites(survey, front_end, request);
}

}  // namespace perigee::apps
