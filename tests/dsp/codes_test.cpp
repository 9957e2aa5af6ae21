#include <gtest/gtest.h>

#include <set>

#include "dsp/signal_table.hpp"
#include "tests/support/files.hpp"

namespace perigee::dsp {
namespace {

/// zlib's CRC-32 of the chips written as '0' and '1'.
std::uint32_t crc32_of_text(const Bits& chips) {
  std::uint32_t crc = ~0U;
  for (const auto chip : chips) {
    crc ^= '0' + chip;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
  }
  return ~crc;
}

std::optional<Bits> code_of(const std::string& component, const std::string& prn) {
  const Signal& e1 = signal_of(SignalId::gal_e1);
  if (component == "L1CA") return signal_of(SignalId::gps_l1ca).data.primary_code(std::stoi(prn));
  if (component == "E1B") return e1.data.primary_code(std::stoi(prn));
  if (component == "E1C") return e1.pilot->primary_code(std::stoi(prn));
  if (component == "E1C_SEC") return e1.pilot->secondary_code;
  return std::nullopt;
}

TEST(Codes, MatchTheCheckVectors) {
  SKIP_WITHOUT_DATA();
  int checked = 0;
  for (const auto& row : test::read_csv(test::data_file("icd/check_vectors.csv"))) {
    const auto code = code_of(row.at("component"), row.at("prn"));
    if (!code) continue;
    SCOPED_TRACE(row.at("component") + " " + row.at("prn"));
    ASSERT_EQ(code->size(), std::stoul(row.at("length")));
    EXPECT_EQ(Bits(code->begin(), code->begin() + 24), bits_from_text(row.at("first24")));
    EXPECT_EQ(crc32_of_text(*code), std::stoul(row.at("crc32"), nullptr, 16));
    ++checked;
  }
  EXPECT_EQ(checked, 210 + 50 + 50 + 1);
}

TEST(Codes, GoldCrossCorrelationTakesThreeValues) {
  const Bits a = signal_of(SignalId::gps_l1ca).data.primary_code(1);
  const Bits b = signal_of(SignalId::gps_l1ca).data.primary_code(22);
  std::set<int> values;
  for (std::size_t lag = 0; lag < a.size(); ++lag) {
    int sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += sign_of_bit(a[i] ^ b[(i + lag) % b.size()]);
    values.insert(sum);
  }
  EXPECT_EQ(values, (std::set{-65, -1, 63}));
}

TEST(SignalTable, EveryRowHasUnitPowerAndCodesOfItsLength) {
  for (const Signal& signal : signal_table()) {
    EXPECT_EQ(&signal_of(signal.id), &signal_named(signal.name));
    EXPECT_NEAR(std::norm(signal.data.amplitude) + (signal.pilot ? std::norm(signal.pilot->amplitude) : 0), 1, 1e-12);
    EXPECT_EQ(std::ssize(signal.tracked().primary_code(signal.last_prn)), signal.code_length);
  }
}

}  // namespace
}  // namespace perigee::dsp
