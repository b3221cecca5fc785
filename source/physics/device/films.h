#pragma once

#include "device.h"

namespace curlew::physics::device {

/// Completes the contacts and the layers of sheets, and applies the rules between films and the
/// rest of the device. Throws InputError.
void complete_films(Device &device, const mesh::MaterialOptions &names);

/// The device as it is on a mesh that has been fitted to it. Each sheet includes its layers, and
/// each contact is a further material. Collective; throws InputError.
Device with_films(Device device, const mesh::Mesh &mesh);

} // namespace curlew::physics::device
