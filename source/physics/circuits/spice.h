#pragma once

#include "cards.h"
#include "netlist.h"

#include <span>

namespace curlew::physics::circuits {

/// The elements of a SPICE file, without the connections of the coils. An X element may name one of
/// the coils. A problem in time gives its end, up to which the sources are needed. Throws
/// InputError.
Netlist build_netlist(const Deck &deck, std::span<const std::string> coils,
                      std::optional<double> end_time);

} // namespace curlew::physics::circuits
