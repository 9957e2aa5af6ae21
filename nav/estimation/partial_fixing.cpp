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
constexpr double min_ratio = 2;
/// A member that all the others together cannot place this well is hopeless.
constexpr double max_conditional_sigma = 0.2;
constexpr double held_variance = 1e-8;

struct Member {
  const Combination* combination;
  std::size_t family;
};

/// The members' differences from the first of each family.
struct Differences {
  Differences(const Estimate& estimate, const std::vector<Member>& members, double bias_sigma) {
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
            estimate.covariance(combinations[i], combinations[j]) + shared * bias_sigma * bias_sigma;
      }
    }
  }

  std::vector<std::pair<Index, Index>> pairs;
  std::vector<Combination> combinations;
  VectorXd floats;
  MatrixXd covariance;
  MatrixXd from_members;
};

/// The members to drop, or none if the solution passes: the hopeless ones, or else the one that fits its integer worst,
/// or without a solution the least precise.
std::vector<Index> members_to_drop(const Differences& differences, const std::optional<IntegerSolution>& solution) {
  const MatrixXd weighted = differences.covariance.llt().solve(differences.from_members);
  const VectorXd precision = weighted.cwiseProduct(differences.from_members).colwise().sum();
  std::vector<Index> hopeless;
  for (Index i = 0; i < precision.size(); ++i) {
    if (!(precision[i] * max_conditional_sigma * max_conditional_sigma > 1)) hopeless.push_back(i);
  }
  if (!hopeless.empty()) return hopeless;

  Index worst = 0;
  if (!solution) {
    precision.minCoeff(&worst);
    return {worst};
  }
  // Each member is tested on its own too, or a bad one could hide among many that are held and fit exactly.
  const Index count = differences.floats.size();
  const VectorXd misfit = differences.floats - Eigen::Map<const VectorXd>(solution->best.values.data(), count);
  const double worst_square = (weighted.transpose() * misfit).cwiseAbs2().cwiseQuotient(precision).maxCoeff(&worst);
  const double distance = solution->best.squared_distance;
  const bool passes = solution->second.squared_distance >= min_ratio * distance &&
                      distance <= chi_square_limit(static_cast<int>(count)) && worst_square <= chi_square_limit(1);
  return passes ? std::vector<Index>{} : std::vector{worst};
}

}  // namespace

std::optional<PartialFix> fix_partially(const Estimate& estimate, const std::vector<IntegerFamily>& families,
                                        double bias_sigma, int min_count) {
  std::vector<Member> members;
  for (std::size_t family = 0; family < families.size(); ++family) {
    for (const Combination& combination : families[family]) members.push_back({&combination, family});
  }
  // With enough freedom to drop misfits, any numbers can be made to fit.
  auto misfits_left = std::ssize(members) / 3;
  for (;;) {
    const Differences differences(estimate, members, bias_sigma);
    if (differences.floats.size() < min_count) return std::nullopt;
    const auto solution =
        solve_integers({differences.floats.data(), differences.pairs.size()},
                       {differences.covariance.data(), static_cast<std::size_t>(differences.covariance.size())},
                       {.max_steps = 20'000, .min_success_rate = min_success_rate});
    const std::vector<Index> worst = members_to_drop(differences, solution);
    if (worst.empty()) {
      PartialFix fix{.ratio = solution->second.squared_distance / std::max(solution->best.squared_distance, 1e-9)};
      for (std::size_t i = 0; i < differences.pairs.size(); ++i)
        fix.constraints.push_back({differences.combinations[i], solution->best.values[i]});
      return fix;
    }
    if (solution && worst.size() == 1 && misfits_left-- == 0) return std::nullopt;
    for (auto i = worst.rbegin(); i != worst.rend(); ++i) members.erase(members.begin() + *i);
  }
}

void hold(Estimate& estimate, const PartialFix& fix) {
  for (const auto& [difference, value] : fix.constraints) {
    if (estimate.variance(difference) > held_variance) estimate.constrain(difference, value);
  }
}

int count_held(const Estimate& estimate, const std::vector<IntegerFamily>& families) {
  int count = 0;
  for (const IntegerFamily& family : families) {
    for (auto member = family.begin(); member != family.end(); ++member) {
      count += std::any_of(family.begin(), member, [&](const Combination& other) {
        return estimate.variance(*member - other) <= held_variance;
      });
    }
  }
  return count;
}

}  // namespace perigee::nav
