#include "nav/formats/compression.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>

#include "core/error.hpp"

namespace perigee::nav {
namespace {

using namespace std::string_view_literals;

struct Codec {
  std::string_view magic;
  /// Null for zip, which libarchive counts as an archive format and not as a filter.
  int (*enable_filter)(archive*);
};

constexpr auto gzip_magic = "\x1f\x8b\x08"sv;
constexpr std::array<Codec, 6> codecs{{{gzip_magic, archive_read_support_filter_gzip},
                                       {"\x1f\x9d"sv, archive_read_support_filter_compress},
                                       {"BZh"sv, archive_read_support_filter_bzip2},
                                       {"\xfd\x37zXZ"sv, archive_read_support_filter_xz},
                                       {"\x28\xb5\x2f\xfd"sv, archive_read_support_filter_zstd},
                                       {"PK\x03\x04"sv, nullptr}}};

const Codec* codec_of(std::string_view bytes) {
  const auto* codec = std::ranges::find_if(codecs, [&](const Codec& c) { return bytes.starts_with(c.magic); });
  return codec == codecs.end() ? nullptr : codec;
}

[[noreturn]] void fail_damaged(const std::string& name) {
  throw DataError(fmt::format("{}: the compressed data is cut short or damaged; download or copy it again", name));
}

using Archive = std::unique_ptr<archive, int (*)(archive*)>;

Archive open_archive(const Codec& codec, std::string_view bytes, const std::string& name) {
  Archive reader(archive_read_new(), archive_read_free);
  if (codec.enable_filter != nullptr) {
    codec.enable_filter(reader.get());
    archive_read_support_format_raw(reader.get());
    archive_read_support_format_empty(reader.get());
  } else {
    archive_read_support_format_zip(reader.get());
  }
  if (archive_read_open_memory(reader.get(), bytes.data(), bytes.size()) != ARCHIVE_OK) fail_damaged(name);
  // A header too short to be recognised would pass through unchanged.
  if (codec.enable_filter != nullptr && archive_filter_count(reader.get()) < 2) fail_damaged(name);
  return reader;
}

/// Folders, and the shadow files that macOS adds to a zip archive, are not content.
bool is_content(archive_entry* entry) {
  const char* path = archive_entry_pathname(entry);
  return archive_entry_filetype(entry) != AE_IFDIR && !std::string_view(path ? path : "").starts_with("__MACOSX/");
}

std::string read_entry(archive* reader, const std::string& name, std::size_t max_bytes) {
  std::string content;
  std::array<char, 1 << 16> piece;
  while (const auto count = archive_read_data(reader, piece.data(), piece.size())) {
    if (count < 0) fail_damaged(name);
    if (content.size() + count > max_bytes) {
      throw DataError(
          fmt::format("{}: unpacks to more than {} MiB; split it into shorter files", name, max_bytes >> 20));
    }
    content.append(piece.data(), count);
  }
  return content;
}

std::uint32_t crc32(std::string_view bytes) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> remainders{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      std::uint32_t crc = byte;
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320 : 0);
      remainders[byte] = crc;
    }
    return remainders;
  }();
  std::uint32_t crc = 0xffffffff;
  for (const unsigned char byte : bytes) crc = (crc >> 8) ^ table[(crc ^ byte) & 0xff];
  return ~crc;
}

/// libarchive ignores gzip's checksum, so a damaged byte would become a wrong digit. The file's last eight bytes are
/// the checksum and the length of its last member. Zeros after them are the padding of a block device.
bool matches_gzip_trailer(std::string_view gzip, std::string_view content) {
  const auto word_at = [&](std::size_t position) {
    std::uint32_t word = 0;
    for (int i = 3; i >= 0; --i) word = word << 8 | static_cast<unsigned char>(gzip[position + i]);
    return word;
  };
  for (std::size_t end = gzip.find_last_not_of('\0') + 1, tries = 0; tries < 4 && end <= gzip.size(); ++end, ++tries) {
    const std::size_t length = end >= 8 ? word_at(end - 4) : 0;
    if (length == 0 || length > content.size()) continue;
    if (crc32(content.substr(content.size() - length)) == word_at(end - 8)) return true;
  }
  return false;
}

}  // namespace

bool is_compressed(std::string_view bytes) { return codec_of(bytes) != nullptr; }

std::string decompress(std::string_view bytes, const std::string& name, std::size_t max_bytes) {
  const Codec* codec = codec_of(bytes);
  if (codec == nullptr) return std::string(bytes);
  const Archive reader = open_archive(*codec, bytes, name);

  std::string content;
  int files = 0;
  archive_entry* entry = nullptr;
  for (int status = 0; (status = archive_read_next_header(reader.get(), &entry)) != ARCHIVE_EOF;) {
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail_damaged(name);
    if (!is_content(entry)) continue;
    if (++files > 1) throw DataError(fmt::format("{}: the archive holds several files; unpack it first", name));
    content = read_entry(reader.get(), name, max_bytes);
  }
  const bool single_gzip = codec->magic == gzip_magic && archive_filter_count(reader.get()) == 2;
  if (single_gzip && !content.empty() && !matches_gzip_trailer(bytes, content)) fail_damaged(name);
  return content;
}

std::string decompress_head(std::string_view bytes, const std::string& name, std::size_t count) {
  const Codec* codec = codec_of(bytes);
  if (codec == nullptr) return std::string(bytes.substr(0, count));
  const Archive reader = open_archive(*codec, bytes, name);
  archive_entry* entry = nullptr;
  for (int status = 0; (status = archive_read_next_header(reader.get(), &entry)) != ARCHIVE_EOF;) {
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail_damaged(name);
    if (!is_content(entry)) continue;
    std::string head(count, '\0');
    const auto length = archive_read_data(reader.get(), head.data(), count);
    if (length < 0) fail_damaged(name);
    head.resize(length);
    return head;
  }
  return {};
}

}  // namespace perigee::nav
