#pragma once

#include "laws.h"

#include <curlew/solvers/drives.h>

namespace curlew::physics::magnetic_field {

/// A model with the edge space that holds H. The unknowns on the flux-normal boundary are fixed.
struct Domain : device::Model {
  /// Collective; throws InputError.
  Domain(device::Device as_read, const mesh::Mesh &its_mesh, const driver::Context &run);

  /// The cells without eddy currents.
  std::vector<bool> insulating_cells() const;

  /// Whether the shape of the current in a material, or in a coil, is known beforehand. In a steady
  /// field that holds for a solid coil too, and the net current through a gap is always known.
  bool is_winding(int material) const;
  bool is_wound(const coils::Coil &coil) const;

  /// Gives the drives of the field on the boundary and of the source. Collective.
  std::vector<solvers::Drive> outer_drives() const;

  /// Whether the applied field varies in space, and the mesh has an exterior that may hold its
  /// cause.
  bool has_sources_in_open_space() const;

  /// Interpolates B / mu0 in the edge space. Collective.
  fem::Field interpolate_applied(const fem::VectorFunction &B) const;

  const Laws laws;
  const bool has_flux_parallel_faces;
  const fem::Space space;
};

/// Gives the additive load (f, v). Collective.
bddc::SubdomainVectors load_of(const fem::Space &space, const fem::VectorFunction &f);

} // namespace curlew::physics::magnetic_field
