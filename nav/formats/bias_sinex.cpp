#include "nav/formats/bias_sinex.hpp"

#include <fmt/core.h>

#include "core/carrier.hpp"
#include "core/constants.hpp"
#include "nav/formats/product_fields.hpp"

namespace perigee::nav {
namespace {

struct Observable {
  bool is_phase;
  ObservationCode code;
};

Observable read_observable(const Line& line, std::size_t column) {
  const std::string_view name = line.field(column, 4);
  if (name.size() != 3 || (name[0] != 'C' && name[0] != 'L') || name[1] < '1' || name[1] > '9') {
    line.fail(fmt::format("'{}' in columns {}-{} is not a code or a phase such as C1C", name, column, column + 3));
  }
  return {name[0] == 'L', {name[1], name[2]}};
}

/// Empty for cycles of a carrier that depends on a GLONASS channel, which the file does not give.
std::optional<double> metres_per_unit(const Line& line, System system, char band) {
  const std::string_view unit = line.field(66, 4);
  if (unit == "ns") return speed_of_light_mps * 1e-9;
  if (unit != "cyc") line.fail(fmt::format("the unit is '{}', not ns or cyc", unit));
  const auto frequency_hz = carrier_hz(system, band);
  return frequency_hz ? std::optional(speed_of_light_mps / *frequency_hz) : std::nullopt;
}

void read_bias(const Line& line, TimeScale scale, BiasList& biases) {
  const std::string_view kind = line.field(2, 4);
  if (kind != "OSB" && kind != "DSB" && kind != "ISB") line.fail(fmt::format("'{}' is not a kind of bias", kind));
  if (kind == "ISB" || !line.field(16, 9).empty()) return;
  const auto satellite = read_satellite(line, line.field(12, 3));
  if (!satellite) return;

  const Observable first = read_observable(line, 26);
  const TimeSpan valid = read_sinex_span(line, line.field(36, 14), line.field(51, 14), scale);
  const double value = line.number(71, 21, "the bias");
  Words after(line, 104);
  if (!Words(after).next().empty() && after.number("the slope") != 0) {
    line.fail("biases with a slope are not supported", "use a product with constant biases");
  }
  const auto unit_m = metres_per_unit(line, satellite->system, first.code.band);
  if (!unit_m) return;

  if (kind == "OSB") {
    (first.is_phase ? biases.phase : biases.code).push_back({*satellite, first.code, valid, value * *unit_m});
  } else if (const Observable second = read_observable(line, 31); !first.is_phase && !second.is_phase) {
    biases.differential.push_back({*satellite, first.code, second.code, valid, value * *unit_m});
  }
}

}  // namespace

BiasList read_bias_sinex(const std::filesystem::path& path) {
  LineReader lines(path);
  const Line first = lines.take("the header");
  if (!first.text().starts_with("%=BIA")) {
    first.fail("this is not the first line of a Bias-SINEX file", "check that it is the right file");
  }
  if (first.field(7, 1) != "1") first.fail("only version 1 of Bias-SINEX is read", "get a newer issue of the product");

  BiasList biases;
  TimeScale scale = TimeScale::gps;
  std::string_view block;
  while (true) {
    const Line line = lines.take("its blocks, before %=ENDBIA");
    const char mark = line.text().front();
    Words words(line);
    if (line.text().starts_with("%=ENDBIA")) return biases;
    if (mark == '*') continue;
    if (mark == '+' || mark == '-') {
      block = words.next();
    } else if (block == "+BIAS/SOLUTION") {
      read_bias(line, scale, biases);
    } else if (block == "+BIAS/DESCRIPTION") {
      const std::string_view keyword = words.next();
      if (keyword == "TIME_SYSTEM") scale = read_time_scale(line, words.next());
      if (keyword == "APC_MODEL") biases.antenna_model = words.next();
    }
  }
}

}  // namespace perigee::nav
