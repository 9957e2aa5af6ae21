#include "sim/errors/random.hpp"

#include <cmath>

#include "core/constants.hpp"

namespace perigee::sim {

double Random::gaussian() const {
  return std::sqrt(-2 * std::log(uniform())) * std::cos(two_pi * Random(key_).uniform());
}

}  // namespace perigee::sim
