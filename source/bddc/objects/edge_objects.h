#pragma once

#include "object.h"
#include "skeleton.h"

namespace curlew::bddc {

/// The objects of edge elements, ascending by their slots: a coarse edge for each chain of the
/// skeleton, and a face for what is left of each class. If each slot's kind is given, only those
/// of edge elements count. `short_edge` is that of the Strategy.
std::vector<Object> find_edge_objects(const Skeleton &skeleton,
                                      std::span<const Role::Kind> kinds = {}, int short_edge = 0);

} // namespace curlew::bddc
