#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "dsp/fec/galileo_page.hpp"
#include "tests/support/files.hpp"

namespace perigee::dsp {
namespace {

TEST(GalileoPage, MatchesAnotherProgramsVector) {
  SKIP_WITHOUT_DATA();
  const auto rows = test::read_csv(test::data_file("icd/fec_vectors.csv"));
  const auto row = std::ranges::find(rows, "inav_even_part", [](const auto& r) { return r.at("name"); });
  ASSERT_NE(row, rows.end());
  EXPECT_EQ(encode_page(inav_coding, bits_from_text(row->at("input"))), bits_from_text(row->at("output")));
}

// At Eb/N0 = 3.5 dB this code leaves about 1e-4 of the bits wrong with soft decisions, and 1e-2 with hard ones.
TEST(GalileoPage, SoftDecisionsReachTheCodesKnownGain) {
  std::mt19937 random(1);
  std::normal_distribution<float> noise(0, std::pow(10.0F, -3.5F / 20));
  constexpr int pages = 1000;
  int errors = 0;
  for (int page = 0; page < pages; ++page) {
    Bits bits(inav_coding.bits);
    for (auto& bit : bits) bit = random() & 1;
    std::vector<float> symbols;
    for (const auto symbol : encode_page(inav_coding, bits)) {
      symbols.push_back(static_cast<float>(sign_of_bit(symbol)) + noise(random));
    }
    const Bits decoded = decode_page(inav_coding, symbols);
    for (std::size_t i = 0; i < bits.size(); ++i) errors += bits[i] ^ decoded[i];
  }
  EXPECT_LT(errors, 5e-4 * pages * inav_coding.bits);
}

}  // namespace
}  // namespace perigee::dsp
