#pragma once

#include "conduction.h"

namespace curlew::physics::coils {

/// The density of many thin turns that lie evenly, up to a factor. It has no divergence, and the
/// same magnitude everywhere as far as the coil's shape allows. The problem's conductivity must be
/// uniform, and the cut must rise by 1 along the turns. Collective.
Flow stranded_flow(ConductionProblem &problem, const mesh::Cut &cut);

} // namespace curlew::physics::coils
