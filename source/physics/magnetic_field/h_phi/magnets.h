#pragma once

#include "physics/magnetic_field/domain.h"

#include <curlew/solvers/euler_step.h>

/// Permanent magnets in the formulation h-phi. All functions are collective.
namespace curlew::physics::magnetic_field::h_phi {

/// Gives the additive load (B, v) for an unknown that is zero. That B is the remanence, plus what
/// the materials add to the field that the unmeshed magnets have in vacuum.
bddc::SubdomainVectors remanence_load(const Domain &domain);

/// Adds what unmeshed magnets give to a step's load. With their field Bm = curl Am, Faraday's law
/// is
///
///     (d(B - Bm)/dt, v) + (E + dAm/dt, curl v) = 0.
///
/// The step's equation has the rate of B where that is no multiple of H, and elsewhere the rate of
/// mu times the unknown. This function adds all other terms.
void add_moving_magnets(const Domain &domain, const solvers::EulerStep &step,
                        bddc::SubdomainVectors &load);

/// The static field H of the magnets alone. No current flows in it, not even in a superconductor or
/// in a coil without resistance.
fem::Field field_of_magnets(const Domain &domain);

} // namespace curlew::physics::magnetic_field::h_phi
