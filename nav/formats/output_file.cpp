#include "nav/formats/output_file.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <system_error>

#include "core/error.hpp"
#include "core/text.hpp"

namespace perigee::nav {
namespace {

[[noreturn]] void fail(const std::filesystem::path& path, std::error_code error) {
  const bool full = error == std::errc::no_space_on_device;
  throw DataError(fmt::format("{}: cannot write: {}; {}", path.string(), to_lower(error.message()),
                              full ? "free some space or choose another folder" : "choose another output folder"));
}

std::error_code last_error() { return {errno, std::generic_category()}; }

}  // namespace

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "wb"), std::fclose) {
  if (!file_) fail(path_, last_error());
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size() || std::fflush(file_.get()) != 0) {
    fail(path_, last_error());
  }
}

void OutputFile::overwrite(std::size_t offset, std::string_view bytes) {
  if (std::fseek(file_.get(), static_cast<long>(offset), SEEK_SET) != 0) fail(path_, last_error());
  write(bytes);
  if (std::fseek(file_.get(), 0, SEEK_END) != 0) fail(path_, last_error());
}

void write_whole_file(const std::filesystem::path& path, std::string_view content) {
  const std::filesystem::path draft = path.string() + ".part";
  std::error_code error;
  try {
    OutputFile(draft).write(content);
  } catch (const DataError&) {
    std::filesystem::remove(draft, error);
    throw;
  }
  std::filesystem::rename(draft, path, error);
  if (error) fail(path, error);
}

void create_output_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) fail(folder, error);
}

}  // namespace perigee::nav
