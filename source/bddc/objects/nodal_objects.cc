#include "interface/hash.h"
#include "nodal_objects.h"

#include <curlew/linalg/disjoint_sets.h>

#include <algorithm>

namespace curlew::bddc {
namespace {

bool may_share_a_piece(std::span<const Role> roles, int dof, int other)
{
  return roles.empty() || (roles[dof].kind == Role::Kind::node && roles[dof] == roles[other]);
}

/// Signatures that two slots share if every subdomain's matrix connects them within their class.
std::vector<Signature> piece_signatures(const Interface &interface,
                                        std::span<const Subdomain> subdomains,
                                        std::span<const Signature> classes)
{
  std::vector<Signature> signatures(interface.size());
  linalg::DisjointSets pieces(interface.size());
  std::vector<int> slots;
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    const Interface::Boundary &boundary = interface.boundary(s);
    find_slots(slots, subdomains[s], boundary);
    pieces.separate(boundary.slots);
    for (const int j : boundary.dofs)
      for (const int i : (*subdomains[s].matrix.pattern)[j])
        if (slots[i] != none && classes[slots[i]] == classes[slots[j]] &&
            may_share_a_piece(subdomains[s].roles, i, j))
          pieces.join(slots[i], slots[j]);
    for (const int slot : boundary.slots)
      signatures[slot] +=
          mix(signature(subdomains[s].id), interface.global_number(pieces.lowest(slot)));
  }
  interface.combine(signatures);
  return signatures;
}

/// With the coefficients c of the constant function, the average of u is c . u / c . c. The primal
/// function is c, and the dual ones have the average 0 and at most two entries.
Object make_average(std::span<const int> slots, const InterfaceVector &constant)
{
  Object object;
  object.slot = slots.front();
  object.kind = Role::Kind::node;
  linalg::SparseColumns &basis = object.basis;
  int last = none;
  for (const int slot : slots)
    if (constant[slot] == 0) {
      basis.add(slot, 1);
      basis.close_column();
    } else {
      if (last != none) {
        basis.add(last, 1 / constant[last]);
        basis.add(slot, -1 / constant[slot]);
        basis.close_column();
      }
      last = slot;
    }
  if (last == none)
    return object;
  for (const int slot : slots)
    if (constant[slot] != 0)
      basis.add(slot, constant[slot]);
  basis.close_column();
  object.n_primal = 1;
  object.averaged = {last};
  return object;
}

} // namespace

std::vector<Object> find_nodal_objects(const Interface &interface,
                                       std::span<const Subdomain> subdomains,
                                       std::span<const Signature> classes,
                                       std::span<const Role::Kind> kinds)
{
  InterfaceVector constant(interface.size());
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    const auto &[dofs, slots] = interface.boundary(s);
    for (std::size_t k = 0; k < dofs.size(); ++k)
      constant[slots[k]] = subdomains[s].constant[dofs[k]];
  }
  interface.combine(constant, [](double first, double) { return first; }); // to the last bit

  const linalg::IndexLists pieces = classify(piece_signatures(interface, subdomains, classes));
  std::vector<Object> objects;
  for (int k = 0; k < pieces.size(); ++k)
    if (kinds.empty() || kinds[pieces[k].front()] == Role::Kind::node)
      objects.push_back(make_average(pieces[k], constant));
  return objects;
}

} // namespace curlew::bddc
