#pragma once

#include "sdr/channels/channel_bank.hpp"
#include "sdr/front_end/front_end.hpp"

namespace perigee::sdr {

/// Warns of each stream whose first samples are clipped or misread.
void check_levels(const FrontEnd& front_end, Reporter& reporter);

/// After a run on several streams, warns if one gave nothing, ended early, or did not begin with the others.
/// `spread_s` is how far one satellite's pseudoranges lay apart.
void check_streams_agree(const FrontEnd& front_end, const SatelliteRecords& records, double spread_s,
                         Reporter& reporter);

}  // namespace perigee::sdr
