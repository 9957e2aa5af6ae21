#include "dsp/codes/galileo.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <string_view>

namespace perigee::embedded {
extern const std::string_view galileo_e1_codes;
}

namespace perigee::dsp {
namespace {

/// Each line of the table is a component, a PRN and the chips in hexadecimal.
Bits memory_code(std::string_view table, std::string_view component, int prn) {
  const std::string key = fmt::format("\n{} {:02} ", component, prn);
  const auto position = table.find(key);
  if (position == std::string_view::npos) throw std::out_of_range(fmt::format("{} has no PRN {}", component, prn));
  table.remove_prefix(position + key.size());
  return bits_from_hex(table.substr(0, table.find('\n')));
}

}  // namespace

Bits galileo_e1b_code(int prn) { return memory_code(embedded::galileo_e1_codes, "E1B", prn); }
Bits galileo_e1c_code(int prn) { return memory_code(embedded::galileo_e1_codes, "E1C", prn); }

}  // namespace perigee::dsp
