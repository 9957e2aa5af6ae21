#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <vector>

#include "apps/report/report.hpp"
#include "core/satellite.hpp"

// Each of these takes any number of values in bounded memory, and keeps those that stand out.

namespace perigee::apps::report {

struct Tally {
  double count = 0;
  double sum = 0;
  double squares = 0;
  double least = INFINITY;
  double greatest = -INFINITY;

  void add(double value) { *this += {1, value, value * value, value, value}; }
  void operator+=(const Tally& more) {
    *this = {count + more.count, sum + more.sum, squares + more.squares, std::min(least, more.least),
             std::max(greatest, more.greatest)};
  }

  // All are NaN if it is empty.
  [[nodiscard]] double mean() const { return count > 0 ? sum / count : NAN; }
  [[nodiscard]] double rms() const { return count > 0 ? std::sqrt(squares / count) : NAN; }
  [[nodiscard]] double deviation() const { return std::sqrt(std::abs(rms() * rms() - mean() * mean())); }
  [[nodiscard]] double low() const { return count > 0 ? least : NAN; }
  [[nodiscard]] double high() const { return count > 0 ? greatest : NAN; }
};

/// A line. Once it is too long, each stretch of x keeps its lowest point, its highest, and a break if it has one.
class Trace {
 public:
  static constexpr std::size_t max_points = 3000;

  /// `step` is the usual one of x. The line breaks at a longer one.
  explicit Trace(double step) : step_(step) {}

  /// A point that goes back in x is passed over.
  void add(double x, double y);
  /// With `shift` added to y.
  [[nodiscard]] std::vector<Point> points(double shift = 0) const;

 private:
  void thin();

  double step_;
  double last_x_ = 0;
  double stretch_ = 0;
  std::vector<Point> points_;
};

/// Points in a plane. Once they are too many, each square of a lattice keeps one.
class Cloud {
 public:
  static constexpr std::size_t max_points = 4500;

  void add(Point point);
  [[nodiscard]] std::vector<Point> points(Point shift = {}) const;

 private:
  void thin();

  double side_ = 0;
  std::vector<Point> points_;
};

/// Tallies over equal stretches of x, which double in length as need be.
class Bins {
 public:
  static constexpr std::size_t max_count = 720;

  /// At first there is one around each multiple of `step`, from zero on.
  explicit Bins(double step) : step_(step > 0 ? step : 1), width_(step_) {}

  void add(double x, double value) {
    const double place = std::max(x + step_ / 2, 0.0);
    while (place >= width_ * max_count) widen();
    const auto index = static_cast<std::size_t>(place / width_);
    if (index >= tallies_.size()) tallies_.resize(index + 1);
    tallies_[index].add(value);
  }
  void widen();

  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] double middle(std::size_t index) const {
    return (static_cast<double>(index) + 0.5) * width_ - step_ / 2;
  }
  [[nodiscard]] const std::vector<Tally>& tallies() const { return tallies_; }
  [[nodiscard]] Tally all() const;

  using Statistic = double (Tally::*)() const;
  [[nodiscard]] std::vector<Point> points(Statistic statistic) const;

 private:
  double step_;
  double width_;
  std::vector<Tally> tallies_;
};

/// Gives the grid a row for each, with one statistic of its bins.
void fill_rows(Grid& grid, std::vector<std::pair<std::string, Bins>> rows, Bins::Statistic statistic);
void fill_rows(Grid& grid, const std::map<SatelliteId, Bins>& rows, Bins::Statistic statistic);

}  // namespace perigee::apps::report
