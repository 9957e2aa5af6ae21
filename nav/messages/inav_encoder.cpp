#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "core/error.hpp"
#include "nav/messages/crc24q.hpp"
#include "nav/messages/galileo_almanac.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/inav_fields.hpp"

namespace perigee::nav {
namespace {

using namespace inav;

// Each in the order of the pages from the start of the week.
constexpr std::array<int, 30> e1b_word_order{2, 4, 6, 7, 8,  0, 0, 0, 0, 0, 1, 3, 5, 0, 0,
                                             2, 4, 6, 9, 10, 0, 0, 0, 0, 0, 1, 3, 5, 0, 0};
constexpr std::array<int, 30> e5b_word_order{1, 3, 5, 7, 8,  0, 0, 0, 0, 0, 2, 4, 6, 0, 0,
                                             1, 3, 5, 9, 10, 0, 0, 0, 0, 0, 2, 4, 6, 0, 0};
constexpr std::array<int, 3> secondary_sync_patterns{0b00000100, 0b00101011, 0b00101111};

constexpr int no_rescue_message = 0x2AAAAA;

void write_system_fields(BitSpan word, int type, GpsTime start, const SystemParameters& parameters) {
  const int galileo_week = start.week() - first_gps_week;
  if (type == 0) {
    word_0_flag.write(word, time_is_valid);
    word_0_week.write(word, galileo_week);
    word_0_time.write(word, start);
  } else if (type == 5) {
    write_fields(ionosphere, word, parameters.nequick.value_or(NeQuick{}));
    word_5_week.write(word, galileo_week);
    word_5_time.write(word, start);
  } else if (type == 6) {
    write_fields(utc, word, parameters.galileo_minus_utc.value_or(TimeOffset{.reference = start}).on_grid(time_step_s));
    write_fields(leap, word, parameters.leap_seconds.value_or(LeapSeconds::unchanging(start)));
    word_6_time.write(word, start);
  } else if (type == 10) {
    whole_ggto.write(word, no_ggto);
    if (parameters.galileo_minus_gps) write_fields(ggto, word, parameters.galileo_minus_gps->on_grid(time_step_s));
  }
}

Bits encode_word(int type, GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                 Almanacs almanacs = {}) {
  Bits word(word_bits);
  word_type.write(word, type);
  GalileoAlmanacs::of_inav().write(type, word, start, ephemeris.satellite, almanacs);
  try {
    if (type >= 1 && type <= 5) write_fields(ephemeris_words.at(type - 1), word, Record::from(ephemeris));
    write_system_fields(word, type, start, parameters);
  } catch (const DataError& error) {
    throw DataError(fmt::format("I/NAV of {}: {}", to_string(ephemeris.satellite), error.what()));
  }
  return word;
}

/// `page` comes with what the signal sends besides the word.
InavPage page_around(const Bits& word, Bits page) {
  const auto odd_part = page.begin() + inav_part_bits;
  even_flags.write(page, nominal_even);
  odd_flags.write(page, nominal_odd);
  std::copy(word.begin(), word.begin() + word_bits_in_even_part, page.begin() + flag_bits);
  std::copy(word.begin() + word_bits_in_even_part, word.end(), odd_part + flag_bits);
  crc.write(page, crc24q(BitView(page).first(bits_before_crc)));
  return {.even = Bits(page.begin(), odd_part), .odd = Bits(odd_part, page.end())};
}

}  // namespace

InavPage encode_inav_page(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                          Almanacs almanacs) {
  if (start.fraction_s() != 0 || start.whole_seconds() % inav_page_s != 1) {
    throw std::invalid_argument("an E1-B page starts at an odd second");
  }
  const auto count = static_cast<std::size_t>(start.seconds_of_week()) / inav_page_s;
  Bits page(2 * inav_part_bits);
  rescue_data.write(page, no_rescue_message);
  secondary_sync.write(page, secondary_sync_patterns.at(count % secondary_sync_patterns.size()));
  const int type = e1b_word_order.at(count % e1b_word_order.size());
  return page_around(encode_word(type, start, ephemeris, parameters, almanacs), std::move(page));
}

InavPage encode_e5b_inav_page(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                              Almanacs almanacs) {
  if (start.fraction_s() != 0 || start.whole_seconds() % inav_page_s != 0) {
    throw std::invalid_argument("an E5b page starts at an even second");
  }
  const auto count = static_cast<std::size_t>(start.seconds_of_week()) / inav_page_s;
  const int type = e5b_word_order.at(count % e5b_word_order.size());
  return page_around(encode_word(type, start, ephemeris, parameters, almanacs), Bits(2 * inav_part_bits));
}

Ephemeris rounded_to_inav(const Ephemeris& ephemeris) {
  Record record{{.satellite = ephemeris.satellite,
                 .transmitted = ephemeris.transmitted,
                 .toe = ephemeris.toe,
                 .toc = ephemeris.toc}};
  for (int type = 1; type <= 5; ++type) {
    read_fields(ephemeris_words.at(type - 1), encode_word(type, ephemeris.toe, ephemeris, {}), record);
  }
  return record.ephemeris();
}

}  // namespace perigee::nav
