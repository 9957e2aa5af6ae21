#include "nav/pod/orbit_fit.hpp"

#include "core/statistics.hpp"

namespace perigee::nav {
namespace {

/// Fixes are no better than the millimetres of an SP3 file.
constexpr double least_sigma_m = 1e-3;

std::array<Direction<Itrf>, 3> axes_at(const OrbitModel& model, GpsTime time) {
  const OrbitState state = model.orbit().state_at(time);
  const OrbitalAxes axes(state.position, state.velocity);
  const EarthRotation earth = model.environment().at(time).earth;
  return {earth.to_itrf(axes.radial), earth.to_itrf(axes.along_track), earth.to_itrf(axes.cross_track)};
}

OrbitEstimate adjust(const OrbitModel& model, std::span<const Fix> fixes, std::span<const double> sigmas_m,
                     std::span<FittedFix> fitted) {
  SequentialSolver solver(SequentialSolver::Past::keep);
  OrbitParameters parameters = model.parameters(solver);
  std::vector<std::size_t> moments(fixes.size());
  std::vector<std::array<Row, 3>> rows(fixes.size());
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    parameters.advance(solver, {fixes[i].time, fixes[i].position}, 0);
    const auto axes = axes_at(model, fixes[i].time);
    for (std::size_t j = 0; j < 3; ++j) {
      rows[i][j].sigma = sigmas_m[i];
      parameters.project(rows[i][j], axes[j]);
      solver.observe(rows[i][j]);
    }
    moments[i] = solver.moment();
  }
  parameters.finish(solver);

  solver.solve();
  Estimate estimate = solver.estimate();
  for (std::size_t i = fixes.size(); i-- > 0;) {
    parameters.step_back(solver, estimate, moments[i]);
    for (std::size_t j = 0; j < 3; ++j)
      fitted[i].residual_m[j] = rows[i][j].value - estimate.value(rows[i][j].combination);
    fitted[i].covariance = parameters.covariance_at(i, estimate);
  }
  parameters.step_back(solver, estimate, 0);
  return parameters.result();
}

void reweigh(std::span<const Fix> fixes, std::span<const FittedFix> fitted, bool robust, std::span<double> sigmas_m) {
  // The median length of a normal vector, and Huber's limit for it, in sigmas of one coordinate.
  constexpr double median_length = 1.54;
  constexpr double limit = 2.5;
  std::vector<double> lengths(fixes.size());
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    const auto [radial, along, cross] = fitted[i].residual_m;
    lengths[i] = std::hypot(radial, along, cross) / fixes[i].sigma_m;
  }
  const double scale = median(lengths) / median_length;
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    const double robust_scale = robust ? std::sqrt(scale * lengths[i] / limit) : 0;
    sigmas_m[i] = std::max(fixes[i].sigma_m * std::max(scale, robust_scale), least_sigma_m);
  }
}

}  // namespace

Rac rms_of(std::span<const FittedFix> fixes) {
  Rac rms_m{};
  for (std::size_t j = 0; j < 3; ++j) {
    for (const FittedFix& fix : fixes) rms_m[j] += fix.residual_m[j] * fix.residual_m[j];
    rms_m[j] = std::sqrt(rms_m[j] / static_cast<double>(fixes.size()));
  }
  return rms_m;
}

OrbitFit fit_orbit(OrbitModel& model, std::span<const Fix> fixes, const FitOptions& options) {
  std::vector<double> sigmas_m(fixes.size());
  std::ranges::transform(fixes, sigmas_m.begin(), &Fix::sigma_m);
  OrbitFit fit{std::vector<FittedFix>(fixes.size())};
  for (int pass = 0; pass < options.most_passes; ++pass) {
    fit.moved_m = model.update(adjust(model, fixes, sigmas_m, fit.fixes), 10 * options.tolerance_m);
    if (fit.moved_m < options.tolerance_m) break;
    reweigh(fixes, fit.fixes, options.robust, sigmas_m);
  }
  return fit;
}

}  // namespace perigee::nav
