#pragma once

#include "physics/device/device.h"
#include "physics/observables/saturation.h"

#include <curlew/driver/simulation.h>

/// A device in the magnetic field. The mesh and the context's references must outlive the
/// simulations. All functions are collective, and throw InputError.
namespace curlew::physics::magnetic_field {

/// With edge elements in all materials, which must therefore conduct.
std::unique_ptr<driver::Simulation> transient_simulation(const device::Device &device,
                                                         const mesh::Mesh &mesh,
                                                         const driver::Context &context);

/// These simulations have a scalar potential in the insulators.
namespace h_phi {

std::unique_ptr<driver::Simulation> static_simulation(const device::Device &device,
                                                      const mesh::Mesh &mesh,
                                                      const driver::Context &context);

std::unique_ptr<driver::Simulation>
harmonic_simulation(const device::Device &device, std::vector<double> frequencies,
                    std::shared_ptr<observables::OperatingPoints> guess, const mesh::Mesh &mesh,
                    const driver::Context &context);

std::unique_ptr<driver::Simulation> transient_simulation(const device::Device &device,
                                                         const mesh::Mesh &mesh,
                                                         const driver::Context &context);

} // namespace h_phi
} // namespace curlew::physics::magnetic_field
