#include "nav/messages/d1_d2.hpp"

#include <map>

#include "nav/messages/almanac_source.hpp"
#include "nav/messages/d1_d2_fields.hpp"
#include "nav/messages/frame_collector.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {
namespace d1_d2 {
namespace {

constexpr int subframes_per_frame = 5;
constexpr int cycle_s = 30;
constexpr int d2_pages = 120;

/// Which part of the cycle it is, from 1.
int part_due(const Format& format, int start_s) { return start_s % cycle_s / format.part_s + 1; }

/// What D1 calls a page of D2's subframe 5, or 0.
int as_d1_page(int number) {
  if (number == 36) return almanac_epoch_page;
  if (number >= 37 && number <= 60) return number - 36;
  if (number >= 95 && number <= 100) return number - 94 + pages_per_subframe;
  return number >= 101 && number <= 116 ? number - 92 + pages_per_subframe : 0;
}

// The first pages each have a satellite's almanac. Further ones have those of three more groups in turn.
constexpr int first_group = 30;
constexpr int has_further_pages = 3;
constexpr int further_groups = 3;
constexpr int further_pages = 13;
constexpr int first_further_page = pages_per_subframe + 11;

bool is_further_page(int number) { return number >= first_further_page && number < first_further_page + further_pages; }

int satellite_on_further_page(int number, int group) {
  return first_group + further_pages * (group - 1) + number - first_further_page + 1;
}

/// `round` counts the rounds of all pages.
void write_almanac_page(BitSpan subframe, int number, int round, const AlmanacSource& source) {
  const auto write = [&](int satellite, int extension) {
    almanac_extension.write(subframe, extension);
    if (source.write({{{almanac}}}, subframe, satellite)) almanac_toa.write(subframe, source.epoch().toa);
  };
  const int group = round % further_groups + 1;
  if (number >= 1 && number <= first_group) write(number, has_further_pages);
  if (is_further_page(number)) write(satellite_on_further_page(number, group), group);
  if (number == almanac_epoch_page) write_fields(almanac_epoch, subframe, source.epoch());
}

/// An almanac may be a week old, so its pages wait for the one that names the week.
class AlmanacPages {
 public:
  void keep(int number, const Bits& subframe) {
    const int extension = almanac_extension.integer(subframe);
    if (number >= 1 && number <= first_group) {
      extended_ = extension == has_further_pages;
      waiting_[number] = subframe;
    } else if (number == almanac_epoch_page) {
      epoch_page_ = subframe;
    } else if (extended_ && extension != 0 && is_further_page(number)) {
      waiting_[satellite_on_further_page(number, extension)] = subframe;
    }
  }

  [[nodiscard]] std::vector<Almanac> take(GpsTime own_time) {
    if (epoch_page_.empty()) return {};
    AlmanacRecord dated = read_record(almanac_epoch, epoch_page_, AlmanacRecord{{.toa = own_time}});
    std::vector<Almanac> almanacs;
    for (const auto& [number, subframe] : waiting_) {
      if (almanac_toa.value(subframe) != dated.toa.seconds_of_week()) continue;
      dated.number = number;
      if (const auto read = read_record(almanac, subframe, dated).almanac(System::beidou)) almanacs.push_back(*read);
    }
    waiting_.clear();
    return almanacs;
  }

 private:
  bool extended_ = false;
  Bits epoch_page_;
  /// By satellite.
  std::map<int, Bits> waiting_;
};

class Decoder final : public MessageDecoder {
 public:
  Decoder(const Format& format, SatelliteId satellite)
      : format_(&format), collector_(satellite, EphemerisKind::d1_d2, 1), parts_(format.parts) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const Bits& subframe = frame.bits;
    const int id = subframe_id.integer(subframe);
    const int start_s = start_time.integer(subframe);
    if (format_ == &d1) {
      if (id <= d1.parts) return take_part(subframe, start_s, reference);
      return take_page(subframe, page.integer(subframe) + (id == 5 ? pages_per_subframe : 0), start_s, reference);
    }
    if (id == 1) return take_part(subframe, start_s, reference);
    if (id != 5) return {};
    Decoded decoded = take_page(subframe, as_d1_page(page.integer(subframe)), start_s, reference);
    decoded.time_of_week_s.reset();
    return decoded;
  }

 private:
  Decoded take_part(const Bits& subframe, int start_s, GpsTime reference) {
    const int part = part_due(*format_, start_s);
    Decoded decoded = collector_.take(find_layout(format_->extras, part), subframe, {start_s}, reference);
    parts_.add(part - 1, start_s / cycle_s, subframe);
    if (!parts_.complete()) return decoded;
    Bits whole;
    for (int i = 0; i < format_->parts; ++i) whole.insert(whole.end(), parts_[i].begin(), parts_[i].end());
    decoded.ephemeris = collector_.take(format_->whole, whole, {start_s, 0}, reference).ephemeris;
    return decoded;
  }

  Decoded take_page(const Bits& subframe, int number, int start_s, GpsTime reference) {
    Decoded decoded = collector_.take(find_layout(pages, number), subframe, {start_s}, reference);
    almanacs_.keep(number, subframe);
    if (const auto now = collector_.own_time(reference)) decoded.almanacs = almanacs_.take(*now);
    return decoded;
  }

  const Format* format_;
  FrameCollector collector_;
  EphemerisParts parts_;
  AlmanacPages almanacs_;
};

std::optional<CheckedFrame> check_header(const Format& format, BitView received) {
  if (received.size() != d1_d2_subframe_bits) return std::nullopt;
  const int first_bits = preamble.integer(received);
  const bool inverted = first_bits == (preamble_bits ^ ((1 << preamble.length()) - 1));
  if (!inverted && first_bits != preamble_bits) return std::nullopt;
  Bits upright(received.begin(), received.end());
  for (std::uint8_t& bit : upright) bit ^= inverted ? 1 : 0;

  const int id = subframe_id.integer(upright);
  const int start_s = start_time.integer(upright);
  if (id < 1 || id > subframes_per_frame || start_s >= seconds_per_week || start_s % format.part_s != 0)
    return std::nullopt;
  const int due = part_due(format, start_s);
  if (&format == &d1 ? id != due : id == 1 && d2_page.integer(upright) != due) return std::nullopt;
  return CheckedFrame{.bits = std::move(upright), .inverted = inverted};
}

/// Fills the subframes of the frame or subframe that starts at one time.
class Encoder {
 public:
  Encoder(const Format& format, GpsTime start, const Ephemeris& its_ephemeris, const SystemParameters& parameters)
      : format_(&format),
        source_{format.name, EphemerisKind::d1_d2, its_ephemeris},
        parameters_(&parameters),
        start_(start),
        start_s_(frame_start_s(start, System::beidou, format.part_s, format.name)) {}

  [[nodiscard]] int start_s() const { return start_s_; }

  void write_part(BitSpan subframe) const {
    const int part = part_due(*format_, start_s_);
    Bits whole(format_->parts * d1_d2_subframe_bits);
    source_.write(format_->whole, whole, start_, *parameters_);
    std::copy_n(whole.begin() + at(part, 0), d1_d2_subframe_bits, subframe.begin());
    source_.write(find_layout(format_->extras, part), subframe, start_, *parameters_);
  }

  void write_page(BitSpan subframe, int number_sent, int number, Almanacs almanacs) const {
    page.write(subframe, number_sent);
    source_.write(find_layout(pages, number), subframe, start_, *parameters_);
    if (almanacs.empty()) return;
    const int round_s = format_ == &d1 ? pages_per_subframe * cycle_s : d2_pages * d2_frame_s;
    write_almanac_page(subframe, number, start_s_ / round_s + source_.ephemeris.satellite.number,
                       AlmanacSource(almanacs, System::beidou, start_, static_cast<int>(almanac_toa.scale), 0));
  }

  void write_header(BitSpan subframe, int id) const {
    preamble.write(subframe, preamble_bits);
    subframe_id.write(subframe, id);
    start_time.write(subframe, start_s_);
  }

 private:
  const Format* format_;
  FrameSource source_;
  const SystemParameters* parameters_;
  GpsTime start_;
  int start_s_;
};

}  // namespace
}  // namespace d1_d2

std::optional<CheckedFrame> check_d1_subframe(BitView received) { return d1_d2::check_header(d1_d2::d1, received); }
std::optional<CheckedFrame> check_d2_subframe(BitView received) { return d1_d2::check_header(d1_d2::d2, received); }

int d1_d2_subframe_id(const CheckedFrame& subframe) { return d1_d2::subframe_id.integer(subframe.bits); }

std::unique_ptr<MessageDecoder> make_d1_decoder(SatelliteId satellite) {
  return std::make_unique<d1_d2::Decoder>(d1_d2::d1, satellite);
}

std::unique_ptr<MessageDecoder> make_d2_decoder(SatelliteId satellite) {
  return std::make_unique<d1_d2::Decoder>(d1_d2::d2, satellite);
}

Bits encode_d1_subframe(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                        Almanacs almanacs) {
  const d1_d2::Encoder encoder(d1_d2::d1, start, ephemeris, parameters);
  const int id = d1_d2::part_due(d1_d2::d1, encoder.start_s());
  const int number = encoder.start_s() / d1_d2::cycle_s % d1_d2::pages_per_subframe + 1;
  Bits subframe(d1_d2_subframe_bits);
  if (id <= d1_d2::d1.parts) {
    encoder.write_part(subframe);
  } else {
    encoder.write_page(subframe, number, number + (id == 5 ? d1_d2::pages_per_subframe : 0), almanacs);
  }
  encoder.write_header(subframe, id);
  return subframe;
}

Bits encode_d2_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters, Almanacs almanacs) {
  const d1_d2::Encoder encoder(d1_d2::d2, start, ephemeris, parameters);
  const int number = encoder.start_s() / d2_frame_s % d1_d2::d2_pages + 1;
  Bits frame(d1_d2::subframes_per_frame * d1_d2_subframe_bits);
  const auto subframe = [&](int id) { return BitSpan(frame).subspan(d1_d2::at(id, 0), d1_d2_subframe_bits); };
  encoder.write_part(subframe(1));
  d1_d2::d2_page.write(subframe(1), d1_d2::part_due(d1_d2::d2, encoder.start_s()));
  encoder.write_page(subframe(5), number, d1_d2::as_d1_page(number), almanacs);
  for (int id = 1; id <= d1_d2::subframes_per_frame; ++id) encoder.write_header(subframe(id), id);
  return frame;
}

Ephemeris rounded_to_d1_d2(const Ephemeris& ephemeris) {
  const d1_d2::Format& format = d1_d2::d1;
  return FrameSource{format.name, EphemerisKind::d1_d2, ephemeris}.rounded({&format.whole, 1},
                                                                           format.parts * d1_d2_subframe_bits);
}

}  // namespace perigee::nav
