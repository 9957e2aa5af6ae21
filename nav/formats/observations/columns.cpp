#include "nav/formats/observations/columns.hpp"

#include <algorithm>
#include <cctype>
#include <optional>

#include "core/carrier.hpp"

namespace perigee::nav {
namespace {

bool is_one_of(char letter, std::string_view letters) { return letters.find(letter) != std::string_view::npos; }

std::optional<ObservationCode> rinex3_code(System system, std::string_view type, double version) {
  if (type.size() != 3) return std::nullopt;
  // The letter goes into the cells of CSV files, which a comma or a quote would break.
  ObservationCode code{type[1], std::isalnum(static_cast<unsigned char>(type[2])) != 0 ? type[2] : '?'};
  // RINEX 3.02 numbered B1I as band 1, which 3.04 gave to B1C. That has no I or Q.
  if (system == System::beidou && code.band == '1' && (version < 3.035 || is_one_of(code.attribute, "IQ"))) {
    code.band = '2';
  }
  return code;
}

ObservationCode civil_code(System system, char band) {
  const bool coarse = band == '1' ? system != System::galileo : band == '2' && system == System::glonass;
  if (coarse) return {band, 'C'};
  return {band, system == System::sbas ? 'I' : 'X'};
}

/// RINEX 2.12 and 2.20 name the civil signals by letters, and keep the digits for the P codes.
std::optional<ObservationCode> lettered_code(System system, char letter) {
  const bool gps_like = system == System::gps || system == System::qzss;
  if (letter == 'A' && system != System::galileo) return ObservationCode{'1', 'C'};
  if (letter == 'B' && gps_like) return ObservationCode{'1', 'X'};
  if (letter == 'C' && gps_like) return ObservationCode{'2', 'X'};
  if (letter == 'D' && system == System::glonass) return ObservationCode{'2', 'C'};
  return std::nullopt;
}

std::optional<ObservationCode> rinex2_code(System system, std::string_view type,
                                           const std::vector<std::string>& types) {
  // RINEX 2 never numbered these systems' bands, and converters disagree.
  if (type.size() != 2 || system == System::beidou || system == System::navic) return std::nullopt;
  const char band = type[1];
  if (is_one_of(band, "ABCD")) return lettered_code(system, band);

  const bool has_p_code = (system == System::gps || system == System::glonass) && is_one_of(band, "12");
  const ObservationCode precise{band, system == System::gps ? 'W' : 'P'};
  if (type[0] == 'P') return has_p_code ? std::optional(precise) : std::nullopt;
  if (type[0] == 'C' || !has_p_code) return civil_code(system, band);

  // The format does not say which code a phase was tracked on. Receivers use C/A on L1 and P on L2 when they can.
  const auto listed = [&](std::string_view other) { return std::ranges::find(types, other) != types.end(); };
  const bool on_p_code = band == '1' ? listed("LA") || (listed("P1") && !listed("C1")) : listed("P2") || !listed("C2");
  return on_p_code ? precise : civil_code(system, band);
}

double divisor_of(const std::string& type, const ScaleFactors& scale_factors) {
  if (scale_factors.contains(type)) return scale_factors.at(type);
  return scale_factors.contains("") ? scale_factors.at("") : 1;
}

}  // namespace

RecordLayout lay_out_record(System system, const std::vector<std::string>& types, const ScaleFactors& scale_factors,
                            double version) {
  std::map<ObservationCode, std::vector<SignalColumns::Column>> by_code;
  for (std::size_t index = 0; index < types.size(); ++index) {
    const std::string& type = types[index];
    const auto code = version < 3 ? rinex2_code(system, type, types) : rinex3_code(system, type, version);
    const char observable = type.front() == 'P' ? 'C' : type.front();
    if (!code || !is_one_of(observable, "CLDS") || !carrier_hz(system, code->band, 0)) continue;
    by_code[*code].push_back({index, observable, divisor_of(type, scale_factors)});
  }
  RecordLayout layout{.column_count = types.size()};
  for (auto& [code, columns] : by_code) layout.signals.push_back({code, std::move(columns)});
  return layout;
}

}  // namespace perigee::nav
