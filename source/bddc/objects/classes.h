#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/bddc/regions.h>

/// The interface falls into *classes*: the slots that the same regions hold.
namespace curlew::bddc {

/// In an array of slots or other indices, marks an entry that has none.
constexpr int none = -1;

/// Sets the slot of each of a subdomain's unknowns, or `none`.
void find_slots(std::vector<int> &slots, const Subdomain &subdomain,
                const Interface::Boundary &boundary);

/// For each slot, how many of the listed subdomains hold it. Each rank lists its own, by their
/// places. Collective.
std::vector<GlobalIndex> count_holders(const Interface &interface, std::span<const int> subdomains);

/// For each slot, the signature of the regions that hold it. Collective.
std::vector<Signature> region_signatures(const Interface &interface,
                                         std::span<const Subdomain> subdomains,
                                         std::span<const Regions> regions);

/// Lists the slots of each signature, ascending. The lists are in the order of their lowest slots.
linalg::IndexLists classify(std::span<const Signature> signatures);

} // namespace curlew::bddc
