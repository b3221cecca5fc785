#pragma once

#include "physics/device/device.h"
#include "physics/observables/saturation.h"

#include <curlew/driver/simulation.h>

/// A device in the vector potential. The mesh and the context's references must outlive the
/// simulations. All functions are collective, and throw InputError.
namespace curlew::physics::vector_potential {

std::unique_ptr<driver::Simulation> at_rest(const device::Device &device, const mesh::Mesh &mesh,
                                            const driver::Context &context);

std::unique_ptr<driver::Simulation>
in_frequency(const device::Device &device, std::vector<double> frequencies,
             std::shared_ptr<observables::OperatingPoints> guess, const mesh::Mesh &mesh,
             const driver::Context &context);

std::unique_ptr<driver::Simulation> in_time(const device::Device &device, const mesh::Mesh &mesh,
                                            const driver::Context &context);

} // namespace curlew::physics::vector_potential
