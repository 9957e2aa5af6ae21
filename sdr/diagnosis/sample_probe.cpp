#include "sdr/diagnosis/sample_probe.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "core/statistics.hpp"
#include "core/text.hpp"
#include "dsp/acquisition/acquire.hpp"
#include "dsp/correlation/conditioner.hpp"
#include "sdr/diagnosis/code_period.hpp"

namespace perigee::sdr {
namespace {

using Samples = std::span<const std::complex<float>>;

constexpr double trial_s = 0.016;
constexpr double false_alarm = 1e-9;

const dsp::Signal& gps() { return dsp::signal_of(SignalId::gps_l1ca); }

/// The Dopplers of the GPS satellites among PRN `first` to `last` that show within `reach_hz` of an IF.
std::vector<double> try_setting(Samples samples, double rate_hz, double if_hz, double reach_hz = 37e3, int first = 1,
                                int last = 32) {
  if (rate_hz < gps().min_bandwidth_hz) return {};
  dsp::Baseband baseband(rate_hz, rate_hz, 2 * trial_s);
  dsp::Conditioner(rate_hz, if_hz)
      .process(samples.first(std::min(samples.size(), static_cast<std::size_t>(trial_s * rate_hz))), baseband);
  const dsp::Snapshot snapshot{&baseband, 0, baseband.end()};
  if (snapshot.whole_periods(gps()) == 0) return {};

  std::vector<dsp::SearchTarget> targets;
  for (int prn = first; prn <= last; ++prn) targets.push_back({prn, dsp::DopplerWindow::around(0, reach_hz)});
  std::vector<double> dopplers_hz;
  for (const auto& found : dsp::acquire(snapshot, gps(), targets, dsp::quick_search, false_alarm))
    dopplers_hz.push_back(found.doppler_hz);
  return dopplers_hz;
}

/// The number with the fewest digits within a tolerance.
double roundest(double value, double tolerance) {
  for (double unit = 1e7;; unit /= 10) {
    if (const double rounded = std::round(value / unit) * unit; std::abs(rounded - value) <= tolerance)
      return rounded + 0.0;  // never -0
  }
}

std::optional<std::string> wrong_format(const StreamInfo& stream, const Reopen& reopen) {
  const double if_hz = gps().carrier_hz - stream.center_hz;
  for (const char kind : {'c', 'r'}) {
    if (!reopen || (kind == 'r' && if_hz == 0)) continue;
    for (const char* type : {"i8", "u8", "i16_le", "f32_le", "i16_be", "i4", "i2", "i1"}) {
      const std::string format = kind + std::string(type);
      std::vector<std::complex<float>> samples(static_cast<std::size_t>(trial_s * stream.rate_hz));
      try {
        samples.resize(reopen(format)->read(samples));
      } catch (const std::runtime_error&) {
        continue;  // such as integers that are not numbers when read as floats
      }
      if (format == stream.format || try_setting(samples, stream.rate_hz, if_hz).empty()) continue;
      return fmt::format("the sample format is wrong: satellites appear as {}, not as {}; give --format {}", format,
                         stream.format, format);
    }
  }
  return std::nullopt;
}

/// The rates that the samples' own period suggests, then those of common front ends.
std::vector<double> rates_to_try(Samples samples, double stated_hz) {
  std::vector<double> rates_hz;
  if (const auto period = find_code_period(samples)) {
    for (int multiple = 1; multiple <= 4; ++multiple) {
      const double measured_hz = *period / multiple / gps().period_s();
      rates_hz.push_back(roundest(measured_hz, 40e-6 * measured_hz));
    }
  }
  for (const double mhz :
       {2.0, 2.048, 2.4, 2.5, 2.6, 4.0, 4.092, 4.096, 5.0, 8.0, 8.184, 10.0, 16.0, 16.3676, 16.368, 20.0}) {
    if (std::abs(std::log(mhz * 1e6 / stated_hz)) < 0.3) rates_hz.push_back(std::round(mhz * 1e6));
  }
  std::erase_if(rates_hz, [&](double rate_hz) { return std::abs(rate_hz / stated_hz - 1) < 50e-6; });
  return rates_hz;
}

std::optional<std::string> wrong_rate(Samples samples, const StreamInfo& stream) {
  for (const double rate_hz : rates_to_try(samples, stream.rate_hz)) {
    if (try_setting(samples, rate_hz, gps().carrier_hz - stream.center_hz).empty()) continue;
    return fmt::format("the sample rate is wrong: satellites appear at {}, not at {}; give --rate {:.10g}",
                       format_frequency(rate_hz), format_frequency(stream.rate_hz), rate_hz);
  }
  return std::nullopt;
}

/// Sweeps up to 4 MHz outwards from the middle of the band. Half of the PRNs all but surely hold a satellite in view.
std::optional<double> find_if_hz(Samples samples, const StreamInfo& stream) {
  constexpr double reach_hz = 50e3;
  const double middle_hz = stream.is_real ? stream.rate_hz / 4 : 0;
  const int windows = std::min(static_cast<int>((stream.is_real ? 0.25 : 0.5) * stream.rate_hz / reach_hz), 80);
  for (int first_prn = 1; first_prn <= 16; first_prn += 8) {
    for (int window = 0; window < windows; ++window) {
      const double if_hz = middle_hz + (window % 2 == 0 ? -window : window + 1) * reach_hz;
      const auto some_hz = try_setting(samples, stream.rate_hz, if_hz, reach_hz, first_prn, first_prn + 7);
      if (some_hz.empty()) continue;
      const auto all_hz = try_setting(samples, stream.rate_hz, if_hz + some_hz.front());
      return roundest(if_hz + some_hz.front() + (all_hz.empty() ? 0 : median(all_hz)), 5e3);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> find_wrong_setting(Samples samples, const StreamInfo& stream, const Reopen& reopen) {
  const double stated_if_hz = gps().carrier_hz - stream.center_hz;
  if (auto cause = wrong_rate(samples, stream)) return cause;
  // A setting that shows satellites is not what hides them.
  if (!try_setting(samples, stream.rate_hz, stated_if_hz).empty()) return std::nullopt;
  if (!stream.is_real && !try_setting(samples, stream.rate_hz, -stated_if_hz).empty()) return inverted_spectrum_cause();
  if (auto cause = wrong_format(stream, reopen)) return cause;

  const auto if_hz = find_if_hz(samples, stream);
  if (!if_hz) return std::nullopt;
  return fmt::format(
      "the centre frequency is wrong: satellites appear at an IF of about {}, not {}; give --center {:.10g}",
      format_frequency(*if_hz), format_frequency(stated_if_hz), gps().carrier_hz - *if_hz);
}

std::string inverted_spectrum_cause() {
  return "the spectrum is inverted, as when I and Q are swapped; add --invert-spectrum, or drop it or --lsb-first if "
         "they were given";
}

}  // namespace perigee::sdr
