#include "sdr/channels/frame_sync.hpp"

#include <algorithm>

#include "dsp/fec/galileo_page.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/lnav.hpp"

namespace perigee::sdr {
namespace {

std::optional<nav::CheckedFrame> check_lnav(std::span<const float> symbols) {
  std::array<std::uint8_t, nav::lnav_subframe_bits> bits{};
  std::ranges::transform(symbols, bits.begin(), [](float symbol) { return symbol < 0; });
  return nav::check_lnav_subframe(bits);
}

/// Agreeing symbols less disagreeing ones.
int match(std::string_view pattern, std::span<const float> symbols) {
  int score = 0;
  for (std::size_t i = 0; i < pattern.size(); ++i) score += (symbols[i] < 0) == (pattern[i] == '1') ? 1 : -1;
  return score;
}

std::optional<nav::CheckedFrame> check_inav(std::span<const float> symbols) {
  // The sync is not coded, so a page that still decodes may have three of its twenty symbols wrong.
  constexpr int min_score = 14;
  const auto even = symbols.first(dsp::inav_coding.symbols());
  const auto odd = symbols.subspan(dsp::inav_coding.symbols());
  const int score = match(dsp::inav_coding.sync, even) + match(dsp::inav_coding.sync, odd);
  if (std::abs(score) < min_score) return std::nullopt;

  const bool inverted = score < 0;
  const auto decode = [&](std::span<const float> part) {
    std::vector<float> upright;
    for (const float symbol : part) upright.push_back(inverted ? -symbol : symbol);
    return dsp::decode_page(dsp::inav_coding, upright);
  };
  auto frame = nav::check_inav_page(decode(even), decode(odd));
  if (frame) frame->inverted = inverted;
  return frame;
}

}  // namespace

FrameSync::Framing FrameSync::framing_of(MessageId message) {
  if (message == MessageId::lnav) return {nav::lnav_subframe_bits, "10001011", check_lnav};
  return {2 * dsp::inav_coding.symbols(), "", check_inav};
}

FrameSync::FrameSync(const dsp::Signal& signal) : framing_(framing_of(signal.message)), signal_(&signal) {}

std::optional<Frame> FrameSync::add(const dsp::Symbol& symbol) {
  symbols_in_arc_ = symbol.arc == arc_ ? symbols_in_arc_ + 1 : 1;
  arc_ = symbol.arc;
  if (values_.size() == framing_.symbols) values_.erase(values_.begin());
  values_.push_back(symbol.value);
  if (values_.size() < framing_.symbols) return std::nullopt;

  auto checked = framing_.check(values_);
  if (!checked) return std::nullopt;
  return Frame{std::move(*checked), symbol.end_period - std::ssize(values_) * signal_->periods_per_symbol,
               symbols_in_arc_ >= framing_.symbols ? std::optional(arc_) : std::nullopt};
}

std::optional<bool> FrameSync::inverted_preamble(double time_of_week_s) const {
  const std::size_t length = framing_.preamble.size();
  const auto symbols = static_cast<std::size_t>(std::lround(time_of_week_s / signal_->symbol_s()));
  if (length == 0 || symbols_in_arc_ < length || symbols % framing_.symbols != length) return std::nullopt;
  const int score = match(framing_.preamble, std::span(values_).last(length));
  return std::abs(score) == std::ssize(framing_.preamble) ? std::optional(score < 0) : std::nullopt;
}

}  // namespace perigee::sdr
