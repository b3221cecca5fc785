#pragma once

#include "discretisation.h"
#include "physics/motion/stabilisation.h"

#include <curlew/solvers/remainder.h>

namespace curlew::physics::vector_potential {

/// The matrix of -(sigma v x curl A, w) with the likeness of the stabilisations, and the unknowns
/// in the turning conductors and in a margin around them. Both are left empty if one rank could not
/// factor so many. Collective.
solvers::Remainder::Sketch
sketch_rotors(const Discretisation &on,
              std::span<const std::unique_ptr<motion::Stabilisation>> stabilisations,
              bool is_steady);

} // namespace curlew::physics::vector_potential
