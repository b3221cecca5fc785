#pragma once

#include "field_values.h"
#include "physics/device/model.h"

namespace curlew::physics::vector_potential {

/// A model with the space of A, and with its coils wound. All functions are collective, and throw
/// InputError.
struct Discretisation : device::Model {
  /// The sources and the applied field start with their values at t = 0.
  Discretisation(device::Device as_read, const mesh::Mesh &its_mesh, const driver::Context &run);

  /// Takes the applied field, the magnets and the impressed densities at this time.
  void set_time(double time);

  /// The views of a real solution. The arguments must outlive them.
  observables::Views views_of(const fem::Field &A, const coils::CurrentDensity &J) const;

  const fem::Space space;
  AppliedField applied;
  coils::Sources sources;

private:
  void set_applied_field(double time);
};

} // namespace curlew::physics::vector_potential
