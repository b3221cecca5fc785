#pragma once

#include "physics/magnetic_field/domain.h"

#include <curlew/solvers/euler_step.h>

namespace curlew::physics::magnetic_field::h_phi {

/// Adds what unmeshed magnets give to a step's load. With their field Bm = curl Am, Faraday's law
/// is
///
///     (d(B - Bm)/dt, v) + (E + dAm/dt, curl v) = 0.
///
/// The step's equation has the rate of B where that is no multiple of H, and elsewhere that of mu
/// times the unknown. This is the rest. Collective.
void add_moving_magnets(const Domain &domain, const solvers::EulerStep &step,
                        bddc::SubdomainVectors &load);

} // namespace curlew::physics::magnetic_field::h_phi
