#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/flags.hpp"
#include "apps/json.hpp"
#include "sdr/input/live/soapy_library.hpp"

namespace perigee::apps {
namespace {

/// What to give as SAMPLES.
std::string samples_name(const sdr::SoapyArguments& radio) {
  std::string name(sdr::soapy_prefix);
  for (const auto& [key, value] : sdr::lasting_identity(radio)) name += fmt::format("{}={},", key, value);
  name.pop_back();
  return sdr::without_secrets(name);
}

Json to_json(const sdr::SoapyArguments& radio) {
  const auto if_given = [&](const char* key) { return radio.contains(key) ? Json(radio.at(key)) : Json(); };
  return {{"samples", samples_name(radio)},
          {"driver", if_given("driver")},
          {"label", if_given("label")},
          {"serial", if_given("serial")}};
}

}  // namespace

void run_devices(Arguments arguments, Console& console) {
  std::string filter_text;
  Flags flags("devices", "Lists the radios that SoapySDR finds, each by the name that acquire and receive take.",
              "perigee devices");
  flags.text("--filter", "ARGS", filter_text, "Ask only for these, as in driver=remote,remote=HOST");
  if (!flags.parse(arguments, console)) return;

  const sdr::SoapyArguments filter = sdr::parse_soapy_arguments(filter_text);
  const sdr::SoapyLog log(console, filter);
  const std::vector<sdr::SoapyArguments> radios = sdr::find_radios(filter);
  if (radios.empty()) console.note("no radio was found; " + sdr::missing_radio_advice(filter));
  if (flags.json()) {
    Json rows = Json::array();
    for (const sdr::SoapyArguments& radio : radios) rows.push_back(to_json(radio));
    return console.print("{}", to_text({{"devices", rows}, {"drivers", sdr::installed_drivers()}}));
  }
  for (const sdr::SoapyArguments& radio : radios)
    console.print("{:<44} {}\n", samples_name(radio), radio.contains("label") ? radio.at("label") : "");
}

}  // namespace perigee::apps
