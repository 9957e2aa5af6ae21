#include "nav/pod/orbit_solution.hpp"

#include "core/statistics.hpp"
#include "nav/pod/combined_residuals.hpp"

namespace perigee::nav {
namespace {

class RootMeanSquare {
 public:
  void add(double value) {
    squares_ += value * value;
    ++count_;
  }
  [[nodiscard]] std::optional<double> value() const {
    return count_ > 0 ? std::optional(std::sqrt(squares_ / count_)) : std::nullopt;
  }

 private:
  double squares_ = 0;
  double count_ = 0;
};

}  // namespace

ForceEstimates forces_of(const OrbitModel& model) {
  const DynamicOrbit& orbit = model.orbit();
  ForceEstimates forces{orbit.coefficients, model.freedom().push_sigma_mps2};
  forces.pushes.reserve(orbit.legs.size());
  for (std::size_t i = 0; i < orbit.legs.size(); ++i)
    forces.pushes.push_back({orbit.legs[i].span, model.pushes_mps2()[i], model.manoeuvre_in(orbit.legs[i]) != nullptr});
  return forces;
}

SolutionRow row_at(const OrbitModel& model, GpsTime time, const PositionCovariance& covariance) {
  const OrbitState state = model.orbit().state_at(time);
  const EarthRotation earth = model.environment().at(time).earth;
  return {.time = time,
          .position = earth.to_itrf(state.position),
          .covariance = covariance,
          .velocity = earth.velocity_in_itrf(state.position, state.velocity)};
}

double sigma_3d_m(const SolutionRow& row) {
  const auto& m2 = row.covariance->m2;
  return std::sqrt(m2[0][0] + m2[1][1] + m2[2][2]);
}

double median_sigma_3d_m(std::span<const SolutionRow> rows) {
  std::vector<double> sigmas_m;
  for (const SolutionRow& row : rows) {
    if (!row.weak) sigmas_m.push_back(sigma_3d_m(row));
  }
  return sigmas_m.empty() ? INFINITY : median(std::move(sigmas_m));
}

ResidualSizes residual_sizes(const Arc& arc, const Adjustment& adjustment) {
  RootMeanSquare code;
  RootMeanSquare phase;
  RootMeanSquare mean;
  for (std::size_t i = 0; i < arc.epochs.size(); ++i) {
    for_each_combined_residual(arc.epochs[i], adjustment.epochs[i], [&](const auto&, const ResidualSizes& own) {
      if (own.code_m) code.add(*own.code_m);
      if (own.phase_m) phase.add(*own.phase_m);
      if (own.mean_of_code_and_phase_m) mean.add(*own.mean_of_code_and_phase_m);
    });
  }
  return {code.value(), phase.value(), mean.value()};
}

}  // namespace perigee::nav
