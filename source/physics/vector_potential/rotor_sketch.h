#pragma once

#include "discretisation.h"
#include "physics/motion/stabilisation.h"

#include <curlew/solvers/remainder.h>

namespace curlew::physics::vector_potential {

/// How a sketch holds the stabilisations. The exact one has three times the unknowns in the rotors.
enum class Fidelity { likeness, exact };

/// The matrix of -(sigma v x curl A, w) with the stabilisations, and the unknowns in the turning
/// conductors and in a margin around them. Nothing if the ranks could not factor so many.
/// Collective.
std::optional<solvers::Remainder::Sketch>
sketch_rotors(const Discretisation &model,
              std::span<const std::unique_ptr<motion::Stabilisation>> stabilisations,
              Fidelity fidelity, bool is_steady);

} // namespace curlew::physics::vector_potential
