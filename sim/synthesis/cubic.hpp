#pragma once

#include <array>

namespace perigee::sim {

/// The polynomial through four points, in Newton's form.
class Cubic {
 public:
  using Knots = std::array<double, 4>;

  Cubic() = default;
  Cubic(const Knots& x, const Knots& y) : x_(x), differences_(y) {
    for (int order = 1; order < 4; ++order) {
      for (int i = 3; i >= order; --i)
        differences_[i] = (differences_[i] - differences_[i - 1]) / (x[i] - x[i - order]);
    }
  }

  [[nodiscard]] double at(double x) const {
    const auto [a, b, c, d] = differences_;
    return a + (x - x_[0]) * (b + (x - x_[1]) * (c + (x - x_[2]) * d));
  }

 private:
  Knots x_{};
  Knots differences_{};
};

}  // namespace perigee::sim
