#pragma once

#include <cstdio>
#include <memory>
#include <span>
#include <vector>

namespace perigee::nav {

/// A stack of records that moves its older part to a temporary file. A day at 1 Hz would take gigabytes otherwise.
class SpillingStack {
 public:
  SpillingStack() = default;
  explicit SpillingStack(std::size_t values_in_memory) : limit_(values_in_memory) {}

  /// Throws a `DataError` if the temporary file cannot be written.
  void push(std::span<const double> record);
  void pop(std::vector<double>& record);
  [[nodiscard]] std::size_t size() const { return records_; }

 private:
  std::size_t limit_ = std::size_t{1} << 24;
  /// Each record is followed by its length.
  std::vector<double> top_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::vector<std::size_t> spilled_sizes_;
  std::size_t records_ = 0;
};

}  // namespace perigee::nav
