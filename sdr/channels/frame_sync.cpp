#include "sdr/channels/frame_sync.hpp"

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
int match_sync(std::span<const float> symbols) {
  int score = 0;
  for (std::size_t i = 0; i < dsp::inav_coding.sync.size(); ++i)
    score += (symbols[i] < 0) == (dsp::inav_coding.sync[i] == '1') ? 1 : -1;
  return score;
}

std::optional<nav::CheckedFrame> check_inav(std::span<const float> symbols) {
  // The sync is not coded, so a page that still decodes may have three of its twenty symbols wrong.
  constexpr int min_score = 14;
  const auto even = symbols.first(dsp::inav_coding.symbols());
  const auto odd = symbols.subspan(dsp::inav_coding.symbols());
  if (std::abs(match_sync(even) + match_sync(odd)) < min_score) return std::nullopt;

  const bool inverted = match_sync(even) < 0;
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
  if (message == MessageId::lnav) return {nav::lnav_subframe_bits, check_lnav};
  return {2 * dsp::inav_coding.symbols(), check_inav};
}

FrameSync::FrameSync(const dsp::Signal& signal)
    : framing_(framing_of(signal.message)), periods_per_symbol_(signal.periods_per_symbol) {}

std::optional<Frame> FrameSync::add(const dsp::Symbol& symbol) {
  symbols_in_arc_ = symbol.arc == arc_ ? symbols_in_arc_ + 1 : 1;
  arc_ = symbol.arc;
  if (values_.size() == framing_.symbols) values_.erase(values_.begin());
  values_.push_back(symbol.value);
  if (values_.size() < framing_.symbols) return std::nullopt;

  auto checked = framing_.check(values_);
  if (!checked) return std::nullopt;
  return Frame{std::move(*checked), symbol.end_period - std::ssize(values_) * periods_per_symbol_,
               symbols_in_arc_ >= framing_.symbols ? std::optional(arc_) : std::nullopt};
}

}  // namespace perigee::sdr
