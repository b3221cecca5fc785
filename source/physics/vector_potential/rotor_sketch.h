#pragma once

#include "discretisation.h"
#include "physics/motion/stabilisation.h"

#include <curlew/solvers/remainder.h>

namespace curlew::physics::vector_potential {

/// How a sketch holds the stabilisations. The exact one has three times the unknowns in the rotors.
enum class Fidelity { likeness, exact };

/// Assembles the matrix of -(sigma v x curl A, w) with the stabilisations, and marks the unknowns
/// in the turning conductors and in a margin around them. Returns nothing if the ranks have too
/// little memory to factor so many. Collective.
std::optional<solvers::Remainder::Sketch>
sketch_rotors(const Discretisation &model,
              std::span<const std::unique_ptr<motion::Stabilisation>> stabilisations,
              Fidelity fidelity, bool is_steady);

} // namespace curlew::physics::vector_potential
