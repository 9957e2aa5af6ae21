#include "nav/formats/text_file.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <gmock/gmock.h>

#include "core/error.hpp"
#include "nav/formats/compression.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::string read_back(const std::string& bytes) {
  const test::ScratchFolder folder;
  return read_text_file(folder.write("misleading.txt", bytes));
}

auto refused_with(const char* words) { return ThrowsMessage<DataError>(HasSubstr(words)); }

std::string compress(const std::string& text, int filter, int format = ARCHIVE_FORMAT_RAW, int copies = 1) {
  std::string bytes(text.size() * copies + 1024, '\0');
  std::size_t used = 0;
  archive* writer = archive_write_new();
  archive_write_add_filter(writer, filter);
  archive_write_set_format(writer, format);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (int i = 0; i < copies; ++i) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, std::to_string(i).c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_write_header(writer, entry);
    archive_write_data(writer, text.data(), text.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes.substr(0, used);
}

std::string long_text() {
  std::string text;
  for (int i = 0; i < 20'000; ++i) text += std::to_string(i * i) + '\n';
  return text;
}

TEST(TextFile, EveryEncodingAndLineEndGivesTheSameText) {
  for (const auto& bytes : {"a\n\xc3\xa9\n"s, "a\r\n\xc3\xa9\r\n\x1a"s, "a\r\xe9\r"s, "a\r\r\n\xe9\r\r\n"s,
                            "\xef\xbb\xbf\x61\n\xc3\xa9\n"s, "\xff\xfe\x61\0\n\0\xe9\0\n\0"s, "a\0\n\0\xe9\0\n\0"s,
                            "\xfe\xff\0a\0\n\0\xe9\0\n"s, "\0a\0\r\0\n\0\xe9\0\n"s}) {
    EXPECT_EQ(read_back(bytes), "a\n\xc3\xa9\n") << testing::PrintToString(bytes);
  }
  EXPECT_EQ(read_back("\xff\xfe\x3d\xd8\xf0\xde"), "\U0001f6f0");
}

TEST(TextFile, CompressionIsRecognisedByContent) {
  const std::string text = long_text();
  for (const int filter :
       {ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_COMPRESS, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_ZSTD}) {
    EXPECT_TRUE(read_back(compress(text, filter)) == text) << filter;
  }
  const std::string gzip = compress(text, ARCHIVE_FILTER_GZIP);
  EXPECT_TRUE(read_back(compress(gzip, ARCHIVE_FILTER_NONE, ARCHIVE_FORMAT_ZIP)) == text);
  EXPECT_TRUE(read_back(gzip + gzip + std::string(100, '\0')) == text + text);
}

TEST(TextFile, CutOrDamagedArchivesAreRefused) {
  const std::string text = long_text();
  for (const auto& bytes : {compress(text, ARCHIVE_FILTER_GZIP), compress(text, ARCHIVE_FILTER_BZIP2),
                            compress(text, ARCHIVE_FILTER_ZSTD), compress(text, 0, ARCHIVE_FORMAT_ZIP)}) {
    EXPECT_THAT([&] { read_back(bytes.substr(0, bytes.size() / 2)); }, refused_with("cut short"));
    EXPECT_THAT([&] { read_back(bytes.substr(0, 5)); }, refused_with("cut short"));
  }
  std::string wrong_checksum = compress(text, ARCHIVE_FILTER_GZIP);
  wrong_checksum[wrong_checksum.size() - 6] ^= 1;
  EXPECT_THAT([&] { read_back(wrong_checksum); }, refused_with("damaged"));
  EXPECT_THAT([&] { read_back(compress(text, 0, ARCHIVE_FORMAT_ZIP, 2)); }, refused_with("several files"));
}

TEST(TextFile, ABombIsRefusedAtTheLimit) {
  const std::string bomb = compress(std::string(3 << 20, ' '), ARCHIVE_FILTER_GZIP);
  EXPECT_THAT([&] { (void)decompress(bomb, "bomb", 1 << 20); }, refused_with("more than 1 MiB"));
}

TEST(TextFile, WhatIsNotATextFileIsNamed) {
  const test::ScratchFolder folder;
  EXPECT_THAT([&] { (void)read_text_file(folder / "absent"); }, refused_with("absent: there is no such file"));
  EXPECT_THAT([&] { (void)read_text_file(folder / "."); }, refused_with("is a folder"));
  EXPECT_THAT([] { read_back(""); }, refused_with("is empty"));
  EXPECT_THAT([] { read_back("\x01\xff\x03\xfd\x01\x01"); }, refused_with("binary"));
}

}  // namespace
}  // namespace perigee::nav
