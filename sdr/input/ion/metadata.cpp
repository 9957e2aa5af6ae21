#include "sdr/input/ion/metadata.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "sdr/input/ion/lane.hpp"

namespace perigee::sdr {
namespace {

using ion::Element;
namespace fs = std::filesystem;

struct DataFile {
  Element element;
  fs::path path;
  fs::path metadata_path;
  /// Each names a data file or that file's metadata. Empty if there is none.
  fs::path previous;
  fs::path next;

  [[nodiscard]] bool is_named(const fs::path& name) const { return name == path || name == metadata_path; }
};

bool is_file(const fs::path& path) {
  std::error_code missing;
  return fs::is_regular_file(path, missing);
}

bool is_metadata_file(const fs::path& path) { return is_file(path) && is_ion_metadata(InputFile(path).head(4096)); }

fs::path url_or_empty(const Element& file, std::string_view name) {
  const auto element = file.find(name);
  return element ? element->url() : fs::path();
}

/// The data files of a metadata file and of those that it leads to.
std::vector<DataFile> list_files(const fs::path& first, ion::Documents& documents) {
  std::vector<DataFile> files;
  std::vector<fs::path> paths{first.lexically_normal()};
  const auto follow = [&](const fs::path& path) {
    if (std::ranges::count(paths, path) == 0 && is_metadata_file(path)) paths.push_back(path);
  };
  for (std::size_t i = 0; i < paths.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows on the way
    const Element root = Element::load(paths[i], documents);
    for (const Element& include : root.children("include")) (void)Element::load(include.url(), documents);
    for (const Element& set : root.children("fileset")) {
      for (const Element& member : set.children("file")) follow(member.url());
    }
    for (const Element& file : root.children("file")) {
      files.push_back(
          {file, file.child("url").url(), paths[i], url_or_empty(file, "previous"), url_or_empty(file, "next")});
      follow(files.back().next);
    }
  }
  if (files.empty()) Element::load(first, documents).fail("has no <file>; add one that names the samples");
  return files;
}

bool continues(const DataFile& earlier, const DataFile& later) {
  const bool linked = &earlier != &later && (later.is_named(earlier.next) || earlier.is_named(later.previous));
  return linked && earlier.element.child("lane").id() == later.element.child("lane").id();
}

using Chain = std::vector<const DataFile*>;

/// Orders the files into runs that follow each other in time. Each file is in one run.
std::vector<Chain> chains_of(const std::vector<DataFile>& files) {
  Chain left;
  for (const DataFile& file : files) left.push_back(&file);
  std::vector<Chain> chains;
  while (!left.empty()) {
    auto link = std::ranges::find_if(left, [&](const DataFile* file) {
      return std::ranges::none_of(left, [&](const DataFile* other) { return continues(*other, *file); });
    });
    if (link == left.end()) left.front()->element.fail("is part of a ring of <next> files; end the chain somewhere");
    Chain& chain = chains.emplace_back();
    while (link != left.end()) {
      chain.push_back(*link);
      left.erase(link);
      link = std::ranges::find_if(left, [&](const DataFile* file) { return continues(*chain.back(), *file); });
    }
  }
  return chains;
}

/// Recorders without a clock write 1970.
std::optional<GpsTime> start_time_of(const DataFile& file, const Element& root) {
  const Element lane = file.element.child("lane");
  const auto session = lane.find("session") ? lane.find("session") : root.find("session");
  for (const auto& stamp : {file.element.find("timestamp"), session ? session->find("toa") : std::nullopt}) {
    const auto utc = stamp ? parse_iso8601(stamp->text()) : std::nullopt;
    if (utc && utc->year >= 1980) return GpsTime::from_utc(*utc);
  }
  return std::nullopt;
}

Extent extent_of(const DataFile& file) { return {file.path, file.element.integer("offset", 0, 0xffffffff, 0)}; }

bool has_same_signal(const RecordedStream& a, const RecordedStream& b) {
  return a.blocks == b.blocks && a.format == b.format && a.orientation == b.orientation && a.rate_hz == b.rate_hz &&
         a.center_hz == b.center_hz;
}

/// Adds the next file to the streams of a lane. False if it does not join on without a break.
bool append_file(const DataFile& file, std::vector<RecordedStream>& streams) {
  if (!std::ranges::equal(streams, ion::describe_lane(file.element.child("lane")), has_same_signal)) return false;
  std::int64_t bytes = 0;
  for (const Extent& extent : streams.front().extents) {
    if (!is_file(extent.path)) return false;
    bytes += static_cast<std::int64_t>(fs::file_size(extent.path)) - extent.offset;
  }
  const Block& block = streams.front().blocks.front();
  const auto frame = frame_of(streams.front().blocks);
  const std::int64_t cut_bytes = frame ? bytes % frame->bytes : (bytes - block.header_bytes) % block.pattern.bytes;

  // Where the last file ended inside a block, the bytes before this file's offset must be the rest of that block.
  Extent extent = extent_of(file);
  if (cut_bytes != 0 && cut_bytes + extent.offset != (frame ? frame->bytes : block.pattern.bytes)) return false;
  if (cut_bytes != 0) extent.offset = 0;
  if (cut_bytes == 0 && !frame) extent.offset += block.header_bytes;
  for (RecordedStream& stream : streams) stream.extents.push_back(extent);
  return true;
}

std::vector<RecordedStream> streams_of(const Chain& chain, const Element& root, Reporter& reporter) {
  std::vector<std::vector<RecordedStream>> parts;
  for (const DataFile* file : chain) {
    if (!parts.empty() && is_file(file->path) && append_file(*file, parts.back())) continue;
    if (!parts.empty()) {
      reporter.warn(
          fmt::format("{}: this file is missing or does not join on to the one before, which splits the "
                      "recording into parts; choose one with --stream",
                      file->path.string()));
    }
    for (RecordedStream& stream : parts.emplace_back(ion::describe_lane(file->element.child("lane")))) {
      stream.extents = {extent_of(*file)};
      stream.start_time = start_time_of(*file, root);
    }
  }
  if (const fs::path& next = chain.back()->next; !next.empty()) {
    reporter.warn(fmt::format("{}: the next file, {}, is missing or has no metadata; the recording ends before it",
                              chain.back()->element.place(), next.string()));
  }
  std::vector<RecordedStream> streams;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    for (RecordedStream& stream : parts[part]) {
      if (parts.size() > 1) stream.id += fmt::format("/part{}", part + 1);
      stream.follows_a_break = part > 0;
      streams.push_back(std::move(stream));
    }
  }
  return streams;
}

/// Drops the blocks of a stream that has its files to itself.
void simplify(RecordedStream& stream) {
  const Block& block = stream.blocks.front();
  if (block.cycles != 0 || block.header_bytes != 0) return;
  if (const auto format = as_plain_format(block.pattern, stream.format)) {
    stream.format = *format;
    stream.blocks.clear();
  }
}

}  // namespace

bool is_ion_metadata(std::string_view text) {
  std::string ascii = to_lower(text);
  std::erase(ascii, '\0');  // UTF-16
  const auto first = ascii.find_first_not_of(" \t\r\n\xef\xbb\xbf\xfe\xff");
  return first != std::string::npos && ascii[first] == '<' &&
         (ascii.find("<metadata") != std::string::npos || ascii.find(":metadata") != std::string::npos);
}

std::vector<RecordedStream> describe_ion(const fs::path& path, Reporter& reporter) {
  ion::Documents documents;
  const auto files = list_files(path, documents);
  std::vector<RecordedStream> streams;
  for (const Chain& chain : chains_of(files)) {
    for (RecordedStream& stream : streams_of(chain, Element::load(path, documents), reporter)) {
      simplify(streams.emplace_back(std::move(stream)));
    }
  }
  return streams;
}

}  // namespace perigee::sdr
