#pragma once

#include <fmt/core.h>

#include "apps/console.hpp"
#include "sdr/outputs/status_table.hpp"

namespace perigee::apps {

/// Shows the receiver's table in place of the progress line.
class TableOutlet final : public sdr::Outlet {
 public:
  TableOutlet(Console& console, double interval_s) : console_(console), fix_(interval_s) {}

  void take_epoch(const sdr::EpochReport& epoch) override { fix_.take(epoch); }
  void take_status(const sdr::ReceiverStatus& status) override {
    console_.show_table([&](std::size_t width, std::size_t height) {
      return sdr::status_table(status, fix_.at(status), width, height);
    });
  }
  [[nodiscard]] bool wants_status() const override { return true; }

 private:
  Console& console_;
  sdr::LatestFix fix_;
};

/// Adds the position to the progress line.
class PositionOutlet final : public sdr::Outlet {
 public:
  PositionOutlet(Console& console, double interval_s) : console_(console), fix_(interval_s) {}

  void take_epoch(const sdr::EpochReport& epoch) override { fix_.take(epoch); }
  void take_status(const sdr::ReceiverStatus& status) override {
    const auto fix = fix_.at(status);
    console_.end_progress_with(
        fix ? fmt::format(": {} ({})", sdr::position_text(fix->solution), name_of(fix->solution.status)) : "");
  }
  [[nodiscard]] bool wants_status() const override { return true; }

 private:
  Console& console_;
  sdr::LatestFix fix_;
};

}  // namespace perigee::apps
