#pragma once

#include "current_modes.h"

#include <curlew/fem/mass_matrix.h>

namespace curlew::physics::magnetic_field::h_phi {

/// A domain with its coils wound and its cuts found.
struct Discretisation : Domain {
  Discretisation(device::Device as_read, const mesh::Mesh &its_mesh, const driver::Context &run);

  SourceFields sources;
  CurrentModes modes;
  const fem::JointSpace joint;   ///< with the free modes
  const fem::MassMatrix passive; ///< (mu u, v) in the passive materials
};

} // namespace curlew::physics::magnetic_field::h_phi
