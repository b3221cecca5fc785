#pragma once

#include "classes.h"
#include "object.h"

namespace curlew::bddc {

/// The objects of a joint space, ascending by their slots: those of its edge elements, those of its
/// nodes, and each mode, which is primal. A face that has both edge elements and nodes is one
/// object, since the two cancel each other where they meet, and cannot be averaged apart.
/// Collective.
std::vector<Object> find_joint_objects(const Interface &interface,
                                       std::span<const Subdomain> subdomains,
                                       std::span<const Regions> regions);

} // namespace curlew::bddc
