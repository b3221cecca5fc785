#pragma once

#include "physics/device/device.h"

#include <curlew/driver/simulation.h>

/// Fits the mesh and the order to what a device's field will do, before anything is solved.
namespace curlew::physics::fitting {

/// What the kind of problem adds to the device.
struct Study {
  std::span<const double> frequencies = {}; ///< of a harmonic problem
  bool has_insulating_air = true;           ///< as in all formulations but h
};

/// The order, 1 or 2, that `Order = auto` stands for in a transient problem. Collective; throws
/// InputError.
int order_in_time(const device::Device &device, const mesh::Mesh &mesh,
                  const driver::Context &context);

/// Adds the exterior, the layers and the films, or those of the checkpoint that is resumed, and
/// logs them. Collective; throws InputError.
void fit_mesh(const device::Device &device, const Study &study, mesh::Mesh &mesh,
              const driver::Context &context);

} // namespace curlew::physics::fitting
