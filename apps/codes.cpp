#include <fmt/format.h>

#include <numeric>
#include <stdexcept>

#include "apps/commands.hpp"
#include "apps/flags.hpp"
#include "apps/json.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "dsp/code_analysis.hpp"
#include "dsp/decibel.hpp"

namespace perigee::apps {
namespace {

struct CodeRequest {
  std::string signal;
  std::optional<int> prn;
  bool pilot = false;
  bool secondary = false;
  bool csv = false;
  std::optional<int> other_prn;
  bool spectrum = false;
};

int to_prn(const std::string& text) {
  const auto prn = parse_integer(text);
  if (prn && *prn > -1000 && *prn < 1000) return static_cast<int>(*prn);
  throw UsageError(fmt::format("'{}' is no PRN; give a whole number, such as 7", text));
}

void add_flags(Flags& flags, CodeRequest& request) {
  flags.argument("SIGNAL", request.signal, "A name such as gps-l1ca, gal-e5a or bds-b1c");
  flags.group("Which code");
  flags.value("--prn", "N", "The satellite (default: the signal's first)",
              [&](const std::string& text) { request.prn = to_prn(text); });
  flags.toggle("--pilot", request.pilot, "Of the pilot, not the data component");
  flags.toggle("--secondary", request.secondary, "The secondary code, not the primary");
  flags.group("What to write (default: the chips, as one line of 0 and 1)");
  flags.toggle("--csv", request.csv, "The chips as CSV");
  flags.value("--correlate", "N", "The circular correlation with this PRN's code, as CSV",
              [&](const std::string& text) { request.other_prn = to_prn(text); });
  flags.toggle("--spectrum", request.spectrum, "The power spectrum, with the subcarriers, as CSV");
}

void check_flags(const CodeRequest& request) {
  if (request.spectrum && request.other_prn)
    throw UsageError("--spectrum: cannot be written with --correlate; give one of them");
  if (request.spectrum && request.secondary)
    throw UsageError("--spectrum: is that of a primary code; leave out --secondary");
}

const dsp::Component& component_of(const dsp::Signal& signal, bool pilot) {
  if (!signal.sidebands.empty()) {
    throw UsageError(fmt::format("{}: its codes are those of its sidebands; name {} or {}", signal.name,
                                 dsp::signal_of(signal.sidebands.front()).name,
                                 dsp::signal_of(signal.sidebands.back()).name));
  }
  if (!pilot) return signal.data;
  if (!signal.pilot) throw UsageError(fmt::format("{}: it has no pilot; leave out --pilot", signal.name));
  return *signal.pilot;
}

/// Any PRN that the standard gives a code will do, even one that is not searched.
Bits code_of(const dsp::Signal& signal, int prn, const CodeRequest& request) {
  const dsp::Component& component = component_of(dsp::signal_of(signal.id, prn), request.pilot);
  const auto no_code = [&] {
    return UsageError(fmt::format("{}: there is no code for PRN {}; its satellites use {} to {}", signal.name, prn,
                                  signal.prns.first, signal.prns.last));
  };
  if (signal.has_channels() && !signal.prns.holds(prn)) throw no_code();
  try {
    Bits primary = dsp::bare_code(component, prn);
    if (!request.secondary) return primary;
    if (component.secondary_code) return component.secondary_code(prn);
  } catch (const std::out_of_range&) {
    throw no_code();
  }
  throw UsageError(fmt::format(
      "{}: the {} of PRN {} has no secondary code; {}", signal.name, request.pilot ? "pilot" : "data component", prn,
      !request.pilot && signal.tracked().secondary_code && signal.pilot ? "add --pilot" : "leave out --secondary"));
}

/// Two columns of equal length, as JSON arrays or as CSV.
template <class First, class Second>
void print_columns(Console& console, Json result, bool json, const char* first_name, const std::vector<First>& first,
                   const char* second_name, const std::vector<Second>& second) {
  if (json) {
    result[first_name] = first;
    result[second_name] = second;
    return console.print("{}", to_text(result));
  }
  console.print("{},{}\n", first_name, second_name);
  for (std::size_t i = 0; i < first.size(); ++i) console.print("{},{}\n", first[i], second[i]);
}

std::vector<int> counting(std::size_t count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

void print_spectrum(Console& console, const Json& heading, bool json, const dsp::Signal& signal,
                    std::span<const dsp::SpectrumBin> bins) {
  std::vector<double> frequencies_hz;
  std::vector<double> densities_db;
  for (const auto& [frequency_hz, density_per_hz] : bins) {
    frequencies_hz.push_back(frequency_hz);
    // Scaled to the chip rate and back, so that the floor of `to_db` lies far below the nulls.
    densities_db.push_back(
        rounded(dsp::to_db(density_per_hz * signal.chip_rate_hz) - dsp::to_db(signal.chip_rate_hz), 2));
  }
  print_columns(console, heading, json, "frequency_hz", frequencies_hz, "density_db_per_hz", densities_db);
}

}  // namespace

void run_codes(Arguments arguments, Console& console) {
  CodeRequest request;
  Flags flags("codes", "Writes a spreading code, its correlation or its spectrum.",
              "perigee codes gps-l1ca --prn 7 --correlate 19");
  add_flags(flags, request);
  if (!flags.parse(arguments, console)) return;
  check_flags(request);

  const dsp::Signal& signal = dsp::signal_named(request.signal);
  const int prn = request.prn.value_or(signal.prns.first);
  const Bits code = code_of(signal, prn, request);
  Json result{{"signal", signal.name},
              {"prn", prn},
              {"component", request.pilot ? "pilot" : "data"},
              {"code", request.secondary ? "secondary" : "primary"},
              {"length", code.size()}};

  if (request.spectrum) {
    print_spectrum(console, result, flags.json(), signal,
                   dsp::power_spectrum(signal, component_of(signal, request.pilot), prn));
  } else if (request.other_prn) {
    result["other_prn"] = *request.other_prn;
    const auto correlation = dsp::circular_correlation(code, code_of(signal, *request.other_prn, request));
    print_columns(console, result, flags.json(), "lag_chips", counting(code.size()), "correlation", correlation);
  } else if (request.csv && !flags.json()) {
    print_columns(console, result, false, "index", counting(code.size()), "chip",
                  std::vector<int>(code.begin(), code.end()));
  } else {
    const std::string chips = fmt::format("{}", fmt::join(code, ""));
    result["chips"] = chips;
    console.print("{}", flags.json() ? to_text(result) : chips + "\n");
  }
}

}  // namespace perigee::apps
