#include "nav/positioning/band_combination.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <set>

#include "core/statistics.hpp"
#include "nav/estimation/fault_exclusion.hpp"
#include "nav/positioning/point_signal.hpp"
#include "nav/products/glonass_channel.hpp"

namespace perigee::nav {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

SignalKind kind_of(SatelliteId satellite, ObservationCode code) {
  constexpr int last_of_beidou_2 = 18;
  return {satellite.system, code, satellite.system == System::beidou && satellite.number <= last_of_beidou_2};
}

/// The receiver's offsets as unknowns: one for each kind of signal but the reference, then a slope for each band of
/// GLONASS channels.
class Offsets {
 public:
  explicit Offsets(std::span<const SatelliteResiduals> satellites) {
    std::set<SignalKind> kinds;
    for (const SatelliteResiduals& s : satellites) {
      for (const SignalResidual& signal : s.signals) {
        kinds.insert(kind_of(s.satellite, signal.code));
        const bool new_band = sloped_bands_.find(signal.code.band) == std::string::npos;
        if (channel_of(s.satellite, signal) != 0 && new_band) sloped_bands_ += signal.code.band;
      }
    }
    // By how closely the systems keep to GPS time.
    const auto rank = [](const SignalKind& kind) {
      return std::string_view("GJECIRS").find(system_letter(kind.system));
    };
    reference_ = std::ranges::min(kinds, {}, rank);
    kinds.erase(reference_);
    kinds_.assign(kinds.begin(), kinds.end());
  }

  [[nodiscard]] Eigen::Index size() const { return std::ssize(kinds_) + std::ssize(sloped_bands_); }
  [[nodiscard]] const SignalKind& reference() const { return reference_; }
  [[nodiscard]] const std::vector<SignalKind>& kinds() const { return kinds_; }

  /// A row for each signal.
  [[nodiscard]] MatrixXd partials(const SatelliteResiduals& s) const {
    MatrixXd rows = MatrixXd::Zero(std::ssize(s.signals), size());
    for (Eigen::Index i = 0; i < rows.rows(); ++i) {
      const SignalResidual& signal = s.signals[i];
      const auto kind = std::ranges::find(kinds_, kind_of(s.satellite, signal.code));
      if (kind != kinds_.end()) rows(i, kind - kinds_.begin()) = 1;
      if (const double channel = channel_of(s.satellite, signal); channel != 0)
        rows(i, static_cast<Eigen::Index>(kinds_.size() + sloped_bands_.find(signal.code.band))) = channel;
    }
    return rows;
  }

  /// Signals share the offset of their system and that of their band, so that L5 and E5a tell of each other.
  [[nodiscard]] MatrixXd prior_covariance(const OffsetSigmas& sigmas) const {
    const auto time_of = [](const SignalKind& k) { return k.system == System::qzss ? System::gps : k.system; };
    const auto band_of = [](const SignalKind& k) { return band_centre_hz({k.system}, k.code); };
    const auto share = [&](auto trait, const SignalKind& a, const SignalKind& b) {
      return trait(a) == trait(b) && trait(a) != trait(reference_) ? 1.0 : 0.0;
    };
    MatrixXd covariance = sigmas.channel_m * sigmas.channel_m * MatrixXd::Identity(size(), size());
    for (Eigen::Index i = 0; i < std::ssize(kinds_); ++i) {
      for (Eigen::Index j = 0; j < std::ssize(kinds_); ++j) {
        covariance(i, j) = share(time_of, kinds_[i], kinds_[j]) * sigmas.system_m * sigmas.system_m +
                           share(band_of, kinds_[i], kinds_[j]) * sigmas.band_m * sigmas.band_m +
                           (i == j ? sigmas.signal_m * sigmas.signal_m : 0);
      }
    }
    return covariance;
  }

 private:
  static double channel_of(SatelliteId satellite, const SignalResidual& signal) {
    return glonass_channel_of(satellite, signal.code.band, signal.carrier_hz).value_or(0);
  }

  SignalKind reference_;
  std::vector<SignalKind> kinds_;
  std::string sloped_bands_;
};

/// One satellite's signals, split into their best mean and their differences.
struct Split {
  Split(const SatelliteResiduals& s, const Offsets& offsets)
      : partials(offsets.partials(s)), residuals(partials.rows()) {
    VectorXd own_weights(residuals.size());
    VectorXd ionosphere(residuals.size());
    for (Eigen::Index i = 0; i < residuals.size(); ++i) {
      const SignalResidual& signal = s.signals[i];
      residuals(i) = signal.residual_m;
      own_weights(i) = 1 / (signal.sigma_m * signal.sigma_m);
      ionosphere(i) = s.ionosphere_sigma_m * dispersion(signal.carrier_hz);
    }
    // The inverse of a diagonal covariance plus the ionosphere's, by Sherman and Morrison.
    const VectorXd weighted = own_weights.cwiseProduct(ionosphere);
    MatrixXd weights = -weighted.lazyProduct(weighted.transpose()) / (1 + weighted.dot(ionosphere));
    weights.diagonal() += own_weights;
    mean_variance_m2 = 1 / weights.sum();
    mean_shares = weights.rowwise().sum() * mean_variance_m2;
    difference_weights = weights - mean_shares.lazyProduct(mean_shares.transpose()) / mean_variance_m2;
    // Early in the iteration what the signals share is thousands of kilometres, which would swamp their differences.
    differences = residuals.array() - residuals(0);
  }

  /// A chi-square.
  [[nodiscard]] double disagreement(const VectorXd& offsets_m) const {
    const VectorXd left = differences - partials.lazyProduct(offsets_m);
    return left.dot(difference_weights.lazyProduct(left));
  }

  MatrixXd partials;
  VectorXd residuals;
  VectorXd differences;
  VectorXd mean_shares;
  double mean_variance_m2;
  MatrixXd difference_weights;
};

struct OffsetFit {
  Eigen::LLT<MatrixXd> information;
  VectorXd offsets_m;
};

OffsetFit fit_offsets(std::span<const Split> splits, MatrixXd information) {
  VectorXd evidence = VectorXd::Zero(information.rows());
  for (const Split& split : splits) {
    if (split.residuals.size() == 1) continue;
    const MatrixXd weighted = split.partials.transpose().lazyProduct(split.difference_weights);
    information += weighted.lazyProduct(split.partials);
    evidence += weighted.lazyProduct(split.differences);
  }
  OffsetFit fit{Eigen::LLT<MatrixXd>(information)};
  fit.offsets_m = fit.information.solve(evidence);
  return fit;
}

/// Drops what no front end's delay explains, such as a wrong millisecond. Of two signals the first is believed, and the
/// position's fit then judges that one.
void drop_gross_faults(SatelliteResiduals& s, double limit_m, std::vector<SatelliteSignal>& excluded) {
  std::vector<double> residuals_m(s.signals.size());
  std::ranges::transform(s.signals, residuals_m.begin(), &SignalResidual::residual_m);
  if (residuals_m.size() % 2 == 0) residuals_m.pop_back();
  const double usual_m = median(residuals_m);
  const auto gross = [&](const SignalResidual& signal) { return std::abs(signal.residual_m - usual_m) > limit_m; };
  for (const SignalResidual& signal : s.signals) {
    if (gross(signal)) excluded.emplace_back(s.satellite, signal.code);
  }
  std::erase_if(s.signals, gross);
}

/// The signal without which the others agree best; of two, the second.
std::ptrdiff_t odd_one_out(const SatelliteResiduals& s, const Offsets& offsets, const VectorXd& offsets_m) {
  if (s.signals.size() == 2) return 1;
  std::vector<double> disagreements(s.signals.size());
  for (std::ptrdiff_t i = 0; i < std::ssize(s.signals); ++i) {
    SatelliteResiduals rest = s;
    rest.signals.erase(rest.signals.begin() + i);
    disagreements[i] = Split(rest, offsets).disagreement(offsets_m);
  }
  return std::ranges::min_element(disagreements) - disagreements.begin();
}

/// The satellite whose signals disagree most, if that is more than chance allows.
std::optional<std::size_t> worst_of(std::span<const Split> splits, const VectorXd& offsets_m) {
  std::optional<std::size_t> worst;
  double worst_ratio = 1;
  for (std::size_t i = 0; i < splits.size(); ++i) {
    const int redundancy = static_cast<int>(splits[i].residuals.size()) - 1;
    const double ratio = redundancy > 0 ? splits[i].disagreement(offsets_m) / chi_square_limit(redundancy) : 0;
    if (!(ratio > worst_ratio)) continue;
    worst_ratio = ratio;
    worst = i;
  }
  return worst;
}

std::vector<double> to_vector(const VectorXd& values) { return {values.begin(), values.end()}; }

}  // namespace

CombinedRanges combine_bands(std::vector<SatelliteResiduals> satellites, const OffsetSigmas& sigmas) {
  CombinedRanges result;
  for (SatelliteResiduals& s : satellites) drop_gross_faults(s, 7 * sigmas.band_m, result.excluded);
  const Offsets offsets(satellites);
  result.reference = offsets.reference();
  result.offset_signals = offsets.kinds();
  const MatrixXd identity = MatrixXd::Identity(offsets.size(), offsets.size());
  const MatrixXd prior = offsets.prior_covariance(sigmas).llt().solve(identity);

  std::vector<Split> splits;
  splits.reserve(satellites.size());
  for (const SatelliteResiduals& s : satellites) splits.emplace_back(s, offsets);
  OffsetFit fit = fit_offsets(splits, prior);
  // Signals that disagree are first put down to the ionosphere, whose models fail badly in a storm.
  constexpr double stormy = 10;
  std::set<std::size_t> in_a_storm;
  while (const auto worst = worst_of(splits, fit.offsets_m)) {
    SatelliteResiduals& s = satellites[*worst];
    if (in_a_storm.insert(*worst).second) {
      s.ionosphere_sigma_m *= stormy;
    } else {
      in_a_storm.erase(*worst);
      s.ionosphere_sigma_m /= stormy;
      const auto odd = s.signals.begin() + odd_one_out(s, offsets, fit.offsets_m);
      result.excluded.emplace_back(s.satellite, odd->code);
      s.signals.erase(odd);
    }
    splits[*worst] = Split(s, offsets);
    fit = fit_offsets(splits, prior);
  }

  result.ranges.reserve(splits.size());
  for (const Split& split : splits) {
    result.ranges.push_back({to_vector(split.partials.transpose().lazyProduct(split.mean_shares)),
                             split.residuals(0) + split.mean_shares.dot(split.differences),
                             std::sqrt(split.mean_variance_m2)});
  }
  const MatrixXd root = fit.information.matrixU();
  result.knowledge.reserve(root.rows());
  for (Eigen::Index i = 0; i < root.rows(); ++i) {
    result.knowledge.push_back({to_vector(root.row(i)), root.row(i).dot(fit.offsets_m), 1, true});
  }
  return result;
}

}  // namespace perigee::nav
