#include "apps/report/thinning.hpp"

#include <bit>
#include <cstdint>
#include <functional>

namespace perigee::apps::report {
namespace {

/// The first point of each square.
void keep_one_in_each(std::vector<Point>& points, double side) {
  using Square = std::pair<double, double>;
  constexpr int table_bits = 15;
  static_assert(1 << table_bits > 3 * Cloud::max_points);
  // An open hash table of places in `squares`, counted from one.
  std::vector<std::uint16_t> table(1 << table_bits);
  std::vector<Square> squares;
  squares.reserve(points.size());
  std::erase_if(points, [&](const Point& point) {
    const Square square{std::floor(point.x / side), std::floor(point.y / side)};
    constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
    const auto bits = [](double whole) { return std::bit_cast<std::uint64_t>(whole + 0x1.8p52); };
    std::size_t slot = (bits(square.first) * 1'000'003 + bits(square.second)) * golden >> (64 - table_bits);
    for (; table[slot] != 0; slot = (slot + 1) % table.size()) {
      if (squares[table[slot] - 1] == square) return true;
    }
    squares.push_back(square);
    table[slot] = static_cast<std::uint16_t>(squares.size());
    return false;
  });
}

}  // namespace

void Trace::add(double x, double y) {
  if (!points_.empty() && !(x >= last_x_)) return;
  if (!points_.empty() && x - last_x_ > 1.5 * step_) points_.push_back({last_x_ + step_, NAN});
  points_.push_back({x, y});
  last_x_ = x;
  if (points_.size() >= 2 * max_points) thin();
}

void Trace::thin() {
  // Stretches only double, so each is made of whole earlier ones, and their extremes are its extremes.
  if (stretch_ == 0) stretch_ = std::max(points_.back().x - points_.front().x, 1e-6) * 2 / (max_points - 8);
  for (bool first_try = true; points_.size() > max_points; first_try = false) {
    if (!first_try) stretch_ *= 2;
    std::vector<Point> kept;
    for (auto from = points_.begin(), to = from; from != points_.end(); from = to) {
      const double end = (std::floor(from->x / stretch_) + 1) * stretch_;
      to = std::find_if(from + 1, points_.end(), [&](const Point& point) { return point.x >= end; });
      const auto lowest_by = [&](double sign) {
        return std::ranges::min_element(from, to, {}, [&](Point p) { return std::isnan(p.y) ? INFINITY : sign * p.y; });
      };
      const std::array chosen{lowest_by(1), lowest_by(-1),
                              std::find_if(from, to, [](Point p) { return std::isnan(p.y); })};
      for (auto point = from; point != to; ++point) {
        if (std::ranges::count(chosen, point) > 0) kept.push_back(*point);
      }
    }
    points_ = std::move(kept);
  }
}

std::vector<Point> Trace::points(double shift) const {
  Trace copy = *this;
  if (points_.size() > max_points) copy.thin();
  for (Point& point : copy.points_) point.y += shift;
  return std::move(copy.points_);
}

void Cloud::add(Point point) {
  if (!std::isfinite(point.x + point.y)) return;
  points_.push_back(point);
  if (points_.size() >= 2 * max_points) thin();
}

void Cloud::thin() {
  if (side_ == 0) {
    // Outliers must not make the lattice coarse.
    const auto quartile_range = [&](double Point::*part) {
      std::vector<Point> copy = points_;
      const auto low = copy.begin() + std::ssize(copy) / 4;
      const auto high = copy.begin() + 3 * std::ssize(copy) / 4;
      std::ranges::nth_element(copy, low, {}, part);
      std::ranges::nth_element(low + 1, high, copy.end(), {}, part);
      return (*high).*part - (*low).*part;
    };
    side_ = std::max((quartile_range(&Point::x) + quartile_range(&Point::y)) / 512, 1e-6);
  }
  for (keep_one_in_each(points_, side_); points_.size() > max_points; keep_one_in_each(points_, side_)) side_ *= 2;
}

std::vector<Point> Cloud::points(Point shift) const {
  Cloud copy = *this;
  if (points_.size() > max_points) copy.thin();
  for (Point& point : copy.points_) point = {point.x + shift.x, point.y + shift.y};
  return std::move(copy.points_);
}

void Bins::widen() {
  std::vector<Tally> wider((tallies_.size() + 1) / 2);
  for (std::size_t i = 0; i < tallies_.size(); ++i) wider[i / 2] += tallies_[i];
  tallies_ = std::move(wider);
  width_ *= 2;
}

Tally Bins::all() const {
  Tally sum;
  for (const Tally& tally : tallies_) sum += tally;
  return sum;
}

std::vector<Point> Bins::points(Statistic statistic) const {
  std::vector<Point> line(tallies_.size());
  for (std::size_t i = 0; i < line.size(); ++i) line[i] = {middle(i), std::invoke(statistic, tallies_[i])};
  return line;
}

void fill_rows(Grid& grid, std::vector<std::pair<std::string, Bins>> rows, Bins::Statistic statistic) {
  double width = 0;
  for (const auto& [name, bins] : rows) width = std::max(width, bins.width());
  std::size_t columns = 0;
  for (auto& [name, bins] : rows) {
    while (bins.width() < width) bins.widen();
    columns = std::max(columns, bins.tallies().size());
  }
  for (const auto& [name, bins] : rows) {
    grid.x.first = bins.middle(0);
    grid.x.step = width;
    grid.y.names.push_back(name);
    std::ranges::transform(bins.tallies(), grid.values.emplace_back(columns, NAN).begin(), statistic);
  }
}

void fill_rows(Grid& grid, const std::map<SatelliteId, Bins>& rows, Bins::Statistic statistic) {
  std::vector<std::pair<std::string, Bins>> named;
  named.reserve(rows.size());
  for (const auto& [satellite, bins] : rows) named.emplace_back(to_string(satellite), bins);
  fill_rows(grid, std::move(named), statistic);
}

}  // namespace perigee::apps::report
