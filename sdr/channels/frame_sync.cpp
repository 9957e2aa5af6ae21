#include "sdr/channels/frame_sync.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/time_scale.hpp"
#include "dsp/fec/soft_symbols.hpp"
#include "nav/messages/d1_d2.hpp"

namespace perigee::sdr {
namespace {

/// The last bits of a running code are the least sure, so a frame that fails is tried again this many bits later.
constexpr std::array waits_bits{0, 12, 48};

}  // namespace

FrameSync::FrameSync(const dsp::Signal& signal)
    : signal_(&signal), framing_(framing_of(signal.message)), values_(framing_.symbols), upright_(framing_.symbols) {
  if (framing_.check == nullptr) return;
  const std::size_t bits = framing_.symbols / 2 + waits_bits.back();
  pairings_.assign(2, {dsp::ViterbiStream(framing_.order), SlidingWindow<std::uint8_t>(bits)});
  (void)pairings_.back().viterbi.push(0);
}

std::optional<Frame> FrameSync::add(const dsp::Symbol& symbol) {
  if (end_period_ && symbol.end_period != *end_period_ + signal_->periods_per_symbol) *this = FrameSync(*signal_);
  end_period_ = symbol.end_period;
  symbols_in_arc_ = symbol.arc == arc_ ? symbols_in_arc_ + 1 : 1;
  arc_ = symbol.arc;
  ++unused_symbols_;
  const float value = dsp::lost_unless_finite(symbol.value);
  values_.push(value);

  std::optional<Found> found = pairings_.empty() ? find_block(symbol.ends_pattern) : find_in_running_code(value);
  if (!found) return std::nullopt;
  const std::int64_t since_previous = unused_symbols_ - found->age;
  if (after_a_frame_ && since_previous % framing_.symbols == 0)
    found->checked.frames_since_previous = static_cast<int>(since_previous / framing_.symbols);
  unused_symbols_ = found->age;
  after_a_frame_ = true;

  const std::int64_t since_start = framing_.symbols + found->age;
  const bool on_whole_second = signal_->message != MessageId::d2 || nav::d1_d2_subframe_id(found->checked) == 1;
  return Frame{std::move(found->checked), symbol.end_period - since_start * signal_->periods_per_symbol,
               symbols_in_arc_ >= since_start ? std::optional(arc_) : std::nullopt, on_whole_second};
}

std::optional<FrameSync::Found> FrameSync::find_block(bool ends_pattern) {
  if (unused_symbols_ < framing_.symbols) return std::nullopt;
  if (framing_.needs_one_arc && symbols_in_arc_ < framing_.symbols) return std::nullopt;
  if (framing_.pattern.empty()) {
    if (!ends_pattern) return std::nullopt;
    auto found = decode_block(false);
    return found ? found : decode_block(true);
  }
  const double fit = framing_.pattern_fit(values_.latest());
  const bool due = after_a_frame_ && unused_symbols_ % framing_.symbols == 0;
  return due || std::abs(fit) >= framing_.least_fit ? decode_block(fit < 0) : std::nullopt;
}

std::optional<FrameSync::Found> FrameSync::decode_block(bool inverted) {
  std::ranges::transform(values_.latest(), upright_.begin(), [=](float value) { return inverted ? -value : value; });
  auto checked = framing_.decode(upright_);
  if (!checked) return std::nullopt;
  checked->inverted ^= inverted;
  return Found{std::move(*checked)};
}

std::optional<FrameSync::Found> FrameSync::find_in_running_code(float value) {
  for (Pairing& pairing : pairings_) (void)pairing.viterbi.push(value);
  Pairing& paired = pairings_[pairings_.front().viterbi.is_between_pairs() ? 0 : 1];
  paired.bits.push(0);
  paired.viterbi.revise(paired.bits.latest());
  if (paired.viterbi.misfit() >= dsp::greatest_misfit) return std::nullopt;

  const std::size_t frame_bits = framing_.symbols / 2;
  for (const int wait_bits : waits_bits) {
    const int age = 2 * wait_bits;
    if (unused_symbols_ - age < framing_.symbols) break;
    auto checked = framing_.check(paired.bits.latest().last(frame_bits + wait_bits).first(frame_bits));
    if (checked) return Found{std::move(*checked), age};
  }
  return std::nullopt;
}

std::optional<bool> FrameSync::inverted_preamble(double time_of_week_s) const {
  const std::string_view pattern = framing_.pattern;
  if (signal_->pilot || pattern.empty() || framing_.pattern_starts.front() != 0) return std::nullopt;
  const double own_s = time_of_week_s - (signal_->system == System::beidou ? gps_minus_beidou.count() : 0);
  const std::int64_t start = std::llround(own_s / signal_->symbol_s()) - std::ssize(pattern);
  if (start % framing_.symbols != 0 || symbols_in_arc_ < std::ssize(pattern)) return std::nullopt;

  const auto latest = values_.latest().last(pattern.size());
  for (const bool inverted : {false, true}) {
    const auto agrees = [=](float value, char digit) { return (digit == '1') != inverted ? value < 0 : value > 0; };
    if (std::ranges::equal(latest, pattern, agrees)) return inverted;
  }
  return std::nullopt;
}

}  // namespace perigee::sdr
