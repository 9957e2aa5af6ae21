// A SoapySDR module whose radio plays a recording: soapy:driver=playback,file=PATH,rate=HZ,...
//
//   file, file1      the samples of channels 0 and 1: raw, or Perigee's sample pipe; a file or a named pipe
//   format           ci8 (default), ci16_le (with a full scale of 2048), cf32_le or ci1
//   rate             the recording's, which any request is rounded to; without it, requests are rounded to 1 kHz
//   center, center1  likewise; without them, requests are rounded to 100 Hz
//   speed            1 (default) is the true rate, and 0 as fast as it is read
//   timestamps       1 (default), 0 for none, "delivered" to count only what was read, "jitter" for the host's clock
//   like             rtlsdr, hackrf, airspy or lime, for the ranges and names of that radio
//   faults           KIND@START+LENGTH in seconds of the recording, in order, with / between them. The kinds are
//                    overflow (lost, and said so), skip (lost without a word), timeout (late, but not lost),
//                    unplug (errors, and not to be opened) and vanish (the same with timeouts)
//   rate_after       the rate that it comes back with
//   log              a file with a line for each request and event; "start MONOTONIC_S UNIX_S" dates sample 0
//
// At the end of the recording the radio vanishes for good. With these arguments in the variable PLAYBACK_AS_RTLSDR, the
// radio also answers to a plain soapy:driver=rtlsdr, so that the manual's commands run as they are written.

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Logger.hpp>
#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>
#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <sstream>
#include <thread>
#include <vector>

#include "tests/radio/tape.hpp"

namespace perigee::test {
namespace {

using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::RangeList;
using Names = std::vector<std::string>;

constexpr std::int64_t packet_samples = 8192;

template <class Clock = std::chrono::steady_clock>
double now_s() {
  return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

void sleep_s(double duration_s) { std::this_thread::sleep_for(std::chrono::duration<double>(duration_s)); }

struct Fault {
  std::string kind;
  double start_s = 0;
  double length_s = 0;
};

/// The recording and its time, which go on while the radio is unplugged.
class Player {
 public:
  explicit Player(Kwargs arguments) : arguments_(std::move(arguments)), speed_(number("speed", 1)) {
    std::string list = text("faults");
    for (const char separator : {'@', '+', '/'}) std::ranges::replace(list, separator, ' ');
    std::istringstream words(list);
    for (Fault fault; words >> fault.kind >> fault.start_s >> fault.length_s;) faults_.push_back(fault);
    if (arguments_.contains("log")) log_.open(text("log"));
    log_.precision(16);
  }

  [[nodiscard]] std::string text(const std::string& key, const std::string& usual = "") const {
    return arguments_.contains(key) ? arguments_.at(key) : usual;
  }
  [[nodiscard]] double number(const std::string& key, double usual) const {
    return arguments_.contains(key) ? std::stod(arguments_.at(key)) : usual;
  }
  [[nodiscard]] bool plugged_in() const { return now_s() >= back_at_s_; }
  [[nodiscard]] bool was_unplugged() const { return back_at_s_ > 0; }

  template <class... Words>
  void log(const std::string& first, const Words&... words) {
    const std::scoped_lock lock(log_mutex_);
    log_ << first;
    ((log_ << ' ' << words), ...);
    log_ << '\n' << std::flush;
  }

  void start(const std::vector<std::size_t>& channels, double rate_hz) {
    if (tapes_.empty()) {
      for (const std::size_t channel : channels)
        tapes_.emplace_back(text(channel == 0 ? "file" : "file1"), text("format", "ci8"));
      rate_hz_ = rate_hz;
      start_s_ = now_s();
      return log("start", start_s_, now_s<std::chrono::system_clock>());
    }
    if (speed_ > 0) skip_to((now_s() - start_s_) * speed_);
    gone_.clear();
    log("resume", seconds(position_));
  }

  int read(void* const* channels, std::int64_t most, int& flags, long long& time_ns, double timeout_s) {
    while (gone_.empty() && !faults_.empty() && position_ >= samples(faults_.front().start_s)) {
      if (meet_fault()) return SOAPY_SDR_OVERFLOW;
    }
    if (gone_ == "unplug") return SOAPY_SDR_STREAM_ERROR;
    // Reads are short, and of many lengths.
    std::int64_t count = std::min(most, packet_samples - position_ % 1021);
    if (!faults_.empty()) count = std::min(count, samples(faults_.front().start_s) - position_);
    const double due_s = std::max(late_until_s_, speed_ > 0 ? start_s_ + seconds(position_ + count) / speed_ : 0);
    const double wait_s = gone_.empty() ? due_s - now_s() : HUGE_VAL;
    sleep_s(std::min(wait_s, timeout_s));
    if (wait_s > timeout_s) return SOAPY_SDR_TIMEOUT;
    for (std::size_t i = 0; i < tapes_.size(); ++i) {
      if (tapes_[i].read(static_cast<char*>(channels[i]), count)) continue;
      back_at_s_ = HUGE_VAL;
      gone_ = "vanish";
      return SOAPY_SDR_TIMEOUT;
    }
    const std::string stamps = text("timestamps", "1");
    flags = stamps == "0" ? 0 : SOAPY_SDR_HAS_TIME;
    time_ns = SoapySDR::ticksToTimeNs(stamps == "delivered" ? delivered_ : position_, rate_hz_);
    if (stamps == "jitter") time_ns = std::llround(now_s() * 1e9);
    position_ += count;
    delivered_ += count;
    return static_cast<int>(count);
  }

 private:
  [[nodiscard]] double seconds(std::int64_t count) const { return static_cast<double>(count) / rate_hz_; }
  [[nodiscard]] std::int64_t samples(double time_s) const { return std::llround(time_s * rate_hz_); }

  void skip_to(double time_s) {
    const std::int64_t count = std::max<std::int64_t>(samples(time_s) - position_, 0);
    for (Tape& tape : tapes_) tape.skip(count);
    position_ += count;
  }

  /// True if the reader is to be told of an overflow.
  bool meet_fault() {
    const auto [kind, start_s, length_s] = faults_.front();
    faults_.pop_front();
    log(kind, start_s, length_s);
    const double over_s = speed_ > 0 ? start_s_ + (start_s + length_s) / speed_ : now_s() + length_s;
    if (kind == "timeout") {
      late_until_s_ = over_s;
      return false;
    }
    skip_to(start_s + length_s);
    if (kind == "unplug" || kind == "vanish") {
      back_at_s_ = over_s;
      gone_ = kind;
    }
    return kind == "overflow";
  }

  Kwargs arguments_;
  double speed_;
  std::deque<Fault> faults_;
  std::mutex log_mutex_;
  std::ofstream log_;
  std::deque<Tape> tapes_;
  double rate_hz_ = 0;
  double start_s_ = 0;
  std::int64_t position_ = 0;
  std::int64_t delivered_ = 0;
  double late_until_s_ = 0;
  std::atomic<double> back_at_s_ = 0;
  /// The fault that has ended the stream, until it is started again.
  std::string gone_;
};

/// There is one for each file, for as long as the program runs.
Player& player_of(const Kwargs& arguments) {
  static std::mutex mutex;
  static std::map<std::string, Player> players;
  const std::scoped_lock lock(mutex);
  return players.try_emplace(arguments.contains("file") ? arguments.at("file") : "", arguments).first->second;
}

struct Model {
  std::string driver;
  RangeList rates;
  RangeList bandwidths;
  std::map<std::string, Range> gains;
  Names antennas;
  std::string bias_tee;
};

RangeList only(std::initializer_list<double> values) {
  RangeList ranges;
  for (const double value : values) ranges.emplace_back(value, value);
  return ranges;
}

Model model_of(const std::string& like) {
  if (like == "rtlsdr")
    return {"RTLSDR", {{225001, 300e3}, {900001, 3.2e6}}, {{0, 8e6}}, {{"TUNER", {0, 49.6}}}, {"RX"}, "biastee"};
  if (like == "hackrf") {
    return {"HackRF",
            {{1e6, 20e6, 1e6}},
            only({1.75e6, 2.5e6, 3.5e6, 5e6, 10e6, 12e6, 20e6}),
            {{"AMP", {0, 14}}, {"LNA", {0, 40}}, {"VGA", {0, 62}}},
            {"TX/RX"},
            "bias_tx"};
  }
  if (like == "airspy") {
    return {"Airspy", only({10e6, 2.5e6}), {}, {{"LNA", {0, 15}}, {"MIX", {0, 15}}, {"VGA", {0, 15}}}, {"RX"},
            "biastee"};
  }
  if (like == "lime")
    return {"FX3", {{1e5, 65e6}}, {{1.4e6, 130e6}}, {{"LNA", {0, 60}}}, {"NONE", "LNAH", "LNAL", "LNAW"}};
  return {"playback", {{1e5, 60e6}}, {{2e5, 56e6}}, {{"PGA", {0, 60}}}, {"RX1", "RX2"}, "biastee"};
}

class Playback final : public SoapySDR::Device {
 public:
  explicit Playback(const Kwargs& arguments) : player_(player_of(arguments)), model_(model_of(player_.text("like"))) {
    player_.log("open", player_.plugged_in());
    if (!player_.plugged_in() || !arguments.contains("file")) throw std::runtime_error("no such radio");
    // Drivers do repeat their arguments.
    if (arguments.contains("password")) SoapySDR::log(SOAPY_SDR_WARNING, "logging in with " + arguments.at("password"));
  }

  std::string getDriverKey() const override { return model_.driver; }
  std::string getHardwareKey() const override { return "tape"; }
  std::size_t getNumChannels(int direction) const override {
    if (direction != SOAPY_SDR_RX) return 0;
    return player_.text("file1").empty() ? 1 : 2;
  }

  Names listClockSources() const override { return {"internal", "external"}; }
  void setClockSource(const std::string& source) override { player_.log("clock", clock_ = source); }
  std::string getClockSource() const override { return clock_; }

  Names listAntennas(int, std::size_t) const override { return model_.antennas; }
  void setAntenna(int, std::size_t, const std::string& name) override { player_.log("antenna", antenna_ = name); }
  std::string getAntenna(int, std::size_t) const override { return antenna_; }

  RangeList getSampleRateRange(int, std::size_t) const override { return model_.rates; }
  void setSampleRate(int, std::size_t, double rate_hz) override {
    player_.log("rate", rate_hz);
    rate_hz_ = player_.number("rate", std::round(rate_hz / 1e3) * 1e3);
    if (player_.was_unplugged()) rate_hz_ = player_.number("rate_after", rate_hz_);
  }
  double getSampleRate(int, std::size_t) const override { return rate_hz_; }

  RangeList getBandwidthRange(int, std::size_t) const override { return model_.bandwidths; }
  void setBandwidth(int, std::size_t, double width_hz) override { player_.log("bandwidth", bandwidth_hz_ = width_hz); }
  double getBandwidth(int, std::size_t) const override { return bandwidth_hz_; }

  // As in an RTL-SDR's driver, the correction is a component of the frequency, in whole ppm.
  Names listFrequencies(int, std::size_t) const override {
    return model_.driver == "RTLSDR" ? Names{"RF", "CORR"} : Names{"RF"};
  }
  RangeList getFrequencyRange(int, std::size_t, const std::string& name) const override {
    return {name == "RF" ? Range(24e6, 1.8e9) : Range(-1000, 1000)};
  }
  void setFrequency(int, std::size_t channel, const std::string& name, double value, const Kwargs&) override {
    player_.log(name, value);
    if (name == "CORR") {
      ppm_ = std::trunc(value);
    } else {
      centers_hz_.at(channel) = player_.number(channel == 0 ? "center" : "center1", std::round(value / 100) * 100);
    }
  }
  double getFrequency(int, std::size_t channel, const std::string& name) const override {
    return name == "RF" ? centers_hz_.at(channel) : ppm_;
  }

  Names listGains(int, std::size_t) const override {
    Names names;
    for (const auto& [name, range] : model_.gains) names.push_back(name);
    return names;
  }
  Range getGainRange(int, std::size_t, const std::string& name) const override { return model_.gains.at(name); }
  void setGain(int, std::size_t, const std::string& name, double gain_db) override {
    player_.log("gain", name, gains_db_[name] = std::round(gain_db));
  }
  double getGain(int, std::size_t, const std::string& name) const override {
    return gains_db_.contains(name) ? gains_db_.at(name) : 0;
  }
  bool hasGainMode(int, std::size_t) const override { return model_.driver != "HackRF"; }
  void setGainMode(int, std::size_t, bool automatic) override { automatic_gain_ = automatic; }
  bool getGainMode(int, std::size_t) const override { return automatic_gain_; }

  SoapySDR::ArgInfoList getSettingInfo() const override {
    SoapySDR::ArgInfoList settings(2);
    settings[0].key = model_.bias_tee;
    settings[1].key = "biastee_tx";
    return settings;
  }
  void writeSetting(const std::string& key, const std::string& value) override {
    player_.log(key, settings_[key] = value);
  }
  std::string readSetting(const std::string& key) const override {
    return settings_.contains(key) ? settings_.at(key) : "false";
  }

  std::string getNativeStreamFormat(int, std::size_t, double& full_scale) const override {
    const std::string format = player_.text("format");
    full_scale = format == "cf32_le" ? 1 : format == "ci16_le" ? 2048 : 128;
    return format == "cf32_le" ? "CF32" : format == "ci16_le" ? "CS16" : "CS8";
  }
  Names getStreamFormats(int direction, std::size_t channel) const override {
    double full_scale = 0;
    return {getNativeStreamFormat(direction, channel, full_scale)};
  }
  SoapySDR::Stream* setupStream(int direction, const std::string& format, const std::vector<std::size_t>& channels,
                                const Kwargs& arguments) override {
    if (format != getStreamFormats(direction, 0).front()) throw std::runtime_error("no format " + format);
    player_.log("stream", SoapySDR::KwargsToString(arguments));
    channels_ = channels.empty() ? std::vector<std::size_t>{0} : channels;
    return reinterpret_cast<SoapySDR::Stream*>(this);
  }
  void closeStream(SoapySDR::Stream*) override {}
  std::size_t getStreamMTU(SoapySDR::Stream*) const override { return packet_samples; }
  int activateStream(SoapySDR::Stream*, int, long long, std::size_t) override {
    player_.start(channels_, rate_hz_);
    active_ = true;
    return 0;
  }
  int deactivateStream(SoapySDR::Stream*, int, long long) override {
    active_ = false;
    return 0;
  }
  int readStream(SoapySDR::Stream*, void* const* channels, std::size_t most, int& flags, long long& time_ns,
                 long timeout_us) override {
    const double timeout_s = static_cast<double>(timeout_us) * 1e-6;
    if (active_) return player_.read(channels, static_cast<std::int64_t>(most), flags, time_ns, timeout_s);
    sleep_s(std::min(timeout_s, 1e-3));
    return SOAPY_SDR_TIMEOUT;
  }

 private:
  Player& player_;
  Model model_;
  std::string clock_ = "internal";
  std::string antenna_ = model_.antennas.front();
  double rate_hz_ = 1e6;
  double bandwidth_hz_ = 0;
  std::array<double, 2> centers_hz_{1e8, 1e8};
  double ppm_ = 0;
  std::map<std::string, double> gains_db_;
  bool automatic_gain_ = false;
  Kwargs settings_;
  std::vector<std::size_t> channels_;
  /// SoapySDRServer reads on a thread of its own.
  std::atomic<bool> active_ = false;
};

SoapySDR::KwargsList find(const Kwargs& arguments) {
  if (!player_of(arguments).plugged_in()) return {};
  Kwargs found{{"label", "A recording, played as a radio"}, {"serial", "1"}};
  if (arguments.contains("file")) found["file"] = arguments.at("file");
  return {found};
}

SoapySDR::Device* make(const Kwargs& arguments) { return new Playback(arguments); }

const SoapySDR::Registry registration("playback", find, make, SOAPY_SDR_ABI_VERSION);

std::unique_ptr<SoapySDR::Registry> pose_as_rtlsdr() {
  const char* text = std::getenv("PLAYBACK_AS_RTLSDR");
  if (text == nullptr) return nullptr;
  static const Kwargs arguments = SoapySDR::KwargsFromString(text);
  return std::make_unique<SoapySDR::Registry>(
      "rtlsdr", [](const Kwargs&) { return find(arguments); }, [](const Kwargs&) { return make(arguments); },
      SOAPY_SDR_ABI_VERSION);
}

const auto second_registration = pose_as_rtlsdr();

}  // namespace
}  // namespace perigee::test
