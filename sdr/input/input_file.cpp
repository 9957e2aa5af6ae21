#include "sdr/input/input_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>

#include "core/error.hpp"
#include "core/text.hpp"

namespace perigee::sdr {
namespace {

[[noreturn]] void fail(const std::string& name) {
  if (errno == ENOENT) throw DataError(name + ": there is no such file; check the path");
  if (errno == EISDIR) throw DataError(name + ": this is a folder; name a file in it");
  throw DataError(fmt::format("{}: cannot read: {}; check the path, its permissions and the disk", name,
                              to_lower(std::generic_category().message(errno))));
}

std::FILE* open_file(const std::filesystem::path& path) {
  if (path == "-") return fdopen(dup(STDIN_FILENO), "rb");
  // Opening a named pipe would wait for its writer, and could not be stopped.
  const int descriptor = open(path.c_str(), O_RDONLY | O_NONBLOCK);
  return descriptor < 0 ? nullptr : fdopen(descriptor, "rb");
}

}  // namespace

std::string display_name(const std::filesystem::path& path) { return path == "-" ? "standard input" : path.string(); }

InputFile::InputFile(const std::filesystem::path& path, std::stop_token stop)
    : name_(display_name(path)), stop_(std::move(stop)), file_(open_file(path), std::fclose) {
  if (!file_) fail(name_);
  std::error_code not_regular;
  const auto size = std::filesystem::file_size(path, not_regular);
  if (path != "-" && !not_regular) size_ = static_cast<std::int64_t>(size);
  if (size_) posix_fadvise(fileno(file_.get()), 0, 0, POSIX_FADV_SEQUENTIAL);
}

InputFile::InputFile(std::string name, std::span<const std::uint8_t> bytes)
    : name_(std::move(name)),
      file_(fmemopen(const_cast<std::uint8_t*>(bytes.data()), bytes.size(), "rb"), std::fclose),
      size_(std::ssize(bytes)) {
  if (!file_) fail(name_);
}

std::string_view InputFile::head(std::size_t count) {
  head_.resize(count);
  head_.resize(read_from_system(head_.data(), count));
  return head_;
}

std::size_t InputFile::read(std::span<std::uint8_t> bytes) {
  std::size_t done = 0;
  if (position_ < std::ssize(head_)) done = head_.copy(reinterpret_cast<char*>(bytes.data()), bytes.size(), position_);
  done += read_from_system(bytes.data() + done, bytes.size() - done);
  position_ += static_cast<std::int64_t>(done);
  return done;
}

std::int64_t InputFile::skip(std::int64_t count) {
  const std::int64_t start = position_;
  std::array<std::uint8_t, 1 << 14> discarded;
  if (size_ && count > std::ssize(discarded)) {  // a block's header is cheaper to read than to seek over
    position_ += std::clamp<std::int64_t>(*size_ - position_, 0, count);
    if (fseeko(file_.get(), std::max<std::int64_t>(position_, std::ssize(head_)), SEEK_SET) != 0) fail(name_);
  } else {
    const auto wanted = [&] { return std::min<std::size_t>(start + count - position_, discarded.size()); };
    while (read(std::span(discarded).first(wanted())) > 0) {
    }
  }
  return position_ - start;
}

std::size_t InputFile::read_from_system(void* bytes, std::size_t count) {
  if (reader_) return reader_({static_cast<std::uint8_t*>(bytes), count});
  if (!size_) return read_from_pipe(static_cast<char*>(bytes), count);
  std::size_t done = 0;
  while (true) {
    done += std::fread(static_cast<char*>(bytes) + done, 1, count - done, file_.get());
    if (std::ferror(file_.get()) == 0) return done;
    if (errno != EINTR) fail(name_);
    std::clearerr(file_.get());
  }
}

std::size_t InputFile::read_from_pipe(char* bytes, std::size_t count) {
  constexpr int stop_check_ms = 50;
  pollfd pipe{.fd = fileno(file_.get()), .events = POLLIN};
  std::size_t done = 0;
  while (done < count && !stop_.stop_requested()) {
    if (poll(&pipe, 1, stop_check_ms) <= 0) continue;
    const ssize_t given = ::read(pipe.fd, bytes + done, count - done);
    if (given == 0) break;
    if (given < 0 && errno != EINTR && errno != EAGAIN) fail(name_);
    done += std::max<ssize_t>(given, 0);
  }
  return done;
}

}  // namespace perigee::sdr
