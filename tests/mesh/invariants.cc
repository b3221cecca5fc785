#include "fixtures.h"

#include <curlew/mesh/numbering.h>
#include <curlew/mesh/surfaces.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace curlew::mesh {
namespace {

using Key = std::array<GlobalIndex, 4>; ///< an entity's vertex ids, descending, padded with -1

Key key_of(const Mesh &mesh, int cell, std::span<const int> vertices)
{
  Key key{-1, -1, -1, -1};
  for (std::size_t i = 0; i < vertices.size() && vertices[i] >= 0; ++i)
    key[i] = mesh.vertex_ids[mesh.nodes_of(cell)[vertices[i]]];
  std::ranges::sort(key, std::greater());
  return key;
}

/// What one cell says about one of its entities.
struct Claim {
  Key key{};
  GlobalIndex value = 0;
};

/// Gathers the claims, expects them to agree, and returns the value of each entity.
std::map<Key, GlobalIndex> agreed(MPI_Comm comm, const std::vector<Claim> &claims)
{
  std::map<Key, GlobalIndex> values;
  int n_conflicts = 0;
  for (const Claim &claim : gather(comm, claims))
    n_conflicts += values.emplace(claim.key, claim.value).first->second != claim.value ? 1 : 0;
  EXPECT_EQ(n_conflicts, 0);
  return values;
}

void expect_sizes_and_flags(const Mesh &mesh)
{
  std::vector<Claim> vertices, edges, faces, places;
  const EntitySets boundary = closure(mesh, mesh.outer_faces);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const ReferenceCell &reference = mesh.reference(cell);
    const EntitySet fixed = boundary[cell];
    for (int v = 0; v < reference.n_vertices; ++v) {
      const auto &[x, y, z] = mesh.nodes[mesh.nodes_of(cell)[v]];
      vertices.push_back({key_of(mesh, cell, {&v, 1}), fixed.has_vertex(v)});
      places.push_back(
          {vertices.back().key, std::llround(10007 * x + 20011 * y + 30011 * z + 0.123)});
    }
    for (int e = 0; e < reference.n_edges(); ++e)
      edges.push_back({key_of(mesh, cell, reference.edges[e]), fixed.has_edge(e)});
    for (int f = 0; f < reference.n_faces(); ++f)
      faces.push_back({key_of(mesh, cell, reference.faces[f]), fixed.has_face(f)});
  }
  agreed(mesh.comm, places);
  EXPECT_EQ(std::ssize(agreed(mesh.comm, vertices)), mesh.sizes.vertices);
  EXPECT_EQ(std::ssize(agreed(mesh.comm, edges)), mesh.sizes.edges);
  EXPECT_EQ(std::ssize(agreed(mesh.comm, faces)), mesh.sizes.faces);
}

void expect_shared_vertices(const Mesh &mesh)
{
  using Use = std::array<GlobalIndex, 2>; // a rank, and a vertex that it has
  const int rank = parallel::rank(mesh.comm);
  std::set<Use> own;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const std::span<const int> nodes : {mesh.vertices_of(cell), mesh.carriers_of(cell)})
      for (const int node : nodes)
        own.insert({rank, mesh.vertex_ids[node]});
  std::vector<Use> expected = gather(mesh.comm, std::vector(own.begin(), own.end())), found;
  std::erase_if(expected, [&](const Use &use) {
    return use[0] == rank || !own.contains({rank, use[1]});
  });
  for (const auto &[other, nodes] : mesh.shared_vertices.with_rank)
    for (const int node : nodes)
      found.push_back({other, mesh.vertex_ids[node]});
  EXPECT_TRUE(found == expected);
}

/// Lists all that must not depend on the number of ranks.
std::vector<double> signature(const Mesh &mesh)
{
  std::vector<double> values;
  for (const Subdomain &subdomain : mesh.subdomains) {
    values.insert(values.end(), {double(subdomain.id), subdomain.position});
    for (int cell = subdomain.first_cell; cell < subdomain.end_cell; ++cell) {
      values.insert(values.end(), {double(mesh.cell_ids[cell]), double(mesh.materials[cell]),
                                   double(mesh.outer_faces[cell].bits)});
      for (const int node : mesh.nodes_of(cell)) {
        values.push_back(double(mesh.vertex_ids[node]));
        values.insert(values.end(), mesh.nodes[node].begin(), mesh.nodes[node].end());
      }
    }
  }
  return gather(mesh.comm, values);
}

} // namespace

void expect_consistent(const Mesh &mesh)
{
  std::vector<GlobalIndex> ids = gather(mesh.comm, mesh.cell_ids);
  std::ranges::sort(ids);
  ASSERT_EQ(std::ssize(ids), mesh.sizes.cells);
  EXPECT_TRUE(ids.front() == 0 && ids.back() == mesh.sizes.cells - 1 &&
              std::ranges::adjacent_find(ids) == ids.end());

  const std::vector<Subdomain> subdomains = gather(mesh.comm, mesh.subdomains);
  ASSERT_EQ(std::ssize(subdomains), mesh.n_subdomains);
  for (int s = 0; s < std::ssize(subdomains); ++s)
    EXPECT_TRUE(subdomains[s].id == s && subdomains[s].n_cells() > 0 &&
                subdomains[s].position < 1 &&
                (s == 0 || subdomains[s].position > subdomains[s - 1].position));

  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    EXPECT_TRUE(mesh.film(cell) != nullptr || straight_volume(mesh, cell) > 0);
  expect_sizes_and_flags(mesh);
  expect_shared_vertices(mesh);
}

void expect_same_as_serial(const Mesh &mesh, const Mesh &serial)
{
  EXPECT_EQ(mesh.fingerprint, serial.fingerprint);
  EXPECT_TRUE(std::ranges::equal(signature(mesh), signature(serial),
                                 [](double a, double b) { return std::abs(a - b) < 1e-13; }));
}

void expect_valid_numbering(const Mesh &mesh, int order)
{
  const DofsPerEntity dofs = edge_element_dofs(order);
  const Numbering numbering = number_dofs(mesh, dofs);
  ASSERT_EQ(numbering.n_dofs, count_dofs(mesh.sizes, dofs));

  EXPECT_EQ(numbering.first_owned,
            parallel::sum_below(mesh.comm, numbering.end_owned - numbering.first_owned));

  std::map<int, std::vector<Claim>> by_width{
      {dofs.edge, {}}, {dofs.triangle, {}}, {dofs.quadrangle, {}}};
  for (const CellType type : all_cell_types)
    by_width[dofs.interior[type]] = {};
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const ReferenceCell &reference = mesh.reference(cell);
    for (int e = 0; e < reference.n_edges(); ++e)
      by_width[dofs.edge].push_back(
          {key_of(mesh, cell, reference.edges[e]), numbering.edges[cell * mesh.kinds.n_edges + e]});
    for (int f = 0; f < reference.n_faces(); ++f)
      if (const int width = dofs.count_on(mesh.cell_types[cell], 2, f); width > 0)
        by_width[width].push_back({key_of(mesh, cell, reference.faces[f]),
                                   numbering.faces[cell * mesh.kinds.n_faces + f]});
    if (const int width = dofs.interior[mesh.cell_types[cell]]; width > 0)
      by_width[width].push_back({{-1 - mesh.cell_ids[cell]}, numbering.interiors[cell]});
  }

  std::vector<int> uses(numbering.n_dofs);
  for (const auto &[width, claims] : by_width) {
    for (const Claim &claim : claims)
      EXPECT_LT(claim.value, numbering.end_owned); // the lowest rank owns
    for (const auto &[key, first] : agreed(mesh.comm, claims))
      for (int i = 0; i < width; ++i)
        ++uses.at(first + i);
  }
  EXPECT_EQ(std::ranges::count(uses, 1), numbering.n_dofs);
}

} // namespace curlew::mesh
