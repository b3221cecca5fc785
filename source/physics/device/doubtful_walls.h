#pragma once

#include "boundary.h"

namespace curlew::physics::device {

/// Throws InputError for parts of the outer boundary that a mesh usually has by mistake: the wall
/// of a void, where a volume was not saved, and periodic sides that no key joins. They are accepted
/// if the keys give them a condition. Also throws for a Natural surface that lies wholly inside the
/// mesh. Collective.
void refuse_doubtful_walls(const mesh::Mesh &mesh, const Boundary &boundary);

} // namespace curlew::physics::device
