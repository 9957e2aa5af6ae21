#include "nav/messages/galileo_almanac.hpp"

#include <algorithm>

#include "nav/messages/almanac_source.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {

struct GalileoAlmanacs::Layout {
  struct Piece {
    int type;
    /// When in the cycle it is sent, at the earliest.
    int second;
    int first_bit;
    int last_bit;
    bool has_epoch = false;
  };

  int cycle_s;
  std::span<const Piece> pieces;
  /// It ends each satellite's share of the run.
  Field health;
  int out_of_service;
};

namespace galileo_almanac {
namespace {

using enum Coding;
using Layout = GalileoAlmanacs::Layout;

// clang-format off
constexpr Field issue{"IODa", {7, 4}};

constexpr int toa_step_s = 600;
constexpr FieldRow<AlmanacRecord> epoch[]{
    {{"t0a",          {13, 10},  natural,         toa_step_s},               &AlmanacRecord::toa},
    {{"WNa",          {11, 2},   week},                                      &AlmanacRecord::toa}};

constexpr FieldRow<AlmanacRecord> elements[]{
    {{"SVID",         {1, 6}},                                               &AlmanacRecord::number},
    {{"delta sqrt A", {7, 13},   twos_complement, 0x1p-9},                   &AlmanacRecord::sqrt_a},
    {{"e",            {20, 11},  natural,         0x1p-16},                  &AlmanacRecord::eccentricity},
    {{"omega",        {31, 16},  twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::perigee_rad},
    {{"delta i",      {47, 11},  twos_complement, 0x1p-14 * semicircle_rad}, &AlmanacRecord::inclination_rad},
    {{"Omega0",       {58, 16},  twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::node_rad},
    {{"Omega dot",    {74, 11},  twos_complement, 0x1p-33 * semicircle_rad}, &AlmanacRecord::node_rate_radps},
    {{"M0",           {85, 16},  twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::mean_anomaly_rad},
    {{"af0",          {101, 16}, twos_complement, 0x1p-19},                  &AlmanacRecord::af0_s},
    {{"af1",          {117, 13}, twos_complement, 0x1p-38},                  &AlmanacRecord::af1}};

constexpr Layout::Piece inav_words[]{{7, 6, 23, 122, true}, {8, 8, 11, 127}, {9, 36, 23, 128, true}, {10, 38, 11, 86}};
constexpr Layout::Piece fnav_pages[]{{5, 40, 23, 214, true}, {6, 90, 11, 211}};
constexpr Layout inav{60,  inav_words, {"E5b and E1-B health", {130, 4}}, 0b0101};
constexpr Layout fnav{100, fnav_pages, {"E5a health",          {130, 2}}, 0b01};
// clang-format on

}  // namespace
}  // namespace galileo_almanac

GalileoAlmanacs GalileoAlmanacs::of_inav() { return GalileoAlmanacs(galileo_almanac::inav); }
GalileoAlmanacs GalileoAlmanacs::of_fnav() { return GalileoAlmanacs(galileo_almanac::fnav); }

GalileoAlmanacs::GalileoAlmanacs(const Layout& layout)
    : layout_(&layout), open_(layout.pieces.size()), pieces_(layout.pieces.size()) {}

void GalileoAlmanacs::keep(int type, const Bits& frame) {
  for (std::size_t i = 0; i < open_.size(); ++i) {
    if (layout_->pieces[i].type == type) open_[i] = frame;
  }
}

std::vector<Almanac> GalileoAlmanacs::close(GpsTime now) {
  const bool enclosed = latest_ && now > *latest_ && now - *latest_ <= Seconds{layout_->cycle_s / 2.0};
  latest_ = now;
  for (std::size_t i = 0; i < open_.size(); ++i) {
    if (enclosed && !open_[i].empty()) {
      const auto cycle = static_cast<int>((now.whole_seconds() - layout_->pieces[i].second) / layout_->cycle_s);
      pieces_.add(i, cycle << galileo_almanac::issue.length() | galileo_almanac::issue.integer(open_[i]), open_[i]);
    }
    open_[i].clear();
  }
  if (!pieces_.complete()) return {};
  std::vector<Almanac> almanacs = assemble(now);
  pieces_.clear();
  return almanacs;
}

void GalileoAlmanacs::write(int type, BitSpan frame, GpsTime start, SatelliteId sender, Almanacs almanacs) const {
  constexpr int cycles = 12;
  const auto piece = std::ranges::find(layout_->pieces, type, &Layout::Piece::type);
  if (piece == layout_->pieces.end() || almanacs.empty()) return;
  const AlmanacSource source(almanacs, System::galileo, start, galileo_almanac::toa_step_s, layout_->out_of_service);
  const int first_number =
      static_cast<int>((start.whole_seconds() / layout_->cycle_s + sender.number) % cycles) * 3 + 1;

  const FieldRow<AlmanacRecord> health[]{{layout_->health, &AlmanacRecord::health_bits}};
  const int share_bits = layout_->health.place[0] - 1 + layout_->health.length();
  Bits run(3 * share_bits);
  for (int i = 0; i < 3; ++i)
    source.write({{{galileo_almanac::elements}, {health}}}, BitSpan(run).subspan(i * share_bits), first_number + i);

  int sent_bits = 0;
  for (auto before = layout_->pieces.begin(); before != piece; ++before)
    sent_bits += before->last_bit - before->first_bit + 1;
  std::copy_n(run.begin() + sent_bits, piece->last_bit - piece->first_bit + 1, frame.begin() + piece->first_bit - 1);
  if (piece->has_epoch) write_fields(galileo_almanac::epoch, frame, source.epoch());
  const int toa_steps = static_cast<int>(source.epoch().toa.seconds_of_week()) / galileo_almanac::toa_step_s;
  galileo_almanac::issue.write(frame, toa_steps % (1 << galileo_almanac::issue.length()));
}

std::vector<Almanac> GalileoAlmanacs::assemble(GpsTime now) const {
  Bits run;
  for (std::size_t i = 0; i < open_.size(); ++i) {
    const Layout::Piece& piece = layout_->pieces[i];
    run.insert(run.end(), pieces_[i].begin() + piece.first_bit - 1, pieces_[i].begin() + piece.last_bit);
  }
  const auto dated =
      read_record(galileo_almanac::epoch, pieces_[0], AlmanacRecord{{.toa = now - time_origin(System::galileo)}});
  const std::size_t share_bits = run.size() / 3;
  std::vector<Almanac> almanacs;
  for (BitView rest = run; !rest.empty(); rest = rest.subspan(share_bits)) {
    AlmanacRecord record = read_record(galileo_almanac::elements, rest, dated);
    record.health_bits = layout_->health.integer(rest);
    if (const auto almanac = record.almanac(System::galileo)) almanacs.push_back(*almanac);
  }
  return almanacs;
}

}  // namespace perigee::nav
