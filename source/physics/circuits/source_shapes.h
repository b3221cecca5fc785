#pragma once

#include "netlist.h"
#include "scope.h"

namespace curlew::physics::circuits {

/// The source that a card has between its nodes and its assignments. With the time at which a run
/// ends, its value is the one in time, and otherwise that at DC. Throws InputError.
Source read_source(const Card &card, Scope &scope, Assignments &assignments,
                   std::optional<double> end_time);

} // namespace curlew::physics::circuits
