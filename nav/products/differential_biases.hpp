#pragma once

#include <map>
#include <vector>

#include "nav/products/biases.hpp"

namespace perigee::nav {

using CodeBiases = std::map<ObservationCode, double>;

/// The bias in metres of each code that one satellite's `differences` link to its clock's reference codes, such that
/// the ionosphere-free combination of those two has none.
[[nodiscard]] CodeBiases biases_from_differences(System system, const std::vector<DifferentialBias>& differences);

/// Adds the codes that `differences` link to the `known` ones, each by its shortest chain.
[[nodiscard]] CodeBiases spread(CodeBiases known, const std::vector<DifferentialBias>& differences);

}  // namespace perigee::nav
