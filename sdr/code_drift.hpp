#pragma once

#include <span>

namespace perigee::sdr {

/// How far a satellite's carrier Doppler is from the one that its code shows.
struct CodeDrift {
  double doppler_hz;
  /// Carrier minus code, in hertz at the carrier.
  double excess_hz;
  double sigma_hz;
};

/// What the drifts of several satellites have in common.
struct DriftVerdict {
  /// The front end's true centre frequency is this much below the stated one, beyond what its sample clock explains.
  double tuning_error_hz = 0;
  /// That error stands out from the noise and from the ionosphere's doing.
  bool significant = false;
  /// The codes move against their carriers: I and Q are swapped, or one of them is negated.
  bool inverted_spectrum = false;
};

[[nodiscard]] DriftVerdict judge_code_drift(std::span<const CodeDrift> drifts);

}  // namespace perigee::sdr
