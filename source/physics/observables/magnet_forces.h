#pragma once

#include "forces.h"

namespace curlew::physics::observables {

/// Adds what the unmeshed magnets exert on the currents and the magnetisation of one cell, about
/// the origin. The view has been evaluated at the points of `values`.
void add_pull_of_magnets(const motion::MagnetField &magnets, const fem::CellValues &values,
                         const FieldView &view, Wrench &sum);

/// Gives the wrench on each unmeshed magnet, which comes from the whole device, the other magnets
/// and the applied field. Torques are about Output/Torque centre. Collective.
std::vector<Wrench> wrenches_on_magnets(const device::Model &model, const fem::Space &space,
                                        FieldView &view);

} // namespace curlew::physics::observables
