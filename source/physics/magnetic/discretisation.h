#pragma once

#include "forces.h"

#include <curlew/driver/simulation.h>

namespace curlew::physics::magnetic {

/// A device on a mesh, with its coils wound. All functions are collective, and throw InputError.
struct Discretisation {
  enum class Field { steady, changing };

  /// At t = 0. The mesh must outlive this.
  Discretisation(Device device, const mesh::Mesh &mesh, Field field,
                 const driver::Context &context);
  Discretisation(const Discretisation &) = delete;
  Discretisation &operator=(const Discretisation &) = delete;

  /// Of the applied field and the impressed densities.
  void set_time(double time, const solvers::LinearOptions &solver);

  /// Of a field that nothing drives, or whose flux the boundary blocks. A matrix of the coils
  /// drives each of them.
  void warn_of_doubtful_drives(bool has_coil_matrix, results::Log &log) const;

  /// Throws unless each coil can carry a current alone.
  void require_coil_matrix() const;

  const Device device;
  const Media media;
  const mesh::EntitySets flux_parallel;
  const fem::Space space;
  Model model;
  coils::Sources sources;
  const std::vector<Body> bodies;

private:
  void set_applied_field(double time);

  bool can_shield;
};

} // namespace curlew::physics::magnetic
