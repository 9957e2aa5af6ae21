#include "nav/formats/observations/file_reader.hpp"

#include <fmt/core.h>

#include <tuple>
#include <utility>

#include "core/carrier.hpp"
#include "nav/formats/observations/compact_body.hpp"
#include "nav/formats/observations/epoch_order.hpp"
#include "nav/formats/observations/plain_body.hpp"
#include "nav/formats/observations/station.hpp"

namespace perigee::nav {
namespace {

// The bits of the loss-of-lock indicator.
constexpr int lock_lost_bit = 1;
constexpr int half_cycle_bit = 2;

std::optional<double>& value_of(Observation& observation, char observable) {
  switch (observable) {
    case 'C': return observation.pseudorange_m;
    case 'L': return observation.phase_cycles;
    case 'D': return observation.doppler_hz;
    default: return observation.cn0_dbhz;
  }
}

}  // namespace

ObservationFileReader::ObservationFileReader(const std::filesystem::path& path, Reporter& reporter)
    : name_(path.string()), reporter_(reporter), lines_(path), parser_(lines_, name_, reporter) {
  if (parser_.compact()) {
    body_ = std::make_unique<CompactBody>(lines_, parser_);
  } else {
    body_ = std::make_unique<PlainBody>(lines_, parser_);
  }
  file_.header = parser_.header();
}

ObservationFile ObservationFileReader::read() && {
  while (lines_.peek()) {
    const EpochLine line = body_->take_epoch_line();
    if (line.flag <= EpochFlag::power_failure) {
      read_epoch(line);
    } else if (line.flag == EpochFlag::slips) {
      skip_slip_records(line);
    } else {
      read_event(line);
    }
  }
  finish();
  return std::move(file_);
}

void ObservationFileReader::read_epoch(const EpochLine& epoch) {
  const GpsTime time = epoch.time(parser_.time_scale());
  if (epoch.flag == EpochFlag::power_failure) power_failures_.push_back(time);
  observations_.clear();
  for (int index = 0; index < epoch.count; ++index) add_observations(body_->take_record(epoch, index));
  order_observations(observations_);
  file_.epochs.push_back({time, observations_});
}

void ObservationFileReader::add_observations(const SatelliteRecord& record) {
  const System system = record.satellite.system;
  if (systems_seen_.insert(system).second) {
    for (const SignalColumns& signal : record.layout.signals) add_codes(file_.header, system, {signal.code});
    if (record.layout.signals.empty()) {
      reporter_.warn(fmt::format("{}: {} is left out, since RINEX {:.2f} gives its observation types no meaning", name_,
                                 system_name(system), file_.header.version));
    }
  }
  for (const SignalColumns& signal : record.layout.signals) {
    Observation observation{.satellite = record.satellite, .code = signal.code};
    bool any_value = false;
    for (const auto& [index, observable, divisor] : signal.columns) {
      const Cell& cell = record.cells[index];
      if (observable == 'L' && (cell.flags & lock_lost_bit) != 0) observation.lock_lost = true;
      if (cell.thousandths == 0) continue;
      any_value = true;
      value_of(observation, observable) = static_cast<double>(cell.thousandths) / (1000 * divisor);
      if (observable != 'L') continue;
      // In RINEX 2 the bit means the opposite of the header's wavelength factor.
      observation.half_cycle_open =
          ((cell.flags & half_cycle_bit) != 0) != parser_.squared(record.satellite, signal.code.band);
    }
    if (!any_value && !observation.lock_lost) continue;
    observation.carrier_hz = carrier_hz(system, signal.code.band).value_or(0);
    observations_.push_back(observation);
  }
}

/// They report slips that the writer has repaired already.
void ObservationFileReader::skip_slip_records(const EpochLine& event) {
  for (int index = 0; index < event.count; ++index) {
    if (parser_.compact()) {
      lines_.take_even_if_blank("an event");
    } else {
      std::ignore = body_->take_record(event, index);
    }
  }
}

void ObservationFileReader::read_event(const EpochLine& event) {
  std::vector<Line> records;
  records.reserve(event.count);
  for (int i = 0; i < event.count; ++i) records.push_back(lines_.take_even_if_blank("an event"));
  const ObservationHeader before = parser_.header();
  parser_.parse(records);
  systems_seen_.clear();

  const ObservationHeader& after = parser_.header();
  if (event.flag == EpochFlag::start_moving) note_movement("the antenna starts to move");
  if (file_.epochs.empty()) {
    file_.header = after;
    return;
  }
  if (const auto change = antenna_change(before, after)) event.line.fail(*change, "split the file at this event");
  if (event.flag == EpochFlag::new_site || !same_marker(before, after)) {
    note_movement(fmt::format("the antenna is set up at '{}'", after.marker));
  }
}

void ObservationFileReader::note_movement(const std::string& what) {
  if (std::exchange(file_.antenna_moves, true)) return;
  const std::string when =
      file_.epochs.empty() ? "before the first epoch" : "after " + to_iso8601(file_.epochs.back().time);
  reporter_.warn(fmt::format("{}: an event says that {} {}, so one static position may not fit", name_, what, when));
}

void ObservationFileReader::finish() {
  const Disorder disorder = order_epochs(file_.epochs);
  if (disorder.late > 0) {
    reporter_.warn(fmt::format("{}: time runs backwards at {} of its epochs; they are sorted", name_, disorder.late));
  }
  if (disorder.repeated > 0) {
    reporter_.warn(
        fmt::format("{}: {} of its epochs repeat a time; each signal's first values count", name_, disorder.repeated));
  }
  settle_lock_flags(file_.epochs, power_failures_);
  if (!file_.epochs.empty()) file_.header.first_time = file_.epochs.front().time;
  fill_glonass_carriers(file_, parser_.header().glonass_channels);
}

}  // namespace perigee::nav
