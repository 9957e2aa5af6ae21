#include "sim/errors/random.hpp"

#include <cmath>

#include "core/constants.hpp"

namespace perigee::sim {

double Random::gaussian() const {
  // Box and Muller's. Single precision halves the cost.
  return std::sqrt(-2 * std::log(static_cast<float>(uniform()))) *
         std::cos(static_cast<float>(Random(key_).within(pi)));
}

}  // namespace perigee::sim
