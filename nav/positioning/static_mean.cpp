#include "nav/positioning/static_mean.hpp"

#include <Eigen/LU>

namespace perigee::nav {

PointSolution StaticMean::add(PointSolution solution) {
  if (count_ == 0) origin_ = solution.position;
  const Position<Itrf> offset = solution.position - origin_;
  auto& m2 = solution.covariance.m2;
  const Eigen::Matrix3d covariance = Eigen::Matrix3d::NullaryExpr([&](auto i, auto j) { return m2.at(i).at(j); });
  const Eigen::Matrix3d weight = covariance.inverse();

  Eigen::Map<Eigen::Matrix3d> weight_sum(weight_sum_.data());
  Eigen::Map<Eigen::Vector3d> weighted_offset_sum(weighted_offset_sum_.data());
  weight_sum += weight;
  weighted_offset_sum += weight * Eigen::Vector3d(offset.x, offset.y, offset.z);
  ++count_;

  const Eigen::Matrix3d inverse_sum = weight_sum.inverse();
  const Eigen::Vector3d mean = inverse_sum * weighted_offset_sum;
  solution.position = origin_ + Position<Itrf>{mean.x(), mean.y(), mean.z()};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) m2.at(i).at(j) = count_ * inverse_sum(i, j);
  }
  return solution;
}

}  // namespace perigee::nav
