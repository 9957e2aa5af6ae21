#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

// The C/NAV pages of Galileo E6-B. They tell no time and no orbit.

/// Without the sync word and the six tail bits of the convolutional code.
inline constexpr int e6_page_bits = 486;
inline constexpr int e6_page_s = 1;

/// A page of the High Accuracy Service: any `message_pages` pages of one message give the whole of it.
struct HasPage {
  /// 0 in test, 1 operational, and 3 not to be used.
  int status = 0;
  int message_type = 0;
  int message_id = 0;
  int message_pages = 1;
  int page_id = 0;
  /// 424 bits, still under their Reed-Solomon code.
  Bits content;

  bool operator==(const HasPage&) const = default;
};

/// Checks a page of either polarity.
[[nodiscard]] std::optional<CheckedFrame> check_e6_page(BitView received);

/// Passes each page on as `Decoded::e6_page`.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_e6_decoder();

/// Empty for a dummy page.
[[nodiscard]] std::optional<HasPage> read_has_page(const CheckedFrame& page);

/// Without a HAS page, a dummy. Throws a `DataError` if a value does not fit its field.
[[nodiscard]] Bits encode_e6_page(const std::optional<HasPage>& has);

}  // namespace perigee::nav
