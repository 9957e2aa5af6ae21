#pragma once

#include <array>
#include <memory>
#include <mutex>

#include "sdr/input/recorded_stream.hpp"
#include "sdr/input/sigmf_writer.hpp"

namespace perigee::sdr {

// Several bands and their metadata as one run of bytes, for a pipe. `docs/samples.md` gives the format.

/// What comes first.
[[nodiscard]] std::string sample_pipe_header(std::span<const SigmfMetadata> bands);
/// What comes before each stretch of one band's bytes.
[[nodiscard]] std::array<char, 8> sample_pipe_chunk_header(std::size_t band, std::size_t bytes);

[[nodiscard]] bool is_sample_pipe(std::string_view head);

/// Gives each band a file of its own to read, on any thread. What one of them has not yet read waits in memory, so they
/// must be read in step.
class SamplePipe : public std::enable_shared_from_this<SamplePipe> {
 public:
  /// Reads the header. `reporter` must outlive the bands' files. Any fault, now or later, is a `DataError`.
  SamplePipe(const std::filesystem::path& path, InputFile file, Reporter& reporter);

  [[nodiscard]] const std::vector<RecordedStream>& streams() const { return streams_; }

  /// Open all that are wanted before reading any: the others are dropped as they come. So are the bytes before
  /// `first_byte`, which read as zeros.
  [[nodiscard]] InputFile open(std::size_t band, std::int64_t first_byte);

 private:
  struct Queue;

  void read_header(const std::filesystem::path& path);
  std::size_t read(Queue& queue, std::span<std::uint8_t> bytes);
  void read_chunk();
  void end();
  /// It is thrown to each band by the read that meets it.
  void fail(const std::string& cause_and_cure);

  std::string name_;
  InputFile file_;
  Reporter& reporter_;
  std::vector<RecordedStream> streams_;
  std::vector<std::weak_ptr<Queue>> queues_;
  /// How many bytes of each band the header promises that have not come yet.
  std::vector<std::int64_t> owed_bytes_;
  bool ended_ = false;
  std::optional<std::string> fault_;
  std::mutex mutex_;
};

}  // namespace perigee::sdr
