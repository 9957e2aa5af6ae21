#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>

#include "core/satellite.hpp"

namespace perigee::sim {

/// Random numbers as a function of a key, so that none depends on what was drawn before or on which thread draws it.
class Random {
 public:
  explicit constexpr Random(std::uint64_t seed) : key_(mixed(seed)) {}

  /// An independent source for each part: `random["clock"][satellite][epoch]`.
  [[nodiscard]] constexpr Random operator[](std::int64_t part) const { return Random(key_ + mixed(part)); }
  [[nodiscard]] constexpr Random operator[](SatelliteId satellite) const {
    return (*this)[100 * static_cast<int>(satellite.system) + satellite.number];
  }
  [[nodiscard]] constexpr Random operator[](std::string_view name) const {
    Random part = *this;
    for (const char letter : name) part = part[std::int64_t{letter}];
    return part;
  }

  [[nodiscard]] constexpr std::uint64_t bits() const { return key_; }
  /// Between 0 and 1, and neither.
  [[nodiscard]] double uniform() const {
    return (static_cast<double>(static_cast<std::int64_t>(key_ >> 12)) + 0.5) * 0x1p-52;
  }
  /// Between `-size` and `size`.
  [[nodiscard]] double within(double size) const { return size * (2 * uniform() - 1); }
  [[nodiscard]] double gaussian() const;

  /// A process of unit variance with two continuous derivatives, which forgets itself within some two steps.
  [[nodiscard]] double smooth(double steps) const;

 private:
  /// The finaliser of SplitMix64 (Steele et al. 2014).
  static constexpr std::uint64_t mixed(std::uint64_t x) {
    x += 0x9E3779B97F4A7C15;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
  }

  std::uint64_t key_;
};

inline double Random::smooth(double steps) const {
  // A cubic B-spline through random knots. Each source has its own phase, so that no instant is special to all.
  const double place = steps + uniform();
  const auto knot = static_cast<std::int64_t>(place) - (place < 0 ? 1 : 0);
  const double u = place - static_cast<double>(knot);
  const double v = 1 - u;
  const std::array weights{v * v * v, 4 + u * u * (3 * u - 6), 4 + v * v * (3 * v - 6), u * u * u};
  // A word holds four knots. They are uniform, but the spline and the sums that it goes into are Gaussian enough.
  const auto word = [&](std::int64_t index) {
    return mixed(key_ + static_cast<std::uint64_t>(index) * 0x9E3779B97F4A7C15);
  };
  const int shift = 16 * static_cast<int>(knot & 3);
  const std::uint64_t knots = word(knot >> 2) >> shift | word((knot >> 2) + 1) << (63 - shift) << 1;
  const auto part = [&](int k) { return weights[k] * static_cast<std::int16_t>(knots >> 16 * k); };
  const double sum = part(0) + part(1) + (part(2) + part(3));
  // The knots have a variance of a third, and the spline keeps 151/315 of it.
  return sum * (std::sqrt(3 * 315.0 / 151) / 6 / 0x8000);
}

}  // namespace perigee::sim
