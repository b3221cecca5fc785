#pragma once

#include "physics/eddy_h/media.h"
#include "physics/magnetic/forces.h"

namespace curlew::physics::h_phi {

/// A problem's data on a mesh, with the edge space that holds H. That is fixed on the flux-normal
/// boundary.
struct Domain {
  /// The applied field is that of the settings. The mesh and the context's references must outlive
  /// this. Collective; throws InputError.
  Domain(eddy_h::Settings field_data, magnetic::Device device_data, const mesh::Mesh &mesh,
         const driver::Context &run);
  Domain(const Domain &) = delete;
  Domain &operator=(const Domain &) = delete;

  MPI_Comm comm() const { return space.comm(); }

  /// For each cell, whether its material passes the test.
  std::vector<bool> cells_where(const std::function<bool(int material)> &test) const;

  /// The cells without eddy currents.
  std::vector<bool> insulating_cells() const;

  /// Whether it is a stranded coil or has an impressed density.
  bool is_source(int material) const;

  const driver::Context context;
  const eddy_h::Settings settings;
  const magnetic::Device device;
  const magnetic::Media magnetic;
  const eddy_h::Media media; ///< with all that the other two say of the materials
  const mesh::EntitySets flux_parallel;
  const bool has_flux_parallel_faces;
  const fem::Space space;
  std::vector<magnetic::Body> bodies;
};

/// (f, v); additive. Collective.
bddc::SubdomainVectors load_of(const fem::Space &space, const fem::VectorFunction &f);

} // namespace curlew::physics::h_phi
