#include "sim/errors/random.hpp"

#include <array>
#include <cmath>

#include "core/constants.hpp"

namespace perigee::sim {

double Random::gaussian() const {
  return std::sqrt(-2 * std::log(uniform())) * std::cos(two_pi * Random(key_).uniform());
}

double Random::smooth(double steps) const {
  // A cubic B-spline through random knots. Each source has its own phase, so that no instant is special to all.
  const double place = steps + uniform();
  const auto knot = static_cast<std::int64_t>(place) - (place < 0 ? 1 : 0);
  const double u = place - static_cast<double>(knot);
  const double v = 1 - u;
  const std::array weights{v * v * v, 4 + u * u * (3 * u - 6), 4 + v * v * (3 * v - 6), u * u * u};
  double sum = 0;
  for (int k = 0; k < 4; ++k) {
    // The sum of four uniform numbers is Gaussian enough, and costs no logarithm.
    const std::uint64_t word = mixed(key_ + static_cast<std::uint64_t>(knot + k) * 0x9E3779B97F4A7C15);
    const auto four =
        static_cast<std::int64_t>((word & 0xFFFF) + (word >> 16 & 0xFFFF) + (word >> 32 & 0xFFFF) + (word >> 48));
    sum += weights[k] * static_cast<double>(four - 2 * 0xFFFF);
  }
  // The knots have a variance of a third, and the spline keeps 151/315 of it.
  static const double scale = std::sqrt(3 * 315.0 / 151) / 6 / 0x10000;
  return scale * sum;
}

}  // namespace perigee::sim
