#include "mesh/cells/cell_geometry.h"
#include "mesh/cells/faces.h"
#include "mesh/hash.h"
#include "orbits.h"
#include "sides.h"
#include "signed_sets.h"

#include <curlew/input/text.h>
#include <curlew/mesh/flat_face.h>
#include <curlew/mesh/numbering.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

namespace curlew::mesh {
namespace {

/// The ids of an entity's corners, descending and padded by -1.
using CornerIds = std::array<GlobalIndex, 4>;

CornerIds key_of(CornerIds ids)
{
  std::ranges::sort(ids, std::greater());
  return ids;
}

/// The orbit of a vertex, an edge or a face, as the first rank reports it.
struct Membership {
  GlobalIndex orbit = -1;
  int sign = 1;
  GlobalIndex new_id = -1; ///< of a vertex
};

/// Finds the orbits. Only the first rank fills it, since only that has the faces of all sides.
class Orbits {
public:
  void add_pair(const PeriodicPair &pair, const PeriodicSide &first, const Match &match)
  {
    for (const SideFace &face : first) {
      CornerIds image = face.ids;
      for (int k = 0; k < face.n_corners; ++k)
        image[k] = match.images.at(image[k]);
      twins.push_back({&pair, face, image});
      for (int k = 0, l = face.n_corners - 1; k < face.n_corners; l = k++) {
        link({face.ids[k], -1, -1, -1}, {image[k], -1, -1, -1}, pair.sign);
        link({face.ids[k], face.ids[l], -1, -1}, {image[k], image[l], -1, -1}, pair.sign);
      }
      link(face.ids, image, pair.sign);
    }
  }

  /// Joins the linked entities into orbits, and gives the vertices their new ids. An orbit is known
  /// by the first of its members to have been met, which lies on a first side.
  void close(const input::Location &location)
  {
    SignedSets sets(static_cast<int>(indices.size()));
    for (const auto &[a, b, sign] : links)
      sets.join(a, b, sign);
    members.resize(indices.size());
    std::map<int, GlobalIndex> next_ids;
    for (const auto &[key, index] : indices) {
      Membership &member = members[index] = {sets.lowest(index), sets.sign(index)};
      if (key[1] >= 0)
        continue;
      GlobalIndex &next =
          next_ids.try_emplace(sets.lowest(index), Periodicity::most_images * key[0]).first->second;
      member.new_id = next++;
      if (next % Periodicity::most_images == 0)
        refuse(location, fmt::format("gives a vertex more than {} images. Remove a pair.",
                                     Periodicity::most_images - 1));
    }
    std::ranges::for_each(twins, std::bind_front(&Orbits::require_same_order, this));
  }

  Membership of(const CornerIds &key) const { return members[indices.at(key)]; }

private:
  struct Twins {
    const PeriodicPair *pair;
    SideFace face;
    CornerIds image;
  };

  void link(const CornerIds &a, const CornerIds &b, int sign)
  {
    const auto index_of = [&](const CornerIds &ids) {
      return indices.try_emplace(key_of(ids), static_cast<int>(indices.size())).first->second;
    };
    links.push_back({index_of(a), index_of(b), sign});
  }

  /// Elements orient their functions by the order of the ids, so a face and its image must have the
  /// same order. That fails only if two corners of the face are in one orbit.
  void require_same_order(const Twins &both) const
  {
    const auto id = [&](GlobalIndex old) { return of({old, -1, -1, -1}).new_id; };
    for (int k = 0; k < both.face.n_corners; ++k)
      for (int l = 0; l < k; ++l)
        if ((id(both.face.ids[k]) < id(both.face.ids[l])) !=
            (id(both.image[k]) < id(both.image[l])))
          refuse(
              both.pair->location,
              fmt::format("joins sides whose cell near ({:.4g}) spans a whole period. Refine the "
                          "mesh there.",
                          fmt::join(both.face.corners[k], ", ")));
  }

  std::map<CornerIds, int> indices;
  std::vector<std::array<int, 3>> links; ///< two indices and a sign
  std::vector<Twins> twins;
  std::vector<Membership> members;
};

/// The label of each node, as in Film::labels, or zero. Collective.
std::vector<std::uint32_t> labels_of_nodes(const Mesh &mesh)
{
  std::vector<std::uint32_t> labels(mesh.nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (const Film *film = mesh.film(cell))
      for (int vertex = 0; const int node : mesh.vertices_of(cell))
        labels[node] = film->labels[vertex++];
  combine(mesh.shared_vertices, labels, std::ranges::max);
  return labels;
}

/// Gathers the faces of one side on the first rank, in an order that does not depend on the ranks,
/// and marks them as taken. Collective.
PeriodicSide gather_side(const Mesh &mesh, const PeriodicPair &pair, int which, EntitySets &taken)
{
  const EntitySets faces = faces_on(mesh, pair.surfaces[which]);
  const std::vector<std::uint32_t> labels = labels_of_nodes(mesh);
  parallel::Mail mail;
  bool is_inner = false, is_taken = false;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    is_inner = is_inner || (faces[cell].bits & ~mesh.outer_faces[cell].bits) != 0;
    is_taken = is_taken || faces[cell].meets(taken[cell]);
    taken[cell] |= faces[cell];
  }
  for_each_face(mesh, faces, [&](int cell, int face) {
    const std::array<int, 4> nodes = face_cycle(mesh, cell, face);
    SideFace own{.n_corners = mesh.reference(cell).n_corners(face),
                 .material = mesh.materials[cell]};
    for (int k = 0; k < own.n_corners; ++k) {
      own.ids[k] = mesh.vertex_ids[nodes[k]];
      own.corners[k] = mesh.nodes[nodes[k]];
      own.labels[k] = labels[nodes[k]];
    }
    mail[0].write(own);
  });
  const std::string subject = "names the surface " + input::cite(pair.names[which]);
  if (parallel::any(mesh.comm, is_inner) || !parallel::any(mesh.comm, !mail.empty()))
    refuse(pair.location, subject + ", which is not on the outer boundary. Name two of its sides.");
  if (parallel::any(mesh.comm, is_taken))
    refuse(pair.location, subject + ", whose faces are joined to others already. Name each once.");

  PeriodicSide side;
  for (auto &[sender, message] : parallel::deliver(mesh.comm, std::move(mail)))
    while (!message.exhausted())
      side.push_back(message.read<SideFace>());
  std::ranges::sort(side, {}, &SideFace::ids);
  return side;
}

/// Sets the images and the new ids, from what the first rank says of the marked entities.
void adopt_orbits(Mesh &mesh, const EntitySets &marked, const Orbits &orbits)
{
  std::vector<Image> &images = mesh.periodicity.images;
  parallel::Mail questions, answers;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const Entity &entity : entities(mesh.cell_types[cell])) {
      if (!marked[cell].meets(entity.itself))
        continue;
      CornerIds ids{-1, -1, -1, -1};
      for (int vertex = 0, k = 0; entity.vertices >> vertex != 0; ++vertex)
        if ((entity.vertices >> vertex & 1U) != 0)
          ids[k++] = mesh.vertex_ids[mesh.vertices_of(cell)[vertex]];
      questions[0].write(key_of(ids));
      images.push_back({cell, entity.dimension, entity.index});
    }
  for (auto &[sender, message] : parallel::deliver(mesh.comm, std::move(questions)))
    while (!message.exhausted())
      answers[sender].write(orbits.of(message.read<CornerIds>()));
  answers = parallel::deliver(mesh.comm, std::move(answers));

  for (GlobalIndex &id : mesh.vertex_ids)
    id *= id < 0 ? 1 : Periodicity::most_images;
  for (Image &image : images) {
    const auto member = answers[0].read<Membership>();
    image.orbit = member.orbit;
    image.sign = member.sign;
    if (image.dimension == 0)
      mesh.vertex_ids[mesh.vertices_of(image.cell)[image.index]] = member.new_id;
  }
}

} // namespace

void join_sides(Mesh &mesh, std::vector<PeriodicPair> pairs, std::span<const Motion> hints)
{
  const bool is_first = parallel::rank(mesh.comm) == 0;
  EntitySets faces(mesh.n_cells());
  Orbits orbits;
  for (PeriodicPair &pair : pairs) {
    std::array<PeriodicSide, 2> sides;
    for (int which = 0; which < 2; ++which) {
      pair.surfaces[which] =
          find_surfaces(mesh, {&pair.names[which], 1}, pair.location, "Boundary/Periodic");
      sides[which] = gather_side(mesh, pair, which, faces);
    }
    std::vector<Motion> found;
    parallel::collectively(mesh.comm, [&] {
      if (!is_first)
        return;
      const Match match = match_sides(pair, sides, hints, mesh.kinds.section);
      orbits.add_pair(pair, sides[0], match);
      found = {match.motion};
    });
    parallel::broadcast(mesh.comm, found);
    pair.motion = found[0];
    mesh.fingerprint =
        hash(hash(hash(mesh.fingerprint, pair.sign + 1), pair.surfaces[0][0]), pair.surfaces[1][0]);
  }
  parallel::collectively(mesh.comm, [&] { orbits.close(pairs[0].location); });

  adopt_orbits(mesh, closure(mesh, std::move(faces)), orbits);
  mesh.periodicity.pairs = std::move(pairs);
  find_shared_vertices(mesh);
  mesh.sizes = count_entities(mesh);
}

} // namespace curlew::mesh
