#include "apps/console.hpp"

#include <algorithm>

namespace perigee::apps {

void Console::warn(const std::string& message) {
  constexpr std::size_t max_kept = 1000;
  {
    const std::lock_guard lock(mutex_);
    if (std::ranges::count(warnings_, message) > 0) return;
    // The first tell how the run began, and the last how it is going.
    if (warnings_.size() == max_kept) warnings_.erase(warnings_.begin() + max_kept / 2);
    warnings_.push_back(message);
  }
  show_warning(message);
}

std::vector<std::string> Console::warnings() const {
  const std::lock_guard lock(mutex_);
  return warnings_;
}

}  // namespace perigee::apps
