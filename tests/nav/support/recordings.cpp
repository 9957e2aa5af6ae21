#include "tests/nav/support/recordings.hpp"

#include <cstring>
#include <sstream>

#include "core/constants.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav::fixture {
namespace {

std::filesystem::path navbits(std::string_view name) { return test::data_file("data/navbits") / name; }

/// Loggers put 30 bits in 32, and invert a whole word where the satellite inverted its data.
Bits lnav_as_sent(const Bits& logged) {
  Bits sent;
  for (std::size_t word = 0; word < 10; ++word) {
    const std::uint8_t flip = sent.empty() ? 0 : sent.back();
    for (std::size_t i = 2; i < 32; ++i) sent.push_back(logged.at(32 * word + i) ^ flip);
  }
  return sent;
}

Bits inav_page(const Bits& logged, std::size_t even_at, std::size_t odd_at) {
  Bits page;
  for (const std::size_t start : {even_at, odd_at}) {
    for (std::size_t i = 0; i < 114; ++i) page.push_back(logged.at(start + i));
  }
  return page;
}

Bits bits_of_little_endian_words(std::string_view bytes) {
  Bits bits;
  for (std::size_t i = 0; i < 8 * bytes.size(); ++i) bits.push_back((bytes[i / 8 ^ 3] >> (7 - i % 8)) & 1);
  return bits;
}

}  // namespace

std::vector<RecordedFrame> ubx_frames(std::string_view name) {
  constexpr std::string_view sfrbx = "\xB5\x62\x02\x13";
  const std::string log = test::read_file(navbits(name));
  std::vector<RecordedFrame> frames;
  for (auto at = log.find(sfrbx); at != std::string::npos && at + 56 <= log.size(); at = log.find(sfrbx, at + 1)) {
    const std::string_view payload = std::string_view(log).substr(at + 6);
    const char gnss = payload[0];
    const char signal = payload[2];
    const Bits bits = bits_of_little_endian_words(payload.substr(8, 40));
    if (gnss == 0 && signal == 0) frames.push_back({{System::gps, payload[1]}, lnav_as_sent(bits)});
    if (gnss == 2 && (signal == 1 || signal == 5))
      frames.push_back({{System::galileo, payload[1]}, inav_page(bits, 0, 128)});
  }
  return frames;
}

std::vector<RecordedFrame> text_log_frames(std::string_view name, System system) {
  std::istringstream log(test::read_file(navbits(name)));
  std::vector<RecordedFrame> frames;
  int end_s = 0;
  int prn = 0;
  for (std::string skipped, hex; log >> skipped >> end_s >> prn >> skipped >> skipped >> hex;) {
    const Bits bits = bits_from_hex(hex);
    if (system == System::gps) frames.push_back({{system, prn}, lnav_as_sent(bits), end_s - 6});
    if (system == System::galileo) frames.push_back({{system, prn}, inav_page(bits, 0, 120), end_s - 2});
  }
  return frames;
}

std::vector<RecordedFrame> osnma_frames() {
  constexpr int wednesday_05_00_01_s = 3 * 86'400 + 5 * 3600 + 1;
  std::vector<RecordedFrame> frames;
  for (const auto& row : test::read_csv(navbits("osnma/16_AUG_2023_GST_05_00_01.csv"))) {
    const Bits bits = bits_from_hex(row.at("NavBitsHEX"));
    for (int page = 0; page < std::ssize(bits) / 240; ++page) {
      frames.push_back({{System::galileo, std::stoi(row.at("SVID"))},
                        inav_page(bits, 240 * page, 240 * page + 120),
                        wednesday_05_00_01_s + 2 * page});
    }
  }
  return frames;
}

std::map<long, ReportedFix> ubx_fixes(std::string_view name) {
  constexpr std::string_view nav_pvt = "\xB5\x62\x01\x07";
  const std::string log = test::read_file(navbits(name));
  std::map<long, ReportedFix> fixes;
  for (auto at = log.find(nav_pvt); at != std::string::npos && at + 98 <= log.size(); at = log.find(nav_pvt, at + 1)) {
    const auto thousandths = [&](std::size_t offset) {
      std::int32_t value = 0;
      std::memcpy(&value, &log[at + 6 + offset], sizeof value);
      return value / 1e3;
    };
    const auto angle_rad = [&](std::size_t offset) { return thousandths(offset) / 1e4 * radians_per_degree; };
    fixes[std::lround(thousandths(0))] = {{angle_rad(28), angle_rad(24), thousandths(32)},
                                          {thousandths(52), thousandths(48), -thousandths(56)}};
  }
  return fixes;
}

}  // namespace perigee::nav::fixture
