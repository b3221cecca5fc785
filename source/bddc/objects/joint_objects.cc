#include "edge_objects.h"
#include "joint_objects.h"
#include "nodal_objects.h"

#include <algorithm>
#include <unordered_map>

namespace curlew::bddc {
namespace {

std::vector<Role::Kind> kinds_of_slots(const Interface &interface,
                                       std::span<const Subdomain> subdomains)
{
  std::vector<Role::Kind> kinds(interface.size());
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    const auto &[dofs, slots] = interface.boundary(s);
    for (std::size_t k = 0; k < dofs.size(); ++k)
      kinds[slots[k]] = subdomains[s].roles[dofs[k]].kind;
  }
  return kinds;
}

/// The face's dual functions keep their places, by which its gradient knows them.
void absorb(Object &face, const Object &piece)
{
  linalg::SparseColumns basis;
  const auto take = [&](const Object &from, int first, int end) {
    for (int k = first; k < end; ++k) {
      basis.add_multiple(1, from.basis, k);
      basis.close_column();
    }
  };
  take(face, 0, face.n_dual());
  take(piece, 0, piece.n_dual());
  take(face, face.n_dual(), face.size());
  take(piece, piece.n_dual(), piece.size());
  face.basis = std::move(basis);
  face.slot = std::min(face.slot, piece.slot);
  face.n_primal += piece.n_primal;
  face.averaged.insert(face.averaged.end(), piece.averaged.begin(), piece.averaged.end());
}

Object make_mode(int slot)
{
  Object mode = make_face(std::array{slot});
  mode.n_primal = 1;
  mode.kind = Role::Kind::mode;
  return mode;
}

} // namespace

std::vector<Object> find_joint_objects(const Interface &interface,
                                       std::span<const Subdomain> subdomains,
                                       std::span<const Regions> regions)
{
  const std::vector<Role::Kind> kinds = kinds_of_slots(interface, subdomains);
  const Skeleton skeleton(interface, subdomains, regions);
  const std::vector<Signature> &classes = skeleton.signatures;
  std::vector<Object> objects = find_edge_objects(skeleton, kinds);

  std::unordered_map<Signature, std::size_t> face_of_class;
  for (std::size_t o = 0; o < objects.size(); ++o)
    if (!objects[o].edge)
      face_of_class[classes[objects[o].slot]] = o;
  for (Object &piece : find_nodal_objects(interface, subdomains, classes, kinds))
    if (const auto face = face_of_class.find(classes[piece.slot]); face != face_of_class.end())
      absorb(objects[face->second], piece);
    else
      objects.push_back(std::move(piece));

  for (int slot = 0; slot < interface.size(); ++slot)
    if (kinds[slot] == Role::Kind::mode)
      objects.push_back(make_mode(slot));
  std::ranges::sort(objects, {}, &Object::slot);
  return objects;
}

} // namespace curlew::bddc
