#pragma once

#include "apps/reception.hpp"
#include "apps/report/reception_log.hpp"

namespace perigee::apps::report {

/// With or without a fix.
[[nodiscard]] Report of_reception(const Reception& reception, const ReceptionLog& log,
                                  std::vector<std::string> warnings);

}  // namespace perigee::apps::report
