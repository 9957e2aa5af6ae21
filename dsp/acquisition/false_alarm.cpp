#include "dsp/acquisition/false_alarm.hpp"

#include <cmath>

namespace perigee::dsp {

// The tail of a gamma distribution of whole order is a sum of Poisson terms.
double false_alarm_probability(double level, int terms) {
  if (!(level > 0)) return 1;
  double log_term = -level;
  double probability = 0;
  for (int k = 1; k <= terms; ++k) {
    probability += std::exp(log_term);
    log_term += std::log(level / k);
  }
  return probability;
}

}  // namespace perigee::dsp
