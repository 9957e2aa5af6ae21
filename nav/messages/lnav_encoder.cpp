#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "core/error.hpp"
#include "nav/messages/almanac_source.hpp"
#include "nav/messages/lnav.hpp"
#include "nav/messages/lnav_fields.hpp"
#include "nav/messages/lnav_parity.hpp"

namespace perigee::nav {
namespace {

using namespace lnav;

constexpr int pages = 25;
constexpr int ionosphere_page = 18;

void write_ephemeris(BitSpan subframe, int id, const Ephemeris& ephemeris) {
  try {
    write_fields(ephemeris_subframes.at(id - 1), subframe, Record::from(ephemeris));
  } catch (const DataError& error) {
    throw DataError(fmt::format("LNAV of {}: {}", to_string(ephemeris.satellite), error.what()));
  }
}

void write_ionosphere_page(BitSpan subframe, GpsTime now, const Klobuchar& klobuchar,
                           const std::optional<TimeOffset>& minus_utc, const SystemParameters& parameters) {
  page_id.write(subframe, ionosphere_page_id);
  try {
    write_fields(ionosphere, subframe, klobuchar);
    write_fields(utc, subframe, minus_utc.value_or(TimeOffset{.reference = now}).on_grid(utc_step_s));
    write_fields(leap, subframe, parameters.leap_seconds.value_or(LeapSeconds::unchanging(now)));
  } catch (const DataError& error) {
    throw DataError(fmt::format("LNAV page {}: {}", ionosphere_page, error.what()));
  }
}

/// The almanac of "satellite 0": ones and zeros in turn.
void write_dummy_page(BitSpan subframe) {
  for (std::size_t i = page_id.place[0] - 1 + page_id.length(); i < subframe.size(); i += 2) subframe[i] = 1;
}

void write_epoch_page(BitSpan subframe, const AlmanacSource& source) {
  page_id.write(subframe, almanac_epoch_page_id);
  write_fields(almanac_epoch, subframe, source.epoch());
  for (int i = 0; i < pages - 1; ++i) {
    const auto record = source.record(i + 1);
    Field{"health", {91 + i / 4 * 30 + i % 4 * 6, 6}}.write(subframe, record && record->health_bits == 0 ? 0 : 63);
  }
}

/// False if the page has nothing to say. `frame` counts from the start of the week.
bool write_almanac_page(BitSpan subframe, int id, int frame, GpsTime now, System system, Almanacs almanacs) {
  constexpr std::array pages_beyond_24{2, 3, 4, 5, 7, 8, 9, 10};
  if (almanacs.empty()) return false;
  const AlmanacSource source(almanacs, system, now, toa_step_s, 0xFF);
  const auto write = [&](int number) { return source.write({{{almanac}}}, subframe, number); };
  if (system == System::qzss) return id == 5 && write(source.number_in_turn(frame));
  const int page = frame % pages + 1;
  if (id == 4) {
    const auto index = static_cast<int>(std::ranges::find(pages_beyond_24, page) - pages_beyond_24.begin());
    return index < std::ssize(pages_beyond_24) && write(pages + index);
  }
  if (page < pages) return write(page);
  write_epoch_page(subframe, source);
  return true;
}

}  // namespace

Bits encode_lnav_subframe(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                          Almanacs almanacs) {
  if (start.fraction_s() != 0 || start.whole_seconds() % lnav_subframe_s != 0) {
    throw std::invalid_argument("an LNAV subframe starts at a multiple of 6 s");
  }
  const int count = static_cast<int>(start.seconds_of_week()) / lnav_subframe_s;
  const int id = count % subframes_per_frame + 1;
  const int frame = count / subframes_per_frame;
  const bool qzss = ephemeris.satellite.system == System::qzss;
  const bool ionosphere_due = id == 4 && (qzss ? frame % 2 == 1 : frame % pages + 1 == ionosphere_page);
  const std::optional<Klobuchar>& klobuchar = qzss ? parameters.qzss_klobuchar : parameters.klobuchar;

  Bits subframe(lnav_subframe_bits);
  preamble.write(subframe, preamble_bits);
  next_start.write(subframe, start + Seconds{lnav_subframe_s});
  subframe_id.write(subframe, id);
  if (id == 1) week_number.write(subframe, start);
  if (id >= 4) data_id.write(subframe, qzss ? qzss_data_id : gps_data_id);

  if (id <= 3) {
    write_ephemeris(subframe, id, ephemeris);
  } else if (ionosphere_due && klobuchar) {
    write_ionosphere_page(subframe, start, *klobuchar, qzss ? parameters.qzss_minus_utc : parameters.gps_minus_utc,
                          parameters);
  } else if (!write_almanac_page(subframe, id, frame, start, ephemeris.satellite.system, almanacs)) {
    write_dummy_page(subframe);
  }
  return add_lnav_parity(subframe);
}

Ephemeris rounded_to_lnav(const Ephemeris& ephemeris) {
  Record record{{.satellite = ephemeris.satellite,
                 .transmitted = ephemeris.transmitted,
                 .toe = ephemeris.toe,
                 .toc = ephemeris.toc}};
  Bits subframe(lnav_subframe_bits);
  for (int id = 1; id <= 3; ++id) {
    write_ephemeris(subframe, id, ephemeris);
    read_fields(ephemeris_subframes.at(id - 1), subframe, record);
  }
  return record.ephemeris();
}

}  // namespace perigee::nav
