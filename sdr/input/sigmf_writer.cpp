#include "sdr/input/sigmf_writer.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/version.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::sdr {

void write_sigmf_metadata(const std::filesystem::path& path, const SigmfMetadata& metadata) {
  using Json = nlohmann::ordered_json;
  const std::string name = dsp::format_name(metadata.format);
  const bool is_standard = metadata.format.bits >= 8 && dsp::parse_sample_format(name) == metadata.format;

  Json global{{"core:version", "1.2.0"},
              {"core:datatype", is_standard ? name : "ru8"},
              {"core:sample_rate", metadata.rate_hz},
              {"core:recorder", fmt::format("perigee {}", version())}};
  if (!metadata.description.empty()) global["core:description"] = metadata.description;
  if (!is_standard) {
    global["core:extensions"] = Json::array({{{"name", "perigee"}, {"version", "1.0.0"}, {"optional", false}}});
    global["perigee:datatype"] = name;
    global["perigee:encoding"] = dsp::encoding_name(metadata.format.encoding);
    global["perigee:lsb_first"] = metadata.format.lsb_first;
  }
  Json capture{{"core:sample_start", 0}, {"core:frequency", metadata.center_hz}};
  if (metadata.start_time) capture["core:datetime"] = to_iso8601(metadata.start_time->utc(9), 9) + "Z";
  Json annotations = Json::array();
  if (metadata.length) {
    annotations.push_back({{"core:sample_start", 0}, {"core:sample_count", *metadata.length}, {"core:label", "all"}});
  }
  const Json root{{"global", global}, {"captures", Json::array({capture})}, {"annotations", annotations}};
  nav::write_whole_file(path, root.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace perigee::sdr
