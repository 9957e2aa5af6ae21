#include "nav/estimation/sequential_solver.hpp"

#include <Eigen/Cholesky>

#include "core/error.hpp"
#include "nav/estimation/spilling_stack.hpp"

namespace perigee::nav {

using Eigen::Index;
using Eigen::VectorXd;

struct SequentialSolver::State {
  Past past;
  /// Only the lower triangle is kept. A free slot is a parameter of unit weight that nothing observes.
  Eigen::MatrixXd normals;
  VectorXd right;
  std::vector<Slot> free_slots;

  Eigen::LLT<Eigen::MatrixXd> factor;
  VectorXd values;

  /// For each: the old value as gains on the values after it, a constant, the variance that is left, and the slot.
  SpillingStack eliminations;
  VectorXd column;

  void eliminate(Slot slot, double memory, double weight);
  void accumulate(const Row& row, double weight);
  [[nodiscard]] VectorXd whitened(const Combination& combination) const;
};

// The old value x and the new one y are tied by y - memory x = 0, with this weight.
void SequentialSolver::State::eliminate(Slot slot, double memory, double weight) {
  const Index size = right.size();
  const double own = normals(slot, slot);
  const double pivot = own + memory * memory * weight;
  const double own_right = right[slot];
  column.resize(size + 3);
  auto coupling = column.head(size);
  coupling << normals.row(slot).head(slot).transpose(), normals.col(slot).tail(size - slot);
  coupling[slot] = -memory * weight;

  normals.row(slot).head(slot).setZero();
  normals.col(slot).tail(size - slot).setZero();
  right[slot] = 0;
  for (Index j = 0; j < size; ++j) {
    if (coupling[j] != 0) normals.col(j).tail(size - j) -= coupling[j] / pivot * coupling.tail(size - j);
  }
  right -= own_right / pivot * coupling;
  normals(slot, slot) = weight * own / pivot;  // the same as by subtraction, without its cancellation

  if (past == Past::forget) return;
  coupling /= -pivot;
  column.tail<3>() << own_right / pivot, 1 / pivot, slot;
  eliminations.push({column.data(), static_cast<std::size_t>(column.size())});
}

void SequentialSolver::State::accumulate(const Row& row, double weight) {
  for (const Term& a : row.combination) {
    right[a.slot] += weight * a.partial * row.value;
    for (const Term& b : row.combination) {
      if (a.slot >= b.slot) normals(a.slot, b.slot) += weight * a.partial * b.partial;
    }
  }
}

VectorXd SequentialSolver::State::whitened(const Combination& combination) const {
  VectorXd dense = VectorXd::Zero(values.size());
  for (const Term& term : combination) dense[term.slot] += term.partial;
  return factor.matrixL().solve(dense);
}

SequentialSolver::SequentialSolver(Past past) : state_(new State{past}) {}
SequentialSolver::~SequentialSolver() = default;

Slot SequentialSolver::add(double sigma) {
  State& s = *state_;
  if (s.free_slots.empty()) {
    const Index size = s.right.size() + 1;
    s.normals.conservativeResizeLike(Eigen::MatrixXd::Zero(size, size));
    s.right.conservativeResizeLike(VectorXd::Zero(size));
    s.free_slots.push_back(static_cast<Slot>(size - 1));
  }
  const Slot slot = s.free_slots.back();
  s.free_slots.pop_back();
  s.normals(slot, slot) = 1 / (sigma * sigma);
  return slot;
}

void SequentialSolver::propagate(Slot slot, double memory, double noise_sigma) {
  state_->eliminate(slot, memory, 1 / (noise_sigma * noise_sigma));
}

void SequentialSolver::remove(Slot slot) {
  state_->eliminate(slot, 0, 1);
  state_->free_slots.push_back(slot);
}

void SequentialSolver::observe(const Row& row) { state_->accumulate(row, 1 / (row.sigma * row.sigma)); }
void SequentialSolver::retract(const Row& row) { state_->accumulate(row, -1 / (row.sigma * row.sigma)); }

std::span<const double> SequentialSolver::solve() {
  State& s = *state_;
  s.factor.compute(s.normals);
  s.values = s.factor.solve(s.right);
  if (s.factor.info() != Eigen::Success || !s.values.allFinite()) {
    throw DataError("the normal equations have no solution; check the observations for absurd values");
  }
  return {s.values.data(), static_cast<std::size_t>(s.values.size())};
}

double SequentialSolver::covariance(const Combination& a, const Combination& b) const {
  const VectorXd first = state_->whitened(a);
  return &a == &b ? first.squaredNorm() : first.dot(state_->whitened(b));
}

Estimate SequentialSolver::estimate() const {
  const Index size = state_->values.size();
  Estimate estimate{{state_->values.begin(), state_->values.end()}, std::vector<double>(size * size)};
  Eigen::Map<Eigen::MatrixXd> inverse(estimate.covariances.data(), size, size);
  inverse.setIdentity();
  state_->factor.solveInPlace(inverse);
  return estimate;
}

std::size_t SequentialSolver::moment() const { return state_->eliminations.size(); }

void SequentialSolver::step_back(Estimate& estimate, std::size_t moment) {
  const auto size = std::ssize(estimate.values);
  Eigen::Map<VectorXd> values(estimate.values.data(), size);
  Eigen::Map<Eigen::MatrixXd> covariances(estimate.covariances.data(), size, size);
  std::vector<double> record;
  VectorXd shared(size);
  while (state_->eliminations.size() > moment) {
    state_->eliminations.pop(record);
    const Index known = std::ssize(record) - 3;  // there may have been fewer slots then
    const Eigen::Map<VectorXd> gains(record.data(), known);
    const auto slot = static_cast<Slot>(record[known + 2]);
    values[slot] = record[known] + gains.dot(values.head(known));
    shared.noalias() = covariances.leftCols(known) * gains;
    shared[slot] = record[known + 1] + gains.dot(shared.head(known));
    covariances.col(slot) = shared;
    covariances.row(slot) = shared;
  }
}

}  // namespace perigee::nav
