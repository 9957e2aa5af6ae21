#pragma once

namespace perigee::dsp {

/// The chance that noise alone brings a sum of `terms` powers, each of mean one, above `level`.
[[nodiscard]] double false_alarm_probability(double level, int terms);

}  // namespace perigee::dsp
