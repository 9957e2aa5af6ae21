#include "dsp/signal_table.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "dsp/codes/galileo.hpp"
#include "dsp/codes/gps.hpp"

namespace perigee::dsp {
namespace {

/// IS-GPS-200.
Signal gps_l1ca() {
  return {.id = SignalId::gps_l1ca,
          .name = "gps-l1ca",
          .system = System::gps,
          .observation_code = {'1', 'C'},
          .carrier_hz = l1_carrier_hz,
          .min_bandwidth_hz = 1.0e6,
          .chip_rate_hz = 1.023e6,
          .code_length = 1023,
          .last_prn = 32,
          .bystander_prns = {{120, 158}, {183, 202}},  // SBAS and QZSS

          .message = MessageId::lnav,
          .periods_per_symbol = 20,
          .data = {.primary_code = gps_ca_code}};
}

/// Galileo OS SIS ICD: CBOC(6,1,1/11).
Signal galileo_e1() {
  const double alpha = std::sqrt(10.0 / 11);
  const double beta = std::sqrt(1.0 / 11);
  const double half_power = std::sqrt(0.5);
  return {.id = SignalId::gal_e1,
          .name = "gal-e1",
          .system = System::galileo,
          .observation_code = {'1', 'C'},
          .carrier_hz = l1_carrier_hz,
          .min_bandwidth_hz = 2.4e6,
          .chip_rate_hz = 1.023e6,
          .code_length = 4092,
          .last_prn = 36,
          .message = MessageId::inav,
          .periods_per_symbol = 1,
          .data = {.primary_code = galileo_e1b_code, .subcarriers = {{2, alpha}, {12, beta}}, .amplitude = half_power},
          .pilot = Component{.primary_code = galileo_e1c_code,
                             .secondary_code = bits_from_text("0011100000001010110110010"),
                             .subcarriers = {{2, alpha}, {12, -beta}},
                             .amplitude = -half_power}};
}

}  // namespace

std::span<const Signal> signal_table() {
  static const std::vector<Signal> table{gps_l1ca(), galileo_e1()};  // in the order of `SignalId`
  return table;
}

const Signal& signal_of(SignalId id) { return signal_table()[static_cast<std::size_t>(id)]; }

const Signal& signal_named(std::string_view name) {
  const std::string wanted = to_lower(trim(name));
  std::string known;
  for (const Signal& signal : signal_table()) {
    if (signal.name == wanted) return signal;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", signal.name);
  }
  throw UsageError(fmt::format("there is no signal '{}'; choose from {}", name, known));
}

}  // namespace perigee::dsp
