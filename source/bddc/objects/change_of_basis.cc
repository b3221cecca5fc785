#include "change_of_basis.h"
#include "edge_objects.h"
#include "joint_objects.h"
#include "nodal_objects.h"

#include <algorithm>

namespace curlew::bddc {
namespace {

std::vector<Object> find_objects(Unknowns unknowns, const Interface &interface,
                                 std::span<const Subdomain> subdomains,
                                 std::span<const Regions> regions, int short_edge)
{
  if (unknowns == Unknowns::joint)
    return find_joint_objects(interface, subdomains, regions);
  if (unknowns == Unknowns::nodes)
    return find_nodal_objects(interface, subdomains,
                              region_signatures(interface, subdomains, regions));
  return find_edge_objects(Skeleton(interface, subdomains, regions), {}, short_edge);
}

} // namespace

Unknowns unknowns_of(MPI_Comm comm, std::span<const Subdomain> subdomains)
{
  const auto is_given = [&](auto member) {
    return parallel::any(comm, std::ranges::any_of(subdomains, [&](const Subdomain &subdomain) {
                           return !(subdomain.*member).empty();
                         }));
  };
  if (is_given(&Subdomain::roles))
    return Unknowns::joint;
  return is_given(&Subdomain::constant) ? Unknowns::nodes : Unknowns::edges;
}

ChangeOfBasis::ChangeOfBasis(const Interface &shared, std::span<const Subdomain> subdomains,
                             std::span<const Regions> regions, int short_edge)
    : shared_unknowns(&shared), kind(unknowns_of(shared.comm(), subdomains)),
      all(find_objects(kind, shared, subdomains, regions, short_edge)), places(shared.size(), none)
{
  std::vector<int> object_at(shared.size(), none);
  for (int o = 0; o < std::ssize(all); ++o)
    object_at[all[o].slot] = o;

  for (int s = 0; s < std::ssize(subdomains); ++s) {
    for (const int slot : shared.boundary(s).slots)
      if (object_at[slot] != none)
        objects_by_subdomain.entries.push_back(object_at[slot]);
    std::sort(objects_by_subdomain.entries.begin() + objects_by_subdomain.starts.back(),
              objects_by_subdomain.entries.end());
    objects_by_subdomain.close_list();
  }
  subdomains_by_object = linalg::transpose(objects_by_subdomain, static_cast<int>(all.size()));
}

LocalBasis ChangeOfBasis::local_basis(int subdomain) const
{
  const std::vector<int> &slots = interface().boundary(subdomain).slots;
  for (int k = 0; k < std::ssize(slots); ++k)
    places[slots[k]] = k;

  LocalBasis local;
  int n_primal = 0;
  for (const int o : objects_of(subdomain)) {
    local.blocks.push_back({local.n_dual, all[o].n_dual(), n_primal, all[o].n_primal});
    local.n_dual += all[o].n_dual();
    n_primal += all[o].n_primal;
  }
  const auto restrict_functions = [&](const Object &object, int first, int last) {
    for (int k = first; k < last; ++k) {
      object.basis.for_entries(k, [&](int slot, double value) {
        if (places[slot] != none)
          local.functions.add(places[slot], value);
      });
      local.functions.close_column();
    }
  };
  for (const int o : objects_of(subdomain))
    restrict_functions(all[o], 0, all[o].n_dual());
  for (const int o : objects_of(subdomain))
    restrict_functions(all[o], all[o].n_dual(), all[o].size());

  for (const int slot : slots)
    places[slot] = none;
  return local;
}

void ChangeOfBasis::tell_neighbours(const std::function<void(int, int, parallel::Message &)> &write,
                                    const std::function<void(int, parallel::Message &)> &read) const
{
  parallel::Mail mail;
  for (int o = 0; o < std::ssize(all); ++o)
    for (const int rank : interface().neighbours(all[o].slot)) {
      parallel::Message note;
      write(o, rank, note);
      mail[rank].write(note.bytes);
    }
  mail = parallel::deliver(interface().comm(), std::move(mail));
  for (int o = 0; o < std::ssize(all); ++o)
    for (const int rank : interface().neighbours(all[o].slot)) {
      parallel::Message note;
      note.bytes = mail[rank].read_vector<std::byte>();
      if (!note.exhausted())
        read(o, note);
    }
}

} // namespace curlew::bddc
