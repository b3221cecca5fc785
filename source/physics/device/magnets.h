#pragma once

#include "model.h"

#include <curlew/solvers/drives.h>

namespace curlew::physics::device {

/// How each material responds to the field of unmeshed magnets.
std::vector<motion::Answer> answers_to_magnets(const Device &device);

/// The drives by which the time steps follow the motion of the unmeshed magnets.
std::vector<solvers::Drive> drives_of_magnets(const Device &device, const mesh::Mesh &mesh);

/// The flux of the magnets through all turns of a coil, from its density for 1 A. Collective.
double linkage_of_magnets(const motion::MagnetField &magnets,
                          const coils::CurrentDensity &per_ampere, double time = 0);

/// The conditions on the boundary hold for what the bodies add to the magnets' field. That is right
/// for a far wall. Where the boundary cuts a body, or stands for a copy of the device, the magnets'
/// own field must meet them too. Collective; throws InputError if it does not.
void require_symmetric_magnets(const Model &model);

} // namespace curlew::physics::device
