#include "nav/messages/message.hpp"

#include "nav/messages/bcnav.hpp"
#include "nav/messages/cnav.hpp"
#include "nav/messages/d1_d2.hpp"
#include "nav/messages/e6.hpp"
#include "nav/messages/fnav.hpp"
#include "nav/messages/glonass.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/lnav.hpp"
#include "nav/messages/navic.hpp"
#include "nav/messages/sbas.hpp"

namespace perigee::nav {

std::unique_ptr<MessageDecoder> make_decoder(MessageId message, SatelliteId satellite, int prn) {
  switch (message) {
    case MessageId::lnav: return make_lnav_decoder(satellite);
    case MessageId::cnav_l2c: return make_cnav_decoder(satellite, CnavSignal::l2c);
    case MessageId::cnav_l5: return make_cnav_decoder(satellite, CnavSignal::l5);
    case MessageId::cnav2: return make_cnav2_decoder(satellite);
    case MessageId::inav:
    case MessageId::inav_e5b: return make_inav_decoder(satellite);
    case MessageId::fnav: return make_fnav_decoder(satellite);
    case MessageId::e6: return make_e6_decoder();
    case MessageId::glonass: return make_glonass_decoder(satellite, prn);
    case MessageId::l3oc: return make_l3oc_decoder(satellite);
    case MessageId::d1: return make_d1_decoder(satellite);
    case MessageId::d2: return make_d2_decoder(satellite);
    case MessageId::bcnav1: return make_bcnav1_decoder(satellite);
    case MessageId::bcnav2: return make_bcnav2_decoder(satellite);
    case MessageId::bcnav3: return make_bcnav3_decoder(satellite);
    case MessageId::sbas: return make_sbas_decoder(satellite);
    case MessageId::navic: break;
  }
  return make_navic_decoder(satellite);
}

}  // namespace perigee::nav
