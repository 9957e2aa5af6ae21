#include "nav/estimation/lambda.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

namespace perigee::nav {
namespace {

using Values = std::vector<double>;

/// Floats drawn around `truth` from the covariance A A', where A is lower triangular.
struct Problem {
  std::size_t n;
  Values root = Values(n * n);
  Values covariance = Values(n * n);
  Values truth = Values(n);
  Values floats = Values(n);

  [[nodiscard]] double squared_distance(const Values& integers) const {
    Values white(n);
    double sum = 0;
    for (std::size_t i = 0; i < n; ++i) {
      white[i] = floats[i] - integers[i];
      for (std::size_t j = 0; j < i; ++j) white[i] -= root[i * n + j] * white[j];
      white[i] /= root[i * n + i];
      sum += white[i] * white[i];
    }
    return sum;
  }
};

/// As in positioning: three weakly known directions are shared by all unknowns.
Problem draw(std::size_t n, double shared_sigma, double own_sigma, std::mt19937& random) {
  std::normal_distribution normal;
  Problem p{n};
  Values noise(n);
  for (std::size_t i = 0; i < n; ++i) {
    noise[i] = normal(random);
    for (std::size_t j = 0; j < std::min<std::size_t>(i, 3); ++j) p.root[i * n + j] = shared_sigma * normal(random);
    p.root[i * n + i] = i < 3 ? shared_sigma : own_sigma;
    p.floats[i] = p.truth[i] = std::round(1e6 * normal(random));
    for (std::size_t j = 0; j <= i; ++j) {
      p.floats[i] += p.root[i * n + j] * noise[j];
      for (std::size_t k = 0; k <= j; ++k) p.covariance[i * n + j] += p.root[i * n + k] * p.root[j * n + k];
    }
  }
  return p;
}

/// The two least squared distances in a box that must hold everything within `bound`.
Values brute_force(const Problem& p, double bound) {
  const auto reach = [&](std::size_t i) { return std::sqrt(bound * p.covariance[i * (p.n + 1)]); };
  const auto lowest = [&](std::size_t i) { return std::floor(p.floats[i] - reach(i)); };
  Values integers(p.n);
  for (std::size_t i = 0; i < p.n; ++i) integers[i] = lowest(i);
  Values distances;
  for (std::size_t i = 0; i < p.n;) {
    distances.push_back(p.squared_distance(integers));
    for (i = 0; i < p.n && ++integers[i] > p.floats[i] + reach(i) + 1; ++i) integers[i] = lowest(i);
  }
  std::ranges::partial_sort(distances, distances.begin() + 2);
  return {distances[0], distances[1]};
}

TEST(Lambda, SolvesTheExampleOfDeJongeAndTiberius) {
  const auto solution =
      solve_integers(Values{5.45, 3.10, 2.97}, Values{6.290, 5.978, 0.544, 5.978, 6.292, 2.340, 0.544, 2.340, 6.288});
  ASSERT_TRUE(solution);
  EXPECT_EQ(solution->best.values, (Values{5, 3, 4}));
  EXPECT_EQ(solution->second.values, (Values{6, 4, 4}));
  EXPECT_NEAR(solution->best.squared_distance, 0.218, 5e-4);
  EXPECT_NEAR(solution->second.squared_distance, 0.307, 5e-4);
}

TEST(Lambda, SolvesTheFirstTestCaseOfRtklib) {
  Values covariance(36, 0.112202);
  for (int i = 0; i < 5; ++i) {
    covariance[7 * i] = 0.227134;
    covariance[30 + i] = 0.103473;
  }
  covariance[35] = 0.434339;
  const auto solution =
      solve_integers(Values{1585184.171, -6716599.430, 3915742.905, 7627233.455, 9565990.879, 989457273.2}, covariance);
  ASSERT_TRUE(solution);
  EXPECT_EQ(solution->best.values, (Values{1585184, -6716599, 3915743, 7627234, 9565991, 989457273}));
  EXPECT_EQ(solution->second.values, (Values{1585184, -6716600, 3915743, 7627233, 9565991, 989457273}));
  EXPECT_NEAR(solution->best.squared_distance, 3.507984, 1e-6);
  EXPECT_NEAR(solution->second.squared_distance, 3.708456, 1e-6);
}

TEST(Lambda, AgreesWithBruteForce) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const Problem p = draw(1 + trial % 5, 0.8, 0.15, random);
    const auto solution = solve_integers(p.floats, p.covariance);
    ASSERT_TRUE(solution);
    EXPECT_TRUE(solution->second_is_proved);
    const Values least = brute_force(p, solution->second.squared_distance);
    EXPECT_NEAR(p.squared_distance(solution->best.values), least[0], 1e-9);
    EXPECT_NEAR(p.squared_distance(solution->second.values), least[1], 1e-9);
    EXPECT_NEAR(solution->best.squared_distance, least[0], 1e-9);
    EXPECT_NEAR(solution->second.squared_distance, least[1], 1e-9);
  }
}

TEST(Lambda, IsRightALittleMoreOftenThanItsSuccessRate) {
  std::mt19937 random(2);
  constexpr int trials = 4000;
  double promised = 0;
  double right = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const Problem p = draw(8, 1, 0.07, random);
    const IntegerSolution solution = solve_integers(p.floats, p.covariance).value();
    promised += solution.success_rate / trials;
    if (solution.best.values == p.truth) right += 1.0 / trials;
  }
  EXPECT_LT(promised, 0.95);
  EXPECT_GT(right, promised);
  EXPECT_LT(right, promised + 0.05);
}

TEST(Lambda, FixesFiftyUnknownsWithoutProvingTheSecondBest) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 10; ++trial) {
    const Problem p = draw(50, 2, 0.02, random);
    const auto solution = solve_integers(p.floats, p.covariance);
    ASSERT_TRUE(solution);
    EXPECT_EQ(solution->best.values, p.truth);
    EXPECT_FALSE(solution->second_is_proved);
  }
}

TEST(Lambda, DecidesARatioTestAsTheExhaustiveSearchDoes) {
  std::mt19937 random(4);
  int shortened = 0;
  for (int trial = 0; trial < 30; ++trial) {
    const Problem p = draw(26, 2, 0.07, random);
    const auto quick = solve_integers(p.floats, p.covariance).value();
    const auto full =
        solve_integers(p.floats, p.covariance, {.max_steps = 10'000'000, .sufficient_ratio = 1e9}).value();
    EXPECT_EQ(quick.best.values, full.best.values);
    if (quick.second_is_proved) {
      EXPECT_EQ(quick.second.values, full.second.values);
    } else {
      EXPECT_GE(full.second.squared_distance, 4 * full.best.squared_distance);
      ++shortened;
    }
  }
  EXPECT_GT(shortened, 0);
}

TEST(Lambda, GivesUpAtItsLimits) {
  std::mt19937 random(5);
  const Problem p = draw(10, 2, 0.2, random);
  EXPECT_TRUE(solve_integers(p.floats, p.covariance));
  EXPECT_FALSE(solve_integers(p.floats, p.covariance, {.max_steps = 15}));
  EXPECT_FALSE(solve_integers(p.floats, p.covariance, {.min_success_rate = 0.99}));
}

TEST(Lambda, RefusesWhatIsNoProblem) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Values floats{0.1, 0.2};
  for (const Values& covariance : {Values{1, 2, 2, 1}, Values{1, 1, 1, 1}, Values{0, 0, 0, 1}, Values{-1, 0, 0, 1},
                                   Values{1, NAN, NAN, 1}, Values{1, 0, 0, NAN}, Values{1, 0, 0, infinity}}) {
    EXPECT_FALSE(solve_integers(floats, covariance));
  }
  EXPECT_FALSE(solve_integers(Values{NAN}, Values{1}));
  EXPECT_FALSE(solve_integers({}, {}));
  EXPECT_THROW((void)solve_integers(floats, Values{1}), std::invalid_argument);
}

}  // namespace
}  // namespace perigee::nav
