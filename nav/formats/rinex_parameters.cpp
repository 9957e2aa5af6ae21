#include "nav/formats/rinex_parameters.hpp"

#include <fmt/core.h>

#include <vector>

#include "core/text.hpp"

namespace perigee::nav {
namespace {

using Cells = std::vector<std::optional<double>>;

TimeOffset changed(const TimeOffset& offset, Seconds later, double sign) {
  // Adding zero turns a negative zero into a plain one.
  return {offset.reference + later, sign * offset.a0_s + 0.0, sign * offset.a1 + 0.0, sign * offset.a2_per_s + 0.0};
}

std::optional<SystemParameters> parse_ionosphere(const Line& title, const RinexRecord& record) {
  const auto c = [&](std::size_t cell) { return record.number(cell, "an ionosphere coefficient"); };
  const std::string system = to_lower(title.field(7, 1));
  const std::string message = to_lower(title.field(11, 4));
  if (system == "e") return {{.nequick = NeQuick{c(1), c(2), c(3), record.integer(4, "the disturbance flag")}}};
  if (system == "c" && message == "cnvx")
    return {{.bdgim = Bdgim{c(1), c(2), c(3), c(4), c(5), c(6), c(7), c(8), c(9)}}};
  if (message != "lnav" && message != "cnvx" && message != "d1d2") return std::nullopt;
  // QZSS has a second set, for Japan alone.
  if (system == "j" && (to_lower(title.field(16, 4)) == "japn" || record.integer_or_blank(9, "the region") == 1))
    return std::nullopt;
  for (const KlobucharName& name : klobuchar_names) {
    if (to_lower(name.source.substr(0, 1)) != system) continue;
    SystemParameters parameters;
    parameters.*name.member = Klobuchar{c(1), c(2), c(3), c(4), c(5), c(6), c(7), c(8)};
    return parameters;
  }
  return std::nullopt;
}

std::optional<SystemParameters> parse_time_offset(const RinexRecord& record) {
  const std::string type = to_lower(record.line_of(0).field(25, 4));
  for (const TimeOffsetName& name : time_offset_names) {
    if (to_lower(name.type) != type) continue;
    SystemParameters parameters;
    parameters.*name.member = name.from_rinex(
        {record.epoch(), record.number(5, "A0"), record.number(6, "A1"), record.number_or_blank(7, "A2").value_or(0)});
    return parameters;
  }
  return std::nullopt;
}

std::string format_time_offset(const TimeOffsetName& name, const TimeOffset& offset, GpsTime sent) {
  const TimeOffset own = name.to_rinex(offset);
  std::string epoch = format_rinex_record("", own.reference.calendar(0), {});
  epoch.pop_back();
  const double sent_s = own.reference.seconds_of_week() + (sent - offset.reference).count();
  return fmt::format("> STO {}\n{} {:38}{:18}\n    {:19.12E}{:19.12E}{:19.12E}{:19.12E}\n", name.source, epoch,
                     name.type, name.utc, sent_s, own.a0_s, own.a1, own.a2_per_s);
}

std::string format_ionosphere(std::string_view source, std::string_view subtype, GpsTime sent, const Cells& cells) {
  const Calendar epoch = to_scale(sent, source.front() == 'C' ? TimeScale::beidou : TimeScale::gps, 0);
  return fmt::format("> ION {}{}\n{}", source, subtype, format_rinex_record("", epoch, cells));
}

}  // namespace

TimeOffset TimeOffsetName::to_rinex(const TimeOffset& offset) const {
  return changed(offset, in_beidou_time() ? -gps_minus_beidou : Seconds{0}, sign);
}

TimeOffset TimeOffsetName::from_rinex(const TimeOffset& offset) const {
  return changed(offset, in_beidou_time() ? gps_minus_beidou : Seconds{0}, sign);
}

std::optional<SystemParameters> parse_parameter_record(const Line& title, const RinexRecord& record) {
  const std::string type = to_lower(title.field(3, 3));
  if (type == "ion") return parse_ionosphere(title, record);
  return type == "sto" ? parse_time_offset(record) : std::nullopt;
}

std::string format_parameter_records(const SystemParameters& parameters, GpsTime sent, double version) {
  std::string text;
  for (const TimeOffsetName& name : time_offset_names) {
    if (const auto& offset = parameters.*name.member) text += format_time_offset(name, *offset, sent);
  }
  // Version 4.02 moved the region from the last cell to the title.
  const bool region_in_title = version > 4.015;
  for (const KlobucharName& name : klobuchar_names) {
    const auto& k = parameters.*name.member;
    if (!k) continue;
    Cells cells{k->alpha0, k->alpha1, k->alpha2, k->alpha3, k->beta0, k->beta1, k->beta2, k->beta3};
    if (!region_in_title) cells.emplace_back(0.0);
    text += format_ionosphere(name.source, region_in_title && name.type == "QZS" ? " WIDE" : "", sent, cells);
  }
  if (const auto& n = parameters.nequick)
    text += format_ionosphere("E   IFNV", "", sent, {n->ai0, n->ai1, n->ai2, n->storm_flags});
  if (const auto& b = parameters.bdgim) {
    text += format_ionosphere(
        "C   CNVX", "", sent,
        {b->alpha1, b->alpha2, b->alpha3, b->alpha4, b->alpha5, b->alpha6, b->alpha7, b->alpha8, b->alpha9});
  }
  return text;
}

}  // namespace perigee::nav
