#pragma once

#include "device.h"
#include "physics/coils/sources.h"
#include "physics/motion/magnet_field.h"
#include "sides.h"

#include <curlew/driver/simulation.h>
#include <curlew/materials/media.h>

namespace curlew::physics::device {

/// A device on a mesh, with its tables read and the conditions on its sides settled. Every
/// formulation starts from this.
struct Model {
  /// The mesh and the context's references must outlive the model. Collective; throws InputError.
  Model(Device as_read, const mesh::Mesh &its_mesh, const driver::Context &run);
  Model(const Model &) = delete;
  Model &operator=(const Model &) = delete;

  MPI_Comm comm() const { return mesh.comm; }

  /// For each cell, whether its material passes the test.
  std::vector<bool> cells_where(const std::function<bool(int material)> &test) const;

  /// What the coils and the impressed densities need to know of the materials. `with_eddy_currents`
  /// leaves room in their densities for those currents.
  std::vector<coils::Medium> media_for_sources(bool with_eddy_currents) const;

  /// Warns of impressed densities that the cells' quadrature misses. Collective.
  void warn_of_missed_currents(const fem::Space &space) const;

  const mesh::Mesh &mesh;
  const driver::Context context;
  const Device device; ///< with its drives multiplied by their waveforms
  const materials::Media media;
  motion::MagnetField magnets; ///< those that are not meshed, which a formulation moves
  const SideConditions sides;
  const mesh::EntitySets &flux_parallel = sides.flux_parallel;
};

} // namespace curlew::physics::device
