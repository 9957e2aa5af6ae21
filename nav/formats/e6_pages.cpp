#include "nav/formats/e6_pages.hpp"

#include <fmt/core.h>

#include "nav/messages/e6.hpp"

namespace perigee::nav {
namespace {

/// Zeros fill the last digit.
std::string to_hex(const Bits& bits) {
  std::string digits;
  for (std::size_t first = 0; first < bits.size(); first += 4) {
    unsigned digit = 0;
    for (std::size_t i = first; i < first + 4; ++i) digit = 2 * digit + (i < bits.size() ? bits[i] : 0);
    digits += "0123456789abcdef"[digit];
  }
  return digits;
}

std::string header_cells(const std::optional<HasPage>& has) {
  if (!has) return ",,,,";
  return fmt::format("{},{},{},{},{}", has->status, has->message_type, has->message_id, has->message_pages,
                     has->page_id);
}

}  // namespace

E6PageWriter::E6PageWriter(const std::filesystem::path& path) : file_(path) {
  file_.write("time_gps,satellite,has_status,message_type,message_id,message_pages,page_id,page_hex\n");
}

void E6PageWriter::write(std::optional<GpsTime> start, SatelliteId satellite, const Bits& page) {
  file_.write(fmt::format("{},{},{},{}\n", start ? to_iso8601(*start, 0) : "", to_string(satellite),
                          header_cells(read_has_page({.bits = page})), to_hex(page)));
}

}  // namespace perigee::nav
