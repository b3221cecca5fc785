#pragma once

#include "forces.h"

namespace curlew::physics::observables {

// The elements count each volume once for every copy of the mesh in the whole device. That is right
// for a scalar. A vector points another way in each copy, and at each angle around the axis of a
// section. These functions take the integral of a vector as the elements give it, and return its
// integral over the whole device.

/// The flux is the integral of a flux density over the meshed part.
Vector3 flux_of_whole(const device::Model &model, const Vector3 &flux);

/// Takes the integrals of r x J / 2 and of J. The currents of a planar section close at its far
/// ends, which doubles their moment.
Vector3 moment_of_whole(const device::Model &model, const Vector3 &moment, const Vector3 &current);

/// Takes the wrench about the origin. The result is about Output/Torque centre. The body consists
/// of its copies in all sectors, and of its images in the mirrors that it touches.
Wrench wrench_of_whole(const device::Model &model, const Wrench &wrench,
                       const std::vector<bool> &touches_mirror);

} // namespace curlew::physics::observables
