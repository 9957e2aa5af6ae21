#include "nav/dynamics/gravity/ocean_tides.hpp"

#include "nav/models/tidal_potential.hpp"

namespace perigee::nav {
namespace {

/// A wave of the model that others lean on.
struct Pivot {
  std::size_t index;
  double frequency_deg_per_day;
  double amplitude_um;
};

/// Waves of a year and longer, and S1, owe too much to weather and to convention to say anything of their neighbours.
bool follows_potential(const Doodson& wave) {
  const bool is_slow = wave[0] == 0 && wave[1] == 0 && wave[2] < 2;
  const bool is_s1 = wave[0] == 1 && wave[1] == 1 && wave[2] == -1;
  return !is_slow && !is_s1;
}

/// By rising frequency.
std::vector<Pivot> pivots_of(const OceanTideModel& model, int band) {
  std::vector<Pivot> pivots;
  for (std::size_t i = 0; i < model.waves.size(); ++i) {
    const Doodson& wave = model.waves[i].wave;
    const auto* potential = std::ranges::find(tidal_potential, wave, &PotentialWave::wave);
    if (wave[0] != band || !follows_potential(wave) || potential == tidal_potential.end()) continue;
    pivots.push_back({i, frequency_deg_per_day(wave), static_cast<double>(potential->amplitude_um)});
  }
  std::ranges::sort(pivots, {}, &Pivot::frequency_deg_per_day);
  return pivots;
}

/// The neighbours on each side. At a band's edge, the outermost and the next that is far enough off to give a slope:
/// not P1 for K1, nor S2 for K2. If there is no such wave, the outermost twice.
std::pair<Pivot, Pivot> pivots_around(const std::vector<Pivot>& pivots, double frequency) {
  constexpr double shortest_run_deg_per_day = 10;
  const auto above = std::ranges::lower_bound(pivots, frequency, {}, &Pivot::frequency_deg_per_day);
  if (above != pivots.begin() && above != pivots.end()) return {*(above - 1), *above};
  const auto inwards = [&](const auto& edge, const auto& end) {
    const auto far = std::find_if(edge, end, [&](const Pivot& pivot) {
      return std::abs(pivot.frequency_deg_per_day - edge->frequency_deg_per_day) > shortest_run_deg_per_day;
    });
    return std::pair{*edge, far != end ? *far : *edge};
  };
  return above == pivots.begin() ? inwards(pivots.begin(), pivots.end()) : inwards(pivots.rbegin(), pivots.rend());
}

}  // namespace

OceanTides::OceanTides(std::shared_ptr<const OceanTideModel> model, bool infers_minor_waves)
    : model_(std::move(model)) {
  for (const OceanWave& wave : model_->waves) shares_.push_back({{wave.wave, 1}});
  if (infers_minor_waves) share_out_minor_waves();
}

void OceanTides::share_out_minor_waves() {
  const std::array bands{pivots_of(*model_, 0), pivots_of(*model_, 1), pivots_of(*model_, 2)};
  for (const PotentialWave& minor : tidal_potential) {
    const std::vector<Pivot>& pivots = bands[minor.wave[0]];
    const bool is_given = std::ranges::find(model_->waves, minor.wave, &OceanWave::wave) != model_->waves.end();
    if (is_given || pivots.empty() || !follows_potential(minor.wave)) continue;

    const auto lean_on = [&](const Pivot& pivot, double weight) {
      shares_[pivot.index].push_back({minor.wave, weight * minor.amplitude_um / pivot.amplitude_um});
    };
    const double frequency = frequency_deg_per_day(minor.wave);
    const auto [one, other] = pivots_around(pivots, frequency);
    const double run = other.frequency_deg_per_day - one.frequency_deg_per_day;
    const double fraction = run == 0 ? 0 : (frequency - one.frequency_deg_per_day) / run;
    lean_on(one, 1 - fraction);
    lean_on(other, fraction);
  }
}

void OceanTides::add_to(const TidalPhases& phases, Harmonics& field) const {
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    std::complex<double> phasor;
    for (const auto& [wave, weight] : shares_[i]) phasor += weight * phases.phasor(wave);
    field.add(phasor.real(), model_->waves[i].in_phase);
    field.add(phasor.imag(), model_->waves[i].quadrature);
  }
}

}  // namespace perigee::nav
