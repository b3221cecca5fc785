#include "mesh/cells/faces.h"
#include "part_complex.h"

#include <curlew/parallel/directory.h>

#include <algorithm>
#include <map>

namespace curlew::mesh {
namespace {

/// The vertices, the edges or the faces of a complex, with one in the place of each orbit. Orbits
/// come first and in their order, so that all ranks still order their common entities alike.
class Quotient {
public:
  explicit Quotient(std::vector<int> apart) : multiplicities(std::move(apart)) {}

  void note(int entity, const Image &image) { images[entity] = image; }

  /// Numbers the entities anew, and counts the ranks that hold each orbit. Collective.
  void close(MPI_Comm comm)
  {
    struct Holders {
      int count = 1;
      bool is_grounded = false;
    };
    std::map<GlobalIndex, std::vector<int>> members;
    for (const auto &[entity, image] : images)
      members[image.orbit].push_back(entity);
    terms.resize(multiplicities.size());
    std::vector<Holders> holders;
    for (const auto &[orbit, entities] : members) {
      Holders &own = holders.emplace_back();
      for (const int entity : entities) {
        const int sign = images[entity].sign;
        terms[entity] = {static_cast<int>(orbits.size()), sign < 0 ? -1 : 1};
        own.is_grounded |= sign == 0 || multiplicities[entity] == CellComplex::grounded;
      }
      orbits.push_back(orbit);
      representatives.push_back(entities.front());
    }
    parallel::combine_by_key(comm, orbits, holders, [](const Holders &a, const Holders &b) {
      return Holders{a.count + b.count, a.is_grounded || b.is_grounded};
    });

    std::vector<int> joined;
    joined.reserve(terms.size());
    for (const auto [count, is_grounded] : holders)
      joined.push_back(is_grounded ? CellComplex::grounded : count);
    for (int entity = 0; entity < std::ssize(terms); ++entity)
      if (!images.contains(entity)) {
        terms[entity] = {static_cast<int>(joined.size()), 1};
        joined.push_back(multiplicities[entity]);
        representatives.push_back(entity);
      }
    multiplicities = std::move(joined);
  }

  std::vector<int> multiplicities;
  std::vector<Term> terms;          ///< each old entity as a new one
  std::vector<int> representatives; ///< an old entity for each new one
  std::vector<GlobalIndex> orbits;  ///< the orbit of each of the first new entities

private:
  std::map<int, Image> images;
};

/// The number of an image's entity in the part, or -1 if the part lacks it.
int find_entity(const Mesh &mesh, const Image &image, std::span<const Cycle> faces,
                const PartComplex &part)
{
  const auto vertex = [&](int corner) {
    return part.vertex_of_node[mesh.vertices_of(image.cell)[corner]];
  };
  const auto place_in = [](const auto &sorted, const auto &entry) {
    const auto found = std::ranges::lower_bound(sorted, entry);
    return found != sorted.end() && *found == entry ? static_cast<int>(found - sorted.begin()) : -1;
  };
  const ReferenceCell &reference = mesh.reference(image.cell);
  if (image.dimension == 0)
    return vertex(image.index);
  if (image.dimension == 1) {
    const auto [a, b] = reference.edges[image.index];
    return place_in(part.edges,
                    std::array{std::min(vertex(a), vertex(b)), std::max(vertex(a), vertex(b))});
  }
  if (std::ranges::count(reference.corners(image.index), -1, vertex) > 0)
    return -1;
  const std::array<int, 4> nodes = face_cycle(mesh, image.cell, image.index);
  return place_in(faces, cycle_of(part, std::span(nodes).first(reference.n_corners(image.index))));
}

} // namespace

void identify_images(const Mesh &mesh, std::span<const Cycle> cycles, PartComplex &part)
{
  const CellComplex &apart = part.complex;
  std::array quotients{Quotient(apart.vertex_multiplicities), Quotient(apart.edge_multiplicities),
                       Quotient(apart.face_multiplicities)};
  for (const Image &image : mesh.periodicity.images)
    if (const int entity = find_entity(mesh, image, cycles, part); entity >= 0)
      quotients[image.dimension].note(entity, image);
  for (Quotient &quotient : quotients)
    quotient.close(mesh.comm);
  const auto &[vertices, edges, faces] = quotients;

  CellComplex joined;
  joined.vertex_multiplicities = vertices.multiplicities;
  joined.edge_multiplicities = edges.multiplicities;
  joined.face_multiplicities = faces.multiplicities;
  for (const int vertex : vertices.representatives) {
    const int anchor = apart.anchors[vertex];
    joined.anchors.push_back(anchor < 0 ? -1 : vertices.terms[anchor].index);
    part.vertex_names.push_back(mesh.periodicity.common_id(part.vertex_ids[vertex]));
  }
  for (std::size_t k = 0; k < edges.representatives.size(); ++k) {
    const auto [a, b] = apart.edges[edges.representatives[k]];
    joined.edges.push_back({vertices.terms[a].index, vertices.terms[b].index});
    joined.is_odd.push_back(vertices.terms[a].coefficient != vertices.terms[b].coefficient);
    part.edge_names.push_back(k < edges.orbits.size()
                                  ? PartComplex::Name{-1, edges.orbits[k]}
                                  : PartComplex::Name{part.vertex_ids[a], part.vertex_ids[b]});
  }
  part.edge_orbits = edges.terms;
  for (const int face : faces.representatives) {
    Combination sides;
    for (const Term &side : apart.boundary(face))
      sides.push_back(part.complex_edge(side));
    collect_terms(sides);
    joined.face_terms.insert(joined.face_terms.end(), sides.begin(), sides.end());
    joined.face_starts.push_back(joined.face_terms.size());
  }
  part.complex = std::move(joined);
}

} // namespace curlew::mesh
