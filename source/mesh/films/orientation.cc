#include "orientation.h"

#include <curlew/linalg/disjoint_sets.h>
#include <curlew/mesh/flat_face.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace curlew::mesh {
namespace {

/// The edges across which one side of a sheet goes on. Each is listed once for each lining at it.
struct Seams {
  std::vector<int> linings;
  std::vector<GlobalIndex> keys; ///< the same for the two linings that meet there
};

/// The seams are the edges at which exactly two faces of the coatings meet.
Seams find_seams(const Linings &linings)
{
  const Mesh &mesh = linings.mesh;
  Seams all, inner;
  std::vector<GlobalIndex> edges;
  // Each lining counts for half a face, or for a whole one on the outer boundary.
  std::vector<int> halves;
  for (int k = 0; const Lining &lining : linings.all) {
    linings.for_each_edge(lining.cell, lining.face, [&](int a, int b) {
      all.linings.push_back(k);
      all.keys.push_back(linings.new_edge(lining.cell, a, b));
      edges.push_back(edge_key(mesh, lining.cell, a, b));
      halves.push_back(mesh.outer_faces[lining.cell].has_face(lining.face) ? 2 : 1);
    });
    ++k;
  }
  parallel::combine_by_key(mesh.comm, edges, halves, std::plus());
  for (std::size_t k = 0; k < halves.size(); ++k)
    if (halves[k] == 4) {
      inner.linings.push_back(all.linings[k]);
      inner.keys.push_back(all.keys[k]);
    }
  return inner;
}

/// A label for each lining, which those on one side of a piece share. Each rank joins its own, and
/// the lowest label then spreads by one rank a round.
std::vector<GlobalIndex> label_sides(const Linings &linings)
{
  const Mesh &mesh = linings.mesh;
  const Seams seams = find_seams(linings);
  const int n = static_cast<int>(linings.all.size());
  linalg::DisjointSets sets(n);
  std::unordered_map<GlobalIndex, int> first_with;
  for (std::size_t k = 0; k < seams.keys.size(); ++k)
    sets.join(seams.linings[k],
              first_with.try_emplace(seams.keys[k], seams.linings[k]).first->second);

  std::vector<GlobalIndex> labels(n), offered(seams.keys.size());
  for (int k = 0; k < n; ++k)
    labels[k] = mesh.cell_ids[linings.all[k].cell] * mesh.kinds.n_faces + linings.all[k].face;
  const auto label_at = [&](std::size_t seam) -> GlobalIndex & {
    return labels[sets.lowest(seams.linings[seam])];
  };
  for (bool has_changed = true; parallel::any(mesh.comm, std::exchange(has_changed, false));) {
    for (std::size_t k = 0; k < offered.size(); ++k)
      offered[k] = label_at(k);
    parallel::combine_by_key(mesh.comm, seams.keys, offered, std::ranges::min);
    for (std::size_t k = 0; k < offered.size(); ++k)
      if (offered[k] < label_at(k)) {
        label_at(k) = offered[k];
        has_changed = true;
      }
  }
  for (int k = 0; k < n; ++k)
    labels[k] = labels[sets.lowest(k)];
  return labels;
}

/// Integrals over one side of a piece, with the normal n that points out of its cells.
struct SideIntegrals {
  double area = 0;
  Vector3 position{}, normal{};
  double outflow = 0; ///< of x . n

  SideIntegrals operator+(const SideIntegrals &other) const
  {
    return {area + other.area, position + other.position, normal + other.normal,
            outflow + other.outflow};
  }

  /// Whether n is the normal of the sheet. The integral of n . (x - centre) is three times the
  /// volume of a closed piece. It is zero on a flat one, where a preferred direction decides.
  bool has_normal_of_sheet() const
  {
    constexpr Vector3 preferred{0.0137, 0.117, 1};
    return outflow + dot(normal, std::sqrt(area) * preferred - 1 / area * position) > 0;
  }
};

} // namespace

std::vector<int> orient_linings(const Linings &linings)
{
  std::vector<SideIntegrals> integrals;
  integrals.reserve(linings.all.size());
  for (const Lining &lining : linings.all) {
    const FlatFace flat(linings.mesh, lining.cell, lining.face);
    integrals.push_back({flat.area, flat.area * flat.centre, flat.area * flat.normal,
                         flat.area * dot(flat.centre, flat.normal)});
  }
  parallel::combine_by_key(linings.mesh.comm, label_sides(linings), integrals, std::plus());
  std::vector<int> senses(integrals.size());
  std::ranges::transform(integrals, senses.begin(), [](const SideIntegrals &side) {
    return side.has_normal_of_sheet() ? 1 : -1;
  });
  return senses;
}

std::vector<int> have_two_sides(const Linings &linings, std::span<const int> senses)
{
  /// Sums over the linings at an edge.
  struct Census {
    int count = 1, sense = 0, coating = 0;
    bool is_plain = true;
  };
  const Mesh &mesh = linings.mesh;
  std::vector<GlobalIndex> edges;
  std::vector<Census> censuses;
  std::vector<int> owners;
  for (std::size_t k = 0; const Lining &lining : linings.all) {
    const bool is_inner = !mesh.outer_faces[lining.cell].has_face(lining.face);
    linings.for_each_edge(lining.cell, lining.face, [&](int a, int b) {
      edges.push_back(edge_key(mesh, lining.cell, a, b));
      censuses.push_back({1, senses[k], lining.coating, is_inner});
      owners.push_back(lining.coating);
    });
    ++k;
  }
  parallel::combine_by_key(mesh.comm, edges, censuses, [](const Census &a, const Census &b) {
    return Census{a.count + b.count, a.sense + b.sense, a.coating,
                  a.is_plain && b.is_plain && a.coating == b.coating};
  });
  std::vector<int> have(linings.coatings.size(), 1);
  for (std::size_t k = 0; const Census &census : censuses)
    have[owners[k++]] &=
        static_cast<int>(census.is_plain && census.count <= 4 && census.sense == 0);
  parallel::reduce<int>(mesh.comm, have, MPI_MIN);
  return have;
}

} // namespace curlew::mesh
