#pragma once

#include "coupling.h"

namespace curlew::physics::thermal {

/// Estimates the errors as fem::estimate_errors() does, but for the steady temperature that the
/// coupling has last found. It is the estimate of Zienkiewicz and Zhu: the distance of grad T from
/// a continuous field, whose value at each node is the mean of grad T there. That field may jump
/// between materials. Collective.
std::vector<double> estimate_errors(Coupling &coupling, const fem::Field &T);

} // namespace curlew::physics::thermal
