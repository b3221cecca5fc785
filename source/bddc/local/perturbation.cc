#include "objects/classes.h"
#include "perturbation.h"

#include <curlew/parallel/messages.h>

#include <algorithm>

namespace curlew::bddc {
namespace {

struct MassEntry {
  GlobalIndex subdomain;
  int other_slot;
  double value;
};

struct SentEntry {
  GlobalIndex subdomain, row, column;
  double value;
};

/// The mass entries between interface unknowns that this rank holds, under one of their two slots.
std::vector<std::vector<MassEntry>> interface_mass(const Interface &interface,
                                                   std::span<const Subdomain> subdomains)
{
  std::vector<std::vector<MassEntry>> entries(interface.size());
  parallel::Mail mail;
  std::vector<int> slots;
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    const Subdomain &subdomain = subdomains[s];
    find_slots(slots, subdomain, interface.boundary(s));
    for (const auto &[i, j, value] : linalg::triplets(subdomain.mass)) {
      if (slots[i] == none || slots[j] == none)
        continue;
      entries[slots[i]].push_back({subdomain.id, slots[j], value});
      for (const int rank : interface.neighbours(slots[i]))
        if (std::ranges::binary_search(interface.neighbours(slots[j]), rank))
          mail[rank].write(SentEntry{subdomain.id, subdomain.dofs[i], subdomain.dofs[j], value});
    }
  }
  for (auto &[rank, message] : parallel::deliver(interface.comm(), std::move(mail)))
    while (!message.exhausted()) {
      const auto entry = message.read<SentEntry>();
      entries[interface.slot(entry.row)].push_back(
          {entry.subdomain, interface.slot(entry.column), entry.value});
    }
  return entries;
}

} // namespace

std::vector<std::vector<linalg::Triplet>> neighbours_mass(const Interface &interface,
                                                          std::span<const Subdomain> subdomains)
{
  const std::vector<std::vector<MassEntry>> entries = interface_mass(interface, subdomains);
  std::vector<std::vector<linalg::Triplet>> result(subdomains.size());
  std::vector<int> places(interface.size(), none);
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    const std::vector<int> &slots = interface.boundary(s).slots;
    for (int k = 0; k < std::ssize(slots); ++k)
      places[slots[k]] = k;
    for (const int slot : slots)
      for (const MassEntry &entry : entries[slot])
        if (entry.subdomain != subdomains[s].id && places[entry.other_slot] != none)
          result[s].push_back({places[slot], places[entry.other_slot], entry.value});
    for (const int slot : slots)
      places[slot] = none;
  }
  return result;
}

} // namespace curlew::bddc
