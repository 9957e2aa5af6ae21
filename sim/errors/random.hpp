#pragma once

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
  [[nodiscard]] double uniform() const { return (static_cast<double>(key_ >> 12) + 0.5) * 0x1p-52; }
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

}  // namespace perigee::sim
