#include "tests/system/symbol_link.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/constants.hpp"
#include "core/time_scale.hpp"

namespace perigee::test {
namespace {

double sqrt_a_of(SatelliteId satellite) {
  switch (satellite.system) {
    case System::gps: return 5153.7;
    case System::galileo: return 5440.6;
    case System::glonass: return 5050.5;
    case System::beidou: return nav::is_beidou_geo(satellite) ? 6493.3 : 5282.6;
    default: return 6493.3;
  }
}

double inclination_of(SatelliteId satellite) {
  if (satellite.system == System::qzss) return satellite.number <= 6 ? 0.75 : 0.001;
  if (nav::is_beidou_geo(satellite)) return 0.09;
  return satellite.system == System::glonass ? 1.13 : 0.96;
}

nav::Ephemeris elements(SatelliteId satellite, GpsTime toe, GpsTime transmitted) {
  using enum nav::EphemerisKind;
  const System system = satellite.system;
  const int n = satellite.number;
  const int issue = static_cast<int>(toe.whole_seconds() / 600 % 31);
  return {.satellite = satellite,
          .kind = system == System::galileo ? inav : (system == System::beidou ? d1_d2 : lnav),
          .issue = issue,
          .transmitted = transmitted,
          .toe = toe,
          .sqrt_a = sqrt_a_of(satellite),
          .eccentricity = system == System::qzss && n <= 6 ? 0.075 : 0.0001 * n,
          .inclination_rad = inclination_of(satellite),
          .inclination_rate_radps = -2.1e-10,
          .node_rad = std::remainder(n * two_pi / 6 + 0.1, two_pi),
          .node_rate_radps = -8.1e-9,
          .perigee_rad = 0.7,
          .mean_anomaly_rad = std::remainder(1.5 * n + issue, two_pi),
          .mean_motion_offset_radps = 4.4e-9,
          .cuc_rad = -2.9e-6,
          .cus_rad = 9.1e-6,
          .crc_m = 186.5,
          .crs_m = -55.8,
          .cic_rad = -1.4e-7,
          .cis_rad = 6.3e-8,
          .toc = toe,
          .af0_s = 1e-5 * (n - issue),
          .af1 = -1.3e-11,
          .clock_issue = issue,
          .tgd_s = -5e-9};
}

}  // namespace

void PrintTo(const Sender& sender, std::ostream* out) {
  std::string name(sender.signal->name);
  std::ranges::replace(name, '-', '_');
  *out << name << '_' << to_string(sender.satellite);
}

Sender sender_of(SignalId id, int prn) {
  const dsp::Signal& row = dsp::signal_of(id, prn);
  return {&row, prn, row.has_channels() ? SatelliteId{System::glonass, 6} : row.satellite(prn)};
}

std::vector<Sender> every_sender() {
  std::vector<Sender> senders{sender_of(SignalId::bds_b1i, 3)};
  for (const dsp::Signal& row : dsp::signal_table())
    senders.push_back(sender_of(row.id, row.prns.first + (row.system == System::beidou ? 10 : 3)));
  return senders;
}

void add_orbit(nav::BroadcastStore& store, SatelliteId satellite, GpsTime toe, GpsTime transmitted) {
  const double mark = static_cast<double>(toe.whole_seconds() % 7919);
  if (satellite.system == System::sbas) {
    store.add(nav::as_broadcast(nav::SbasEphemeris{.satellite = satellite,
                                                   .transmitted = transmitted,
                                                   .toe = toe,
                                                   .position = {24'170'940.2, 34'539'890.4, 34'956 + mark},
                                                   .velocity = {-2.0056, -0.67, -0.632},
                                                   .accuracy_m = 4}));
  } else if (satellite.system == System::glonass) {
    const nav::SatelliteState state = elements(satellite, toe, transmitted).state(toe);
    const nav::GlonassEphemeris vector{.satellite = satellite,
                                       .channel = satellite.number % 14 - 10 + (satellite.number % 14 < 3 ? 14 : 0),
                                       .transmitted = transmitted,
                                       .toe = toe,
                                       .position = state.position,
                                       .velocity = state.velocity,
                                       .clock_offset_s = state.clock_offset_s};
    store.add(nav::as_broadcast(vector, nav::GlonassMessage::fdma));
  } else {
    const nav::Ephemeris made =
        elements(satellite, toe + (satellite.system == System::beidou ? gps_minus_beidou : Seconds{}), transmitted);
    store.add(nav::as_broadcast(made, made.kind));
  }
}

std::vector<HeardFrame> listen(const Sender& sender, const nav::BroadcastStore& on_air, const Link& link) {
  const dsp::Signal& row = *sender.signal;
  const std::int64_t per_second = std::llround(1 / row.symbol_s());
  const std::int64_t first =
      link.start.whole_seconds() * per_second + std::llround(link.start.fraction_s() / row.symbol_s());
  const auto time_of = [&](std::int64_t period) {
    const std::int64_t index = first + period / row.periods_per_symbol;
    return GpsTime{} + Seconds{index / per_second} + Seconds{static_cast<double>(index % per_second) * row.symbol_s()};
  };
  constexpr std::int64_t overlay_symbols = 1800;
  const std::int64_t overlay_start = row.system == System::beidou ? 14 * per_second : 0;

  sim::SymbolStream stream(row, sender.satellite, on_air);
  sdr::FrameSync sync(row);
  const bool knows_only_channel = row.has_channels();
  const auto decoder = nav::make_decoder(
      row.message, knows_only_channel ? SatelliteId{System::glonass, 0} : sender.satellite, sender.prn);
  std::mt19937 random(link.seed);
  std::normal_distribution<float> noise;
  std::vector<HeardFrame> heard;
  for (std::int64_t i = 0; i < std::llround(link.duration_s / row.symbol_s()); ++i) {
    const double sent = (link.inverted ? -link.amplitude : link.amplitude) * sign_of_bit(stream.at(first + i));
    const dsp::Symbol symbol{.end_period = (i + 1) * row.periods_per_symbol,
                             .value = 37 * (static_cast<float>(sent) + noise(random)),
                             .arc = 1,
                             .ends_pattern = (first + i + 1 - overlay_start) % overlay_symbols == 0};
    if (const auto frame = sync.add(symbol)) {
      heard.push_back({*frame, decoder->decode(frame->checked, link.start), time_of(frame->first_period),
                       time_of(symbol.end_period)});
    }
  }
  return heard;
}

nav::BroadcastStore store_of(const std::vector<HeardFrame>& heard) {
  nav::BroadcastStore store;
  for (const HeardFrame& each : heard) {
    if (each.decoded.ephemeris) store.add(*each.decoded.ephemeris);
    if (each.decoded.glonass_ephemeris) store.add(*each.decoded.glonass_ephemeris);
    if (each.decoded.sbas_ephemeris) store.add(*each.decoded.sbas_ephemeris);
    for (const nav::Almanac& almanac : each.decoded.almanacs) store.add(almanac);
  }
  return store;
}

}  // namespace perigee::test
