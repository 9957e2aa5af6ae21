#include "sdr/input/sigmf_writer.hpp"

#include <fmt/format.h>
#include <nettle/sha2.h>

#include <nlohmann/json.hpp>

#include "core/version.hpp"
#include "nav/formats/output_file.hpp"
#include "nav/formats/text_file.hpp"

namespace perigee::sdr {
namespace {

using Json = nlohmann::ordered_json;

std::string sha512_text(std::string_view bytes) {
  sha512_ctx state{};
  sha512_init(&state);
  sha512_update(&state, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
  std::array<std::uint8_t, SHA512_DIGEST_SIZE> digest{};
  sha512_digest(&state, digest.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::string datetime_of(GpsTime time) { return to_iso8601(time.utc(9), 9) + "Z"; }

/// A capture begins after each gap. Its global index holds until the first gap of unknown length.
Json captures_of(const SigmfMetadata& metadata) {
  Json first{{"core:sample_start", 0}, {"core:frequency", metadata.center_hz}};
  if (metadata.start_time) first["core:datetime"] = datetime_of(*metadata.start_time);
  Json captures = Json::array({first});
  std::int64_t lost = 0;
  bool all_known = true;
  for (const auto& [gap, resumed] : metadata.gaps) {
    Json capture{{"core:sample_start", gap.position}, {"core:frequency", metadata.center_hz}};
    lost += gap.length.value_or(0);
    all_known = all_known && gap.length;
    if (all_known) capture["core:global_index"] = gap.position + lost;
    if (!all_known) capture["core:datetime"] = datetime_of(resumed);
    capture["perigee:gap"] = gap.cause;
    if (gap.length) capture["perigee:gap_samples"] = *gap.length;
    captures.push_back(std::move(capture));
  }
  return captures;
}

}  // namespace

void write_sigmf_metadata(const std::filesystem::path& path, const SigmfMetadata& metadata) {
  const std::string name = dsp::format_name(metadata.format);
  const bool is_standard = metadata.format.bits >= 8 && dsp::parse_sample_format(name) == metadata.format;

  Json global{{"core:version", "1.2.0"},
              {"core:datatype", is_standard ? name : "ru8"},
              {"core:sample_rate", metadata.rate_hz},
              {"core:recorder", fmt::format("perigee {}", version())}};
  if (!metadata.description.empty()) global["core:description"] = metadata.description;
  const bool of_a_live_run = metadata.full_scale || metadata.inverted || !metadata.gaps.empty();
  if (!is_standard || metadata.bandwidth_hz || of_a_live_run) {
    const char* extension = !is_standard && metadata.length ? "1.3.0" : of_a_live_run ? "1.2.0" : "1.1.0";
    global["core:extensions"] = Json::array({{{"name", "perigee"}, {"version", extension}, {"optional", is_standard}}});
  }
  if (metadata.full_scale) global["perigee:full_scale"] = *metadata.full_scale;
  if (metadata.inverted) global["perigee:inverted"] = true;
  if (metadata.bandwidth_hz) global["perigee:bandwidth_hz"] = *metadata.bandwidth_hz;
  if (metadata.band_center_hz) global["perigee:band_center_hz"] = *metadata.band_center_hz;
  if (!is_standard) {
    global["perigee:datatype"] = name;
    global["perigee:encoding"] = dsp::encoding_name(metadata.format.encoding);
    global["perigee:lsb_first"] = metadata.format.lsb_first;
  }
  Json annotations = Json::array();
  if (metadata.length) {
    // To other programs a packed recording is bytes, and a count of its samples would run past the end.
    const char* count = is_standard ? "core:sample_count" : "perigee:sample_count";
    annotations.push_back({{"core:sample_start", 0}, {count, *metadata.length}, {"core:label", "all"}});
  }
  const Json root{{"global", global}, {"captures", captures_of(metadata)}, {"annotations", annotations}};
  nav::write_whole_file(path, root.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

void write_sigmf_collection(const std::filesystem::path& path, const std::vector<std::filesystem::path>& recordings) {
  Json streams = Json::array();
  for (const std::filesystem::path& recording : recordings)
    streams.push_back({{"name", recording.stem().string()}, {"hash", sha512_text(nav::read_text_file(recording))}});
  const Json root{{"collection", {{"core:version", "1.2.0"}, {"core:streams", streams}}}};
  nav::write_whole_file(path, root.dump(2) + '\n');
}

}  // namespace perigee::sdr
