#include "nav/estimation/fault_exclusion.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace perigee::nav {
namespace {

/// Dropping the worst residual again and again fails when faults mask each other, and trying every subset takes too
/// long. Following 64 of the best choices tries every pair, and nearly always finds larger sets.
/// Fewer are followed in a large system, where each costs more and the redundancy leaves faults little to hide behind.
std::size_t choices_followed(std::span<const Equation> equations) {
  constexpr std::size_t budget = 3'000'000;
  const std::size_t cells = equations.size() * equations.front().partials.size();
  return std::clamp<std::size_t>(budget / (cells * cells), 4, 64);
}

/// A choice whose chi-square is worse than the best by this much is a hundred times less likely.
constexpr double rival_margin = 9.2;

bool passes(const Fit& fit) { return fit.redundancy == 0 || fit.chi_square <= chi_square_limit(fit.redundancy); }

/// The best fits that leave out one more equation than one of `fits` does, best first.
std::vector<Fit> exclude_one_more(std::span<const Equation> equations, const std::vector<Fit>& fits) {
  std::set<Exclusion> choices;
  for (const Fit& fit : fits) {
    for (std::size_t i = 0; i < equations.size(); ++i) {
      if (equations[i].trusted || std::ranges::binary_search(fit.excluded, i)) continue;
      Exclusion choice = fit.excluded;
      choice.insert(std::ranges::upper_bound(choice, i), i);
      choices.insert(std::move(choice));
    }
  }
  std::vector<Fit> better;
  for (const Exclusion& choice : choices) {
    if (auto fit = fit_least_squares(equations, choice)) better.push_back(std::move(*fit));
  }
  std::ranges::stable_sort(better, {}, &Fit::chi_square);
  better.resize(std::min(better.size(), choices_followed(equations)));
  return better;
}

/// Among many subsets of measurements that are all wrong, one may pass by luck. Whatever their scale, the chance that
/// a given one shrinks the chi-square by a ratio is about that ratio to the power of half its redundancy.
bool could_be_luck(const Fit& subset, const Fit& whole, std::size_t equations) {
  constexpr double harmless_variance_factor = 10;
  constexpr double tolerated_chance = 0.01;
  const std::size_t faults = subset.excluded.size();
  if (faults == 1 || whole.chi_square < harmless_variance_factor * whole.redundancy) return false;
  double subsets = 1;
  for (std::size_t i = 0; i < faults; ++i) subsets *= static_cast<double>(equations - i) / static_cast<double>(i + 1);
  return subsets * std::pow(subset.chi_square / whole.chi_square, subset.redundancy / 2.0) > tolerated_chance;
}

ScreenedFit exclude_all_suspects(std::span<const Equation> equations, const std::vector<Fit>& fits) {
  std::set<std::size_t> suspects;
  for (const Fit& fit : fits) {
    if (fit.chi_square <= fits.front().chi_square + rival_margin) {
      suspects.insert(fit.excluded.begin(), fit.excluded.end());
    }
  }
  const auto cleared = fit_least_squares(equations, {suspects.begin(), suspects.end()});
  if (cleared && cleared->redundancy > 0 && passes(*cleared)) return {*cleared, true};
  return {fits.front(), false};
}

}  // namespace

double chi_square_limit(int redundancy) {
  // Wilson and Hilferty's cube: 3 % high for one degree of freedom, and better from there.
  constexpr double normal_quantile = 3.0902;
  const double variance = 2.0 / (9 * redundancy);
  return redundancy * std::pow(1 - variance + normal_quantile * std::sqrt(variance), 3);
}

std::optional<ScreenedFit> fit_excluding_faults(std::span<const Equation> equations) {
  const auto whole = fit_least_squares(equations);
  if (!whole) return std::nullopt;
  if (passes(*whole)) return ScreenedFit{*whole, true};

  std::vector<Fit> fits{*whole};
  for (int faults = 1; 2 * faults <= whole->redundancy; ++faults) {
    auto better = exclude_one_more(equations, fits);
    if (better.empty()) break;
    fits = std::move(better);
    if (passes(fits.front()) && !could_be_luck(fits.front(), *whole, equations.size())) {
      return exclude_all_suspects(equations, fits);
    }
  }
  return ScreenedFit{fits.front(), false};
}

}  // namespace perigee::nav
