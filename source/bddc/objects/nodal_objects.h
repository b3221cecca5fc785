#pragma once

#include "classes.h"
#include "object.h"

namespace curlew::bddc {

/// The objects of a nodal problem, ascending by their slots: the connected pieces of each class,
/// which are the vertices, edges and faces of the partition. The average over each is primal.
///
/// A function without energy is constant on each component of a subdomain, and each object lies
/// within one. So the averages make every local problem regular, and the coarse problem too if the
/// whole one is, whatever the subdomains' shape.
///
/// `classes` are the region_signatures(). If each slot's kind is given, only nodes count.
/// Collective.
std::vector<Object> find_nodal_objects(const Interface &interface,
                                       std::span<const Subdomain> subdomains,
                                       std::span<const Signature> classes,
                                       std::span<const Role::Kind> kinds = {});

} // namespace curlew::bddc
