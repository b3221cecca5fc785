#pragma once

#include "options.h"
#include "physics/device/device.h"

#include <curlew/driver/simulation.h>

/// A device whose laws depend on a temperature that it makes, or whose resistivities depend on B.
/// The mesh and the context's references must outlive the simulations. All functions are
/// collective, and throw InputError.
namespace curlew::physics::thermal {

/// Makes the simulation of the field alone, in any formulation.
using Formulate = std::function<std::unique_ptr<driver::Simulation>(const device::Device &,
                                                                    const driver::Context &)>;

/// Whether the device needs one of the coupled simulations below. Not collective.
bool is_coupled(const device::Device &device);

/// Finds the steady temperature, for a field at rest or in frequency.
std::unique_ptr<driver::Simulation> steady(const Options &options, const device::Device &device,
                                           const mesh::Mesh &mesh, const driver::Context &context,
                                           Formulate formulate);

/// Follows the field and the temperature in time, with common steps.
std::unique_ptr<driver::Simulation>
transient_heating(const Options &options, const device::Device &device, const mesh::Mesh &mesh,
                  const driver::Context &context, const Formulate &formulate);

/// Follows the temperature in time, for a field of one frequency.
std::unique_ptr<driver::Simulation>
harmonic_heating(const Options &options, const device::Device &device, double frequency,
                 const mesh::Mesh &mesh, const driver::Context &context, Formulate formulate);

} // namespace curlew::physics::thermal
