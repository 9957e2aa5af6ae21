#include "nav/estimation/partial_fixing.hpp"

#include <Eigen/Cholesky>

#include "nav/estimation/fault_exclusion.hpp"
#include "nav/estimation/lambda.hpp"

namespace perigee::nav {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double min_success_rate = 0.999;
/// Each misfit that is dropped is another chance for a wrong set, so it raises the ratio asked for by a half.
constexpr double max_ratio = 4;
/// A member that all the others together cannot place this well is hopeless.
constexpr double max_conditional_sigma = 0.2;
constexpr double held_variance = 1e-8;

struct Member {
  const Combination* combination;
  std::size_t family;
};

/// The members' differences from the first of each family.
struct Differences {
  Differences(const Estimate& estimate, const std::vector<Member>& members, const Doubt& doubt) {
    for (Index i = 1, first = 0; i < std::ssize(members); ++i) {
      if (members[i].family != members[first].family) {
        first = i;
      } else {
        pairs.emplace_back(i, first);
        combinations.push_back(*members[i].combination - *members[first].combination);
      }
    }
    const auto count = std::ssize(pairs);
    floats.resize(count);
    covariance.resize(count, count);
    from_members.setZero(count, std::ssize(members));
    for (Index i = 0; i < count; ++i) {
      floats[i] = estimate.value(combinations[i]);
      from_members(i, pairs[i].first) = 1;
      from_members(i, pairs[i].second) = -1;
      for (Index j = 0; j <= i; ++j) {
        const int shared = (i == j) + (pairs[i].second == pairs[j].second);
        covariance(i, j) = covariance(j, i) =
            doubt.variance_factor * estimate.covariance(combinations[i], combinations[j]) +
            shared * doubt.bias_sigma * doubt.bias_sigma;
      }
    }
  }

  std::vector<std::pair<Index, Index>> pairs;
  std::vector<Combination> combinations;
  VectorXd floats;
  MatrixXd covariance;
  MatrixXd from_members;
};

/// How well each member is known once all the others are.
VectorXd precisions(const Differences& differences) {
  return differences.covariance.llt()
      .solve(differences.from_members)
      .cwiseProduct(differences.from_members)
      .colwise()
      .sum();
}

/// The hopeless members, or else if the rest gave no solution the least precise one.
std::vector<Index> imprecise_members(const Differences& differences, bool solved) {
  const VectorXd precision = precisions(differences);
  std::vector<Index> members;
  for (Index i = 0; i < precision.size(); ++i) {
    if (!(precision[i] * max_conditional_sigma * max_conditional_sigma > 1)) members.push_back(i);
  }
  if (members.empty() && !solved) precision.minCoeff(&members.emplace_back());
  return members;
}

/// The member that fits its integer worst, unless the solution passes. Each member is tested on its own too, or a bad
/// one could hide among many that are held and fit exactly.
std::optional<Index> misfitting_member(const Differences& differences, const IntegerSolution& solution,
                                       double min_ratio) {
  const Index count = differences.floats.size();
  const VectorXd misfit = differences.floats - Eigen::Map<const VectorXd>(solution.best.values.data(), count);
  const VectorXd pull = differences.from_members.transpose() * differences.covariance.llt().solve(misfit);
  Index worst = 0;
  const double worst_square = pull.cwiseAbs2().cwiseQuotient(precisions(differences)).maxCoeff(&worst);
  const double distance = solution.best.squared_distance;
  const bool passes = solution.second.squared_distance >= min_ratio * distance &&
                      distance <= chi_square_limit(static_cast<int>(count)) && worst_square <= chi_square_limit(1);
  return passes ? std::nullopt : std::optional(worst);
}

}  // namespace

std::optional<PartialFix> fix_partially(const Estimate& estimate, const std::vector<IntegerFamily>& families,
                                        const Doubt& doubt, int min_count) {
  std::vector<Member> members;
  for (std::size_t family = 0; family < families.size(); ++family) {
    for (const Combination& combination : families[family]) members.push_back({&combination, family});
  }
  // With enough freedom to drop misfits, any numbers can be made to fit.
  const auto max_misfits = std::ssize(members) / 3;
  int misfits = 0;
  for (;;) {
    const Differences differences(estimate, members, doubt);
    if (differences.floats.size() < min_count) return std::nullopt;
    const auto solution =
        solve_integers({differences.floats.data(), differences.pairs.size()},
                       {differences.covariance.data(), static_cast<std::size_t>(differences.covariance.size())},
                       {.max_steps = 20'000, .sufficient_ratio = max_ratio, .min_success_rate = min_success_rate});
    const std::vector<Index> imprecise = imprecise_members(differences, solution.has_value());
    for (auto i = imprecise.rbegin(); i != imprecise.rend(); ++i) members.erase(members.begin() + *i);
    if (!imprecise.empty()) continue;

    // A wider covariance makes the search more cautious, but would make this test more lenient.
    const Differences as_estimated(estimate, members, {1, doubt.bias_sigma});
    if (const auto misfit =
            misfitting_member(as_estimated, *solution, std::min(doubt.min_ratio + misfits / 2.0, max_ratio))) {
      if (++misfits > max_misfits) return std::nullopt;
      members.erase(members.begin() + *misfit);
      continue;
    }
    PartialFix fix{.ratio = solution->second.squared_distance / std::max(solution->best.squared_distance, 1e-9)};
    for (std::size_t i = 0; i < differences.pairs.size(); ++i)
      fix.constraints.push_back({differences.combinations[i], solution->best.values[i]});
    return fix;
  }
}

void hold(Estimate& estimate, const PartialFix& fix) {
  for (const auto& [difference, value] : fix.constraints) {
    if (estimate.variance(difference) > held_variance) estimate.constrain(difference, value);
  }
}

int count_held(const Estimate& estimate, const std::vector<IntegerFamily>& families) {
  return count_known(estimate, families, std::sqrt(held_variance));
}

int count_known(const Estimate& estimate, const std::vector<IntegerFamily>& families, double sigma) {
  int count = 0;
  for (const IntegerFamily& family : families) {
    for (auto member = family.begin(); member != family.end(); ++member) {
      count += std::any_of(family.begin(), member, [&](const Combination& other) {
        return estimate.variance(*member - other) <= sigma * sigma;
      });
    }
  }
  return count;
}

}  // namespace perigee::nav
