#include "nav/messages/e6.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "nav/messages/crc_frame.hpp"

namespace perigee::nav {
namespace e6 {
namespace {

// The layout (Galileo HAS SIS ICD).
// clang-format off
constexpr Field whole_header   {"HAS header", {15, 24}};
constexpr Field pages_less_one {"MS",         {26, 5}};
constexpr FieldRow<HasPage> header[]{
    {{"HASS", {15, 2}}, &HasPage::status},
    {{"MT",   {19, 2}}, &HasPage::message_type},
    {{"MID",  {21, 5}}, &HasPage::message_id},
    {{"PID",  {31, 8}}, &HasPage::page_id}};
// clang-format on

constexpr int dummy_header = 0xAF3BC3;
constexpr int bits_before_content = 38;
constexpr int content_bits = 424;

class Decoder final : public MessageDecoder {
 public:
  Decoded decode(const CheckedFrame& frame, GpsTime /*reference*/) override { return {.e6_page = frame.bits}; }
};

}  // namespace
}  // namespace e6

std::optional<CheckedFrame> check_e6_page(BitView received) { return check_crc_frame(received, e6_page_bits); }

std::unique_ptr<MessageDecoder> make_e6_decoder() { return std::make_unique<e6::Decoder>(); }

std::optional<HasPage> read_has_page(const CheckedFrame& page) {
  if (e6::whole_header.integer(page.bits) == e6::dummy_header) return std::nullopt;
  const auto content = page.bits.begin() + e6::bits_before_content;
  return read_record(e6::header, page.bits,
                     HasPage{.message_pages = e6::pages_less_one.integer(page.bits) + 1,
                             .content = Bits(content, content + e6::content_bits)});
}

Bits encode_e6_page(const std::optional<HasPage>& has) {
  Bits page(e6_page_bits);
  if (has) {
    if (has->content.size() != e6::content_bits) {
      throw DataError(fmt::format("a HAS page has {} bits of content, not {}", e6::content_bits, has->content.size()));
    }
    write_fields(e6::header, page, *has);
    e6::pages_less_one.write(page, has->message_pages - 1);
    std::ranges::copy(has->content, page.begin() + e6::bits_before_content);
  } else {
    e6::whole_header.write(page, e6::dummy_header);
  }
  write_crc(page);
  return page;
}

}  // namespace perigee::nav
