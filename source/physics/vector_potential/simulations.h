#pragma once

#include "physics/device/device.h"
#include "physics/observables/saturation.h"

#include <curlew/driver/simulation.h>

/// A device in the vector potential. The mesh and the context's references must outlive the
/// simulations. All functions are collective, and throw InputError.
namespace curlew::physics::vector_potential {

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

} // namespace curlew::physics::vector_potential
