#pragma once

// Perigee's public interface. The manual's library.md describes it, and what is promised about it.

#include <array>
#include <chrono>
#include <complex>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)

namespace perigee {
inline namespace v1 {

/// As "0.1.0", of the library that was loaded.
[[nodiscard]] std::string library_version();

/// Its message names the place, the cause and the cure.
class Error : public std::runtime_error {
 public:
  /// The values are the program's exit statuses.
  enum class Kind : int {
    /// The input is bad, the output cannot be written, or there is no result.
    data = 1,
    /// What was asked is incomplete or contradicts itself.
    usage = 2,
  };

  Error(Kind kind, const std::string& message);
  ~Error() override;
  [[nodiscard]] Kind kind() const;

 private:
  Kind kind_;
};

/// Earth-fixed x, y and z.
using EarthFixed = std::array<double, 3>;

/// A part of a command's result, which is JSON. Asking for what it does not hold is an `Error` that names the key.
class Value {
 public:
  /// As of a summary.json.
  [[nodiscard]] static Value parse(std::string_view json);

  /// The key is there, and is not null.
  [[nodiscard]] bool has(std::string_view key) const;
  [[nodiscard]] Value operator[](std::string_view key) const;
  /// Of a list.
  [[nodiscard]] std::vector<Value> items() const;

  [[nodiscard]] double number() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;

 private:
  struct Node;
  explicit Value(Node node);
  std::shared_ptr<const Node> node_;
};

struct Detection {
  std::string signal;
  /// For GLONASS's FDMA signals, the frequency channel.
  int prn = 0;
  double doppler_hz = 0;
  /// From the first sample to the next start of the primary code.
  double code_offset_ms = 0;
  double cn0_dbhz = 0;
};

/// What a command gave.
class Result {
 public:
  Result(Value summary, std::vector<std::string> warnings);

  /// What `--json` prints.
  [[nodiscard]] Value summary() const;
  [[nodiscard]] Value operator[](std::string_view key) const;
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Of `acquire`.
  [[nodiscard]] std::vector<Detection> detections() const;
  /// The last of `receive`, `snapshot` or `position`.
  [[nodiscard]] EarthFixed position_m() const;

 private:
  struct Content;
  std::shared_ptr<const Content> content_;
};

/// Runs a command line, without the program's name, in this process. It prints nothing. After a stop, `receive`
/// finishes its files and returns, and other commands throw.
Result run(const std::vector<std::string>& command_line, const std::stop_token& stop = {});

/// Searches the first 0.1 s, with any further flags of `perigee acquire`. If it finds nothing, the last warning says
/// why.
[[nodiscard]] Result acquire(std::span<const std::complex<float>> samples, double rate_hz,
                             const std::vector<std::string>& flags = {});

enum class CodeOf : int { data, pilot, data_secondary, pilot_secondary };

/// One period, as +1 and -1 and without any subcarrier.
[[nodiscard]] std::vector<std::int8_t> spreading_code(std::string_view signal, int prn, CodeOf part = CodeOf::data);

/// The epochs of a solution or an orbit, in order of time.
class Solution {
 public:
  /// Reads a solution CSV, an RTKLIB solution, SP3, an OEM or a CPF. `satellite` chooses among an SP3 file's several.
  explicit Solution(const std::filesystem::path& path, std::string_view satellite = {});

  [[nodiscard]] std::size_t size() const;
  /// Since 1980-01-06T00:00:00 of GPS time.
  [[nodiscard]] std::chrono::nanoseconds time_gps(std::size_t epoch) const;
  [[nodiscard]] EarthFixed position_m(std::size_t epoch) const;
  [[nodiscard]] std::optional<EarthFixed> velocity_mps(std::size_t epoch) const;
  /// "single", "float" or "fixed". Empty for SP3, OEM and CPF, which do not tell.
  [[nodiscard]] std::string_view status(std::size_t epoch) const;
  /// Too uncertain to use.
  [[nodiscard]] bool weak(std::size_t epoch) const;
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Content;
  std::shared_ptr<const Content> content_;
};

}  // namespace v1
}  // namespace perigee

#pragma GCC visibility pop
