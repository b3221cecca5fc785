#include "classes.h"

#include <cassert>
#include <unordered_map>

namespace curlew::bddc {

void find_slots(std::vector<int> &slots, const Subdomain &subdomain,
                const Interface::Boundary &boundary)
{
  slots.assign(subdomain.dofs.size(), none);
  for (std::size_t k = 0; k < boundary.dofs.size(); ++k)
    slots[boundary.dofs[k]] = boundary.slots[k];
}

std::vector<GlobalIndex> count_holders(const Interface &interface, std::span<const int> subdomains)
{
  std::vector<GlobalIndex> counts(interface.size());
  for (const int s : subdomains)
    for (const int slot : interface.boundary(s).slots)
      ++counts[slot];
  interface.combine(counts);
  return counts;
}

std::vector<Signature> region_signatures(const Interface &interface,
                                         std::span<const Subdomain> subdomains,
                                         std::span<const Regions> regions)
{
  assert(regions.size() == subdomains.size());
  std::vector<Signature> signatures(interface.size());
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    const auto &[dofs, slots] = interface.boundary(s);
    for (std::size_t k = 0; k < dofs.size(); ++k)
      for (const int region : regions[s].at(dofs[k]))
        signatures[slots[k]] += signature(subdomains[s].id, region);
  }
  interface.combine(signatures);
  return signatures;
}

linalg::IndexLists classify(std::span<const Signature> signatures)
{
  std::unordered_map<Signature, int> classes;
  linalg::IndexLists class_of_slot;
  for (const Signature signature : signatures) {
    class_of_slot.entries.push_back(
        classes.try_emplace(signature, static_cast<int>(classes.size())).first->second);
    class_of_slot.close_list();
  }
  return linalg::transpose(class_of_slot, static_cast<int>(classes.size()));
}

} // namespace curlew::bddc
