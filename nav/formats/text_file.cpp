#include "nav/formats/text_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/compression.hpp"

namespace perigee::nav {
namespace {

using namespace std::string_view_literals;

/// Above a day of 1 Hz observations on every signal, and low enough to refuse a bomb within 2 GB of memory.
constexpr std::size_t max_bytes = std::size_t{900} << 20;
/// A .gz inside a .zip is real; an archive that unpacks to itself is not.
constexpr int max_compression_layers = 3;
/// How much of a file decides what kind it is.
constexpr std::size_t head_bytes = 4096;

[[noreturn]] void fail(const std::filesystem::path& path, std::string_view cause_and_cure) {
  throw DataError(fmt::format("{}: {}", path.string(), cause_and_cure));
}

[[noreturn]] void fail_to_read(const std::filesystem::path& path) {
  if (errno == ENOENT) fail(path, "there is no such file; check the path");
  if (errno == EISDIR) fail(path, "this is a folder; name a file in it");
  fail(path, fmt::format("cannot read: {}; check the path and its permissions",
                         to_lower(std::generic_category().message(errno))));
}

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

File open_file(const std::filesystem::path& path) {
  File file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) fail_to_read(path);
  return file;
}

std::string read_first_bytes(const std::filesystem::path& path, std::size_t count) {
  const File file = open_file(path);
  std::string bytes(count, '\0');
  bytes.resize(std::fread(bytes.data(), 1, count, file.get()));
  if (std::ferror(file.get()) != 0) fail_to_read(path);
  return bytes;
}

std::string read_bytes(const std::filesystem::path& path) {
  const File file = open_file(path);
  std::error_code not_regular;
  const auto size = std::filesystem::file_size(path, not_regular);
  const auto check_size = [&](std::size_t count) {
    if (count > max_bytes) fail(path, fmt::format("larger than {} MiB; split it into shorter files", max_bytes >> 20));
    return count;
  };
  std::string bytes;
  if (!not_regular) bytes.reserve(check_size(size));
  std::array<char, 1 << 16> piece;
  while (const auto count = std::fread(piece.data(), 1, piece.size(), file.get())) {
    check_size(bytes.size() + count);
    bytes.append(piece.data(), count);
  }
  if (std::ferror(file.get()) != 0) fail_to_read(path);
  return bytes;
}

void append_utf8(std::string& text, char32_t code) {
  const int continuations = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0x00, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(lead[continuations] | code >> 6 * continuations);
  for (int i = continuations - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

/// Without a byte-order mark, UTF-16 shows as ASCII whose every other byte is zero.
std::optional<std::endian> utf16_byte_order(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe")) return std::endian::little;
  if (bytes.starts_with("\xfe\xff")) return std::endian::big;
  const std::size_t units = std::min(bytes.size(), head_bytes) / 2;
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < 2 * units; ++i) zeros[i % 2] += bytes[i] == '\0';
  if (2 * zeros[1] > units && 8 * zeros[0] < units) return std::endian::little;
  if (2 * zeros[0] > units && 8 * zeros[1] < units) return std::endian::big;
  return std::nullopt;
}

std::string from_utf16(std::string_view bytes, std::endian order) {
  const auto unit = [&](std::size_t index) -> char32_t {
    const auto first = static_cast<unsigned char>(bytes[2 * index]);
    const auto second = static_cast<unsigned char>(bytes[2 * index + 1]);
    return order == std::endian::little ? second << 8 | first : first << 8 | second;
  };
  std::string text;
  for (std::size_t i = 0, units = bytes.size() / 2; i < units; ++i) {
    char32_t code = unit(i);
    if (code >> 10 == 0x36 && i + 1 < units && unit(i + 1) >> 10 == 0x37) {  // a surrogate pair
      code = 0x10000 + ((code & 0x3ff) << 10 | (unit(++i) & 0x3ff));
    }
    append_utf8(text, code >> 11 == 0x1b ? U'\ufffd' : code);
  }
  return text;
}

bool is_utf8(std::string_view text) {
  int owed = 0;
  for (const unsigned char byte : text) {
    if (byte < 0x80 && owed == 0) continue;
    const int ones = std::countl_one(byte);
    if ((ones == 1) != (owed > 0) || byte == 0xc0 || byte == 0xc1 || byte > 0xf4) return false;
    owed = ones == 1 ? owed - 1 : ones - 1;
  }
  return owed == 0;
}

std::string from_latin1(std::string_view bytes) {
  std::string text;
  for (const unsigned char byte : bytes) append_utf8(text, byte);
  return text;
}

/// Old headers hold a stray control character here and there; a tenth of random bytes are such.
bool is_binary(std::string_view text) {
  text = text.substr(0, head_bytes);
  const auto controls = std::ranges::count_if(text, [](unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); });
  return 20 * static_cast<std::size_t>(controls) > text.size();
}

/// A file that went through a text-mode transfer twice has CR CR LF, which is still one line end.
void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const auto rest = std::string_view(text).substr(i);
    if (rest.starts_with("\r\n") || rest.starts_with("\r\r\n")) continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

/// Empty if the bytes are not text.
std::string decode(std::string text, const std::filesystem::path& path) {
  if (const auto order = utf16_byte_order(text)) text = from_utf16(text, *order);
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  text.erase(text.find_last_not_of("\0\x1a"sv) + 1);  // padding, and the end-of-file mark of DOS
  if (trim(text).empty()) fail(path, "the file is empty; download or copy it again");
  if (is_binary(text)) return {};
  if (!is_utf8(text)) text = from_latin1(text);
  unify_line_ends(text);
  return text;
}

}  // namespace

std::string read_text_file(const std::filesystem::path& path) {
  std::string text = read_bytes(path);
  for (int layer = 0; is_compressed(text); ++layer) {
    if (layer == max_compression_layers) fail(path, "compressed over and over; unpack it first");
    text = decompress(text, path.string(), max_bytes);
  }
  text = decode(std::move(text), path);
  if (text.empty()) fail(path, "this is binary data where text was expected; check that it is the right file");
  return text;
}

std::string read_text_head(const std::filesystem::path& path) {
  constexpr std::size_t text_bytes = 16 << 10;
  constexpr std::size_t packed_bytes = 1 << 20;  // a whole block of bzip2
  if (std::error_code unknown; std::filesystem::is_fifo(path, unknown)) {
    fail(path, "this is a pipe, which can be read only once; save its content to a file");
  }
  std::string bytes = read_first_bytes(path, packed_bytes);
  for (int layer = 0; is_compressed(bytes); ++layer) {
    if (layer == max_compression_layers) fail(path, "compressed over and over; unpack it first");
    std::string head = decompress_head(bytes, path.string(), text_bytes);
    bytes = is_compressed(head) ? decompress(layer == 0 ? read_bytes(path) : bytes, path.string(), max_bytes)
                                : std::move(head);
  }
  return decode(bytes.substr(0, text_bytes), path);
}

}  // namespace perigee::nav
