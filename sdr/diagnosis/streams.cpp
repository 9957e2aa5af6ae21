#include "sdr/diagnosis/streams.hpp"

#include <fmt/core.h>

#include "sdr/diagnosis/levels.hpp"

namespace perigee::sdr {

void check_levels(const FrontEnd& front_end, Reporter& reporter) {
  for (const Band& band : front_end.bands()) {
    const auto complaint = check_levels(band.opening(), band.info());
    if (complaint) reporter.warn((front_end.bands().size() > 1 ? band.info().name + ": " : "") + *complaint);
  }
}

void check_streams_agree(const FrontEnd& front_end, const SatelliteRecords& records, double spread_s,
                         Reporter& reporter) {
  if (front_end.bands().size() == 1) return;
  for (std::size_t i = 0; i < front_end.bands().size(); ++i) {
    const Band& band = front_end.bands()[i];
    const bool served = std::ranges::any_of(records, [&](const auto& entry) {
      return entry.second.locked_s > 0 && front_end.feed(entry.first.first, entry.first.second).band == i;
    });
    if (!served && !front_end.signals_in(i).empty()) {
      reporter.warn(fmt::format("{}: no satellite was locked in it; run perigee acquire on it alone to learn why",
                                band.info().name));
    }
    if (front_end.now() - band.end() > Band::snapshot_s) {
      reporter.warn(fmt::format("{}: it ends after {:.3f} s, and the later epochs lack its signals", band.info().name,
                                band.end().elapsed_s()));
    }
  }
  constexpr double max_filter_delay_s = 10e-6;
  if (spread_s > max_filter_delay_s) {
    reporter.warn(fmt::format(
        "the signals of one satellite lie {:.3f} ms apart, and so do their pseudoranges: the streams did not begin "
        "together, or one lost samples; cut them to a common start, or receive them one by one",
        1e3 * spread_s));
  }
}

}  // namespace perigee::sdr
