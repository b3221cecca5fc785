#pragma once

#include "coupling.h"

namespace curlew::physics::thermal {

/// As fem::estimate_errors(), for the steady temperature that the coupling has last found. It is
/// the estimate of Zienkiewicz and Zhu: the distance of grad T from a continuous field that has its
/// means at the nodes. That field may jump between materials. Collective.
std::vector<double> estimate_errors(Coupling &coupling, const fem::Field &T);

} // namespace curlew::physics::thermal
