#pragma once

#include "physics/magnetic_field/domain.h"

/// Permanent magnets in the formulation h-phi. All functions are collective.
namespace curlew::physics::magnetic_field::h_phi {

/// (B, v) where the unknown is zero: the remanence, and what the field of unmeshed magnets adds to
/// its value in vacuum. It is additive.
bddc::SubdomainVectors remanence_load(const Domain &domain);

/// The static field H of the magnets alone. No current flows in it, not even in a superconductor or
/// in a coil without resistance.
fem::Field field_of_magnets(const Domain &domain);

} // namespace curlew::physics::magnetic_field::h_phi
