#pragma once

#include "circuits.h"

#include <curlew/fem/mass_matrix.h>

namespace curlew::physics::h_phi {

/// A domain with its coils wound and its cuts found.
struct Discretisation : Domain {
  Discretisation(eddy_h::Settings field_data, magnetic::Device device_data, const mesh::Mesh &mesh,
                 const driver::Context &run);

  SourceFields sources;
  Circuits circuits;
  const fem::JointSpace joint;   ///< with the free modes
  const fem::MassMatrix passive; ///< (mu u, v) in the passive materials
};

} // namespace curlew::physics::h_phi
