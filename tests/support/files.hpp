#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace perigee::test {

/// The folder named by PERIGEE_TEST_DATA, if there is one.
[[nodiscard]] std::optional<std::filesystem::path> data_folder();
[[nodiscard]] std::filesystem::path data_file(std::string_view relative);

#define SKIP_WITHOUT_DATA() \
  if (!::perigee::test::data_folder()) GTEST_SKIP() << "set PERIGEE_TEST_DATA to run the tests on real data"

[[nodiscard]] std::string read_file(const std::filesystem::path& path);

/// The rows of a plain comma-separated file, keyed by its header.
using CsvRow = std::map<std::string, std::string>;
[[nodiscard]] std::vector<CsvRow> read_csv(const std::filesystem::path& path);

/// An empty folder that is removed at the end of the test.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
  std::filesystem::path write(std::string_view name, std::string_view content) const;

 private:
  std::filesystem::path path_;
};

}  // namespace perigee::test
