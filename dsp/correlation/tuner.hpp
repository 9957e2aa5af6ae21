#pragma once

#include <optional>

#include "dsp/correlation/channeliser.hpp"
#include "dsp/correlation/conditioner.hpp"
#include "dsp/signal_table.hpp"

namespace perigee::dsp {

/// A double delta has use of a wider band.
enum class Discriminator : std::uint8_t { narrow, double_delta };

/// Where in a stream a baseband lies.
struct Tuning {
  /// Of the stream.
  double rate_hz;
  /// The carrier's frequency in the samples.
  double carrier_hz;
  /// Of the part of the stream's band that is centred on the carrier.
  double bandwidth_hz;
  int decimation = 1;

  /// With as much decimation as does the signal no harm, if that saves work.
  [[nodiscard]] Tuning narrowed_for(const Signal& signal, Discriminator discriminator = Discriminator::narrow) const;

  bool operator==(const Tuning&) const = default;
};

/// Draws the baseband of one carrier from a stream, once for all channels on it.
class Tuner {
 public:
  /// The baseband keeps a little more than `history_s`.
  Tuner(const Tuning& tuning, double history_s);

  /// Takes whole blocks of the `Conditioner`, unless these are the stream's last samples. If it decimates, it
  /// takes the spectra that they completed instead.
  void process(std::span<const std::complex<float>> samples, std::span<const Spectrum> spectra, bool last);

  [[nodiscard]] const Tuning& tuning() const { return tuning_; }
  [[nodiscard]] const Baseband& baseband() const { return baseband_; }
  [[nodiscard]] Baseband& baseband() { return baseband_; }

 private:
  Tuning tuning_;
  std::optional<Decimator> decimator_;
  std::vector<std::complex<float>> decimated_;
  Conditioner conditioner_;
  Baseband baseband_;
};

}  // namespace perigee::dsp
