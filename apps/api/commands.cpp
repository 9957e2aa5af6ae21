#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "apps/api/boundary.hpp"
#include "apps/run_command.hpp"
#include "core/version.hpp"

namespace perigee {
inline namespace v1 {

std::string library_version() { return std::string(version()); }

Error::Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
Error::~Error() = default;
Error::Kind Error::kind() const { return kind_; }

Result run(const std::vector<std::string>& command_line, const std::stop_token& stop) {
  return apps::with_public_errors([&] {
    if (command_line.empty()) throw UsageError("no command was given; begin with its name, such as \"orbit\"");
    apps::KeptWarnings warnings;
    const std::string json = apps::run_command(command_line[0], std::span(command_line).subspan(1), warnings, stop);
    if (!json.starts_with('{'))
      throw UsageError(fmt::format("{}: it gave text and no result; leave out --help", command_line[0]));
    return Result(Value::parse(json), std::move(warnings.all));
  });
}

Result acquire(std::span<const std::complex<float>> samples, double rate_hz, const std::vector<std::string>& flags) {
  const std::string name = "the samples";
  const apps::LentSamples lent{{name, {reinterpret_cast<const std::uint8_t*>(samples.data()), samples.size_bytes()}}};
  std::vector<std::string> words{name,
                                 std::endian::native == std::endian::little ? "--format=cf32_le" : "--format=cf32_be",
                                 fmt::format("--rate={}", rate_hz)};
  words.insert(words.end(), flags.begin(), flags.end());
  return apps::with_public_errors([&] {
    apps::KeptWarnings warnings;
    std::string json;
    try {
      json = apps::run_command("acquire", words, warnings, {}, lent);
    } catch (const apps::FailedWithResult& empty_sky) {
      warnings.warn(empty_sky.what());
      json = empty_sky.json();
    }
    return Result(Value::parse(json), std::move(warnings.all));
  });
}

std::vector<std::int8_t> spreading_code(std::string_view signal, int prn, CodeOf part) {
  std::vector<std::string> words{"codes", std::string(signal), fmt::format("--prn={}", prn)};
  if (part == CodeOf::pilot || part == CodeOf::pilot_secondary) words.emplace_back("--pilot");
  if (part == CodeOf::data_secondary || part == CodeOf::pilot_secondary) words.emplace_back("--secondary");
  const std::string bits = run(words)["chips"].text();
  std::vector<std::int8_t> chips(bits.size());
  std::ranges::transform(bits, chips.begin(), [](char bit) -> std::int8_t { return bit == '0' ? 1 : -1; });
  return chips;
}

}  // namespace v1
}  // namespace perigee
