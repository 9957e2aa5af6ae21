#include "apps/report/reception_log.hpp"

#include <fmt/core.h>

#include <utility>

#include "apps/report/samples.hpp"
#include "apps/report/words.hpp"
#include "core/constants.hpp"

namespace perigee::apps::report {
namespace {

/// Of the latest sums, which a pull-in that has just ended does not reach into.
double phase_error_deg(std::span<const std::complex<float>> prompts) {
  constexpr std::size_t latest = 25;
  double in_phase = 0;
  double quadrature = 0;
  for (const std::complex<float> prompt : prompts.last(std::min(latest, prompts.size()))) {
    in_phase += prompt.real() * prompt.real();
    quadrature += prompt.imag() * prompt.imag();
  }
  return std::atan2(std::sqrt(quadrature), std::sqrt(in_phase)) / radians_per_degree;
}

std::vector<Line> rms_lines(const std::map<SignalId, Bins>& errors) {
  std::vector<Line> lines;
  lines.reserve(errors.size());
  for (const auto& [signal, bins] : errors)
    lines.push_back({std::string(dsp::signal_of(signal).name), bins.points(&Tally::rms)});
  return lines;
}

}  // namespace

void ReceptionLog::take(const sdr::FrontEnd& front_end, const sdr::ReceiverStatus& status) {
  take_spectra(front_end, status);
  elapsed_s_ = status.elapsed_s;
  if (status.time && !start_) start_ = *status.time - Seconds{elapsed_s_};
  double locked = 0;
  for (const sdr::ChannelStatus& now : status.channels) {
    Channel& channel = channels_[{now.signal, now.prn}];
    if (channel.name.empty()) channel.name = fmt::format("{} {}", dsp::signal_of(now.signal).name, now.prn);
    if (now.cn0_dbhz > 0) channel.cn0_dbhz.add(elapsed_s_, now.cn0_dbhz);
    if (now.satellite && now.azimuth_rad) sky_.add(elapsed_s_, *now.satellite, {*now.azimuth_rad, *now.elevation_rad});
    if (!now.phase_locked) continue;
    ++locked;
    phase_errors_deg_.try_emplace(now.signal, 1).first->second.add(elapsed_s_, phase_error_deg(now.prompts));
  }
  tracked_.add(elapsed_s_, static_cast<double>(status.channels.size()));
  locked_.add(elapsed_s_, locked);
}

void ReceptionLog::take_spectra(const sdr::FrontEnd& front_end, const sdr::ReceiverStatus& status) {
  for (std::size_t i = 0; i < status.bands.size(); ++i) {
    const sdr::Band& band = front_end.bands()[i];
    const std::vector<float>& levels_db = status.bands[i].spectrum_db;
    if (i == spectra_.size()) {
      spectra_.push_back({spectrum_frame(band.info()), histogram(band.opening(), band.info()), status.bands[i],
                          std::vector<Tally>(levels_db.size())});
    }
    for (std::size_t bin = 0; bin < levels_db.size(); ++bin) spectra_[i].levels_db[bin].add(levels_db[bin]);
  }
}

void ReceptionLog::take(const sdr::EpochReport& epoch) {
  const GpsTime time = epoch.observations.time;
  epochs_ = {epochs_ ? epochs_->first : time, time};
  take_code_errors(epoch.observations);
  if (!epoch.solution) return;
  if (!positions_) {
    positions_.emplace(*epoch.solution, interval_);
    quality_.emplace(epoch.solution->time, interval_, positions_->in_orbit());
  }
  positions_->add(*epoch.solution);
  quality_->add(*epoch.solution);
  last_row_ = epoch.solution;
}

// The carrier is all but exact, so what the code does against it is the code loop's error.
void ReceptionLog::take_code_errors(const ObservationEpoch& epoch) {
  for (const Observation& one : epoch.observations) {
    if (!one.pseudorange_m || !one.phase_cycles || one.half_cycle_open) continue;
    const double now_m = *one.pseudorange_m - *one.phase_cycles * speed_of_light_mps / one.carrier_hz;
    const auto [then, before_m] = std::exchange(code_less_carrier_m_[{one.satellite, one.code}], {epoch.time, now_m});
    const auto signal = std::ranges::find_if(signals_, [&](const dsp::Signal* row) {
      return row->system == one.satellite.system && row->observation_code == one.code;
    });
    if (one.lock_lost || epoch.time - then > 1.5 * interval_ || signal == signals_.end()) continue;
    code_errors_m_.try_emplace((*signal)->id, std::max(interval_.count(), 1.0))
        .first->second.add((epoch.time - epochs_->first).count(), now_m - before_m);
  }
}

Section ReceptionLog::samples() const {
  Section section{"Samples"};
  for (const auto& [frame, levels, first, levels_db] : spectra_) {
    Plot plot = frame;
    plot.heading.note += " Over the whole run, before any notch.";
    plot.lines = {{.name = "greatest", .colour = "muted"}, {.name = "mean", .colour = "accent"}};
    for (std::size_t bin = 0; bin < levels_db.size(); ++bin) {
      const double frequency_mhz = (first.first_hz + static_cast<double>(bin) * first.step_hz) / 1e6;
      plot.lines[0].points.push_back({frequency_mhz, levels_db[bin].high()});
      plot.lines[1].points.push_back({frequency_mhz, levels_db[bin].mean()});
    }
    section.cards.insert(section.cards.end(), {plot, levels});
  }
  return section;
}

Section ReceptionLog::signals(bool dated) const {
  if (channels_.empty()) return {};
  const Axis elapsed = dated && start_ ? time_axis({*start_, *start_ + Seconds{elapsed_s_}})
                                       : Axis{"into the samples", "s", 2, false, {{0, elapsed_s_}}};
  Grid strengths{{"C/N₀", Width::most, "By signal and PRN."}, elapsed, {}, {.unit = "dB-Hz", .decimals = 1}};
  strengths.z.range = {25, 55};
  std::vector<std::pair<std::string, Bins>> rows;
  for (const auto& [key, channel] : channels_) {
    if (!channel.cn0_dbhz.tallies().empty()) rows.emplace_back(channel.name, channel.cn0_dbhz);
  }
  fill_rows(strengths, std::move(rows), &Tally::mean);

  Section section{"Signals", {std::move(strengths), sky_.card(Width::third)}};
  section.cards.emplace_back(Plot{{"Channels", Width::third},
                                  elapsed,
                                  {.decimals = 0},
                                  {{"tracking", tracked_.points(), Style::steps, "muted"},
                                   {"in phase lock", locked_.points(), Style::steps, "accent"}}});
  section.cards.emplace_back(
      Plot{{"Phase loop errors", Width::third, "Of single sums while in lock, over all satellites."},
           elapsed,
           {.label = "RMS", .unit = "°", .decimals = 2},
           rms_lines(phase_errors_deg_)});
  if (!epochs_) return section;
  section.cards.emplace_back(
      Plot{{"Code loop errors", Width::third, "The change of code less carrier from one epoch to the next."},
           time_axis(*epochs_),
           {.label = "RMS", .unit = "m"},
           rms_lines(code_errors_m_)});
  return section;
}

Section ReceptionLog::positions() const {
  if (!positions_) return {};
  Section section{"Positions"};
  positions_->add_cards(section);
  section.cards.insert(section.cards.end(), {quality_->sigmas(Width::half), quality_->satellites(Width::half)});
  if (positions_->has_several_statuses()) section.cards.emplace_back(quality_->status());
  return section;
}

}  // namespace perigee::apps::report
