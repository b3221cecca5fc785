#include "fixtures.h"

#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>

#include <gmock/gmock.h>

#include <algorithm>
#include <functional>
#include <random>
#include <set>

namespace curlew::mesh {
namespace {

using testing::ElementsAre, testing::HasSubstr;

/// The scrambled cube, with the planes x = 0 and x = 1/2 as "left" and "middle", and as "both".
SerialMesh cube_with_inner_surface(Filling type)
{
  SerialMesh cube = scrambled_cube(type, 2);
  cube.surfaces.insert(cube.surfaces.end(), {{6, "middle"}, {7, "both"}});
  for (const TaggedFace &left : std::vector(cube.tagged_faces)) {
    std::array<int, 4> middle = left.vertices;
    for (int &vertex : middle)
      if (vertex >= 0)
        vertex = std::ranges::find(cube.nodes, cube.nodes[vertex] + Vector3{0.5, 0, 0}) -
                 cube.nodes.begin();
    cube.tagged_faces.insert(cube.tagged_faces.end(),
                             {{middle, 1}, {middle, 2}, {left.vertices, 2}, {middle, 1}});
  }
  return cube;
}

Mesh cut_cube(Filling type, int n_parts, int refinements)
{
  Options options;
  options.partition.parts = n_parts;
  options.geometry.refinements = refinements;
  return make_mesh(MPI_COMM_WORLD, options, cube_with_inner_surface(type));
}

/// Calls visit(is_marked, vertices) for each vertex, edge and face of a cell.
void for_each_entity(const ReferenceCell &reference, EntitySet marked,
                     const std::function<void(bool, std::span<const int>)> &visit)
{
  for (int v = 0; v < reference.n_vertices; ++v)
    visit(marked.has_vertex(v), {&v, 1});
  for (int e = 0; e < reference.n_edges(); ++e)
    visit(marked.has_edge(e), reference.edges[e]);
  for (int f = 0; f < reference.n_faces(); ++f)
    visit(marked.has_face(f), reference.corners(f));
}

struct Plane {
  int axis = 0;
  double at = 0;
};

/// Expects the faces in these planes to be marked, and their closure to be all that lies there.
void expect_planes(const Mesh &mesh, const EntitySets &faces, const std::vector<Plane> &planes)
{
  const EntitySets closed = closure(mesh, faces);
  int n_wrong = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const auto lies_there = [&](std::span<const int> vertices) {
      return std::ranges::any_of(planes, [&](const Plane &plane) {
        return std::ranges::all_of(vertices, [&](int v) {
          return mesh.nodes[mesh.nodes_of(cell)[v]][plane.axis] == plane.at;
        });
      });
    };
    for_each_entity(mesh.reference(cell), faces[cell],
                    [&](bool is_marked, std::span<const int> vertices) {
                      n_wrong += is_marked != (vertices.size() > 2 && lies_there(vertices)) ? 1 : 0;
                    });
    for_each_entity(mesh.reference(cell), closed[cell],
                    [&](bool is_marked, std::span<const int> vertices) {
                      n_wrong += is_marked != lies_there(vertices) ? 1 : 0;
                    });
  }
  EXPECT_EQ(n_wrong, 0);
  EXPECT_TRUE(std::is_sorted(mesh.surface_faces.begin(), mesh.surface_faces.end()));
}

std::vector<int> surfaces_called(const Mesh &mesh, const std::vector<std::string> &names)
{
  return find_surfaces(mesh, names, {}, "Key");
}

struct Surfaces : testing::TestWithParam<Filling> {};

TEST_P(Surfaces, SurviveDistributionAndRefinement)
{
  for (const auto &[n_parts, refinements] : {std::pair{4, 0}, {1, 1}, {24, 2}}) {
    const Mesh mesh = cut_cube(GetParam(), n_parts, refinements);
    expect_planes(mesh, faces_on(mesh, surfaces_called(mesh, {"middle"})), {{0, 0.5}});
    expect_planes(mesh, faces_on(mesh, surfaces_called(mesh, {"7"})), {{0, 0}, {0, 0.5}});
    expect_planes(mesh, outer_faces_except(mesh, surfaces_called(mesh, {"Left"})),
                  {{0, 1}, {1, 0}, {1, 1}, {2, 0}, {2, 1}});
    EXPECT_THAT(inner_surface_warnings(mesh, std::array{0, 1, 2}, {}, "Key"),
                ElementsAre(HasSubstr("Key has no effect on the surface \"middle\"")));
  }
}

TEST_P(Surfaces, ClosureHoldsWhatLiesOnRandomFacesAndNoMore)
{
  const Mesh mesh = cut_cube(GetParam(), 9, 1);
  using Ids = std::array<GlobalIndex, 4>;
  const auto ids_of = [&](int cell, std::span<const int> vertices) {
    Ids ids{-1, -1, -1, -1};
    for (std::size_t i = 0; i < vertices.size(); ++i)
      ids[i] = mesh.vertex_ids[mesh.nodes_of(cell)[vertices[i]]];
    return ids;
  };
  std::mt19937 random(parallel::rank(mesh.comm));
  EntitySets faces(mesh.n_cells());
  std::vector<Ids> chosen;
  for (int cell = 0; cell < mesh.n_cells(); cell += 3) {
    const int face = static_cast<int>(random() % mesh.reference(cell).n_faces());
    faces[cell].add_face(face);
    chosen.push_back(ids_of(cell, mesh.reference(cell).corners(face)));
  }
  chosen = gather(mesh.comm, chosen);

  const EntitySets closed = closure(mesh, faces);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for_each_entity(mesh.reference(cell), closed[cell],
                    [&](bool is_marked, std::span<const int> vertices) {
                      const auto holds = [&](const Ids &face) {
                        return std::ranges::all_of(ids_of(cell, vertices), [&](GlobalIndex id) {
                          return id < 0 || std::ranges::count(face, id) > 0;
                        });
                      };
                      EXPECT_EQ(is_marked, std::ranges::any_of(chosen, holds));
                    });
}

TEST_P(Surfaces, CombinedCountsOfCellsShareOutEachEntityOnce)
{
  const Mesh mesh = cut_cube(GetParam(), 9, 1);
  const auto count_entities = [&](const SharedEntities &shared, std::span<const int> uses, int n) {
    std::vector<int> n_cells(n);
    for (const int entity : uses)
      if (entity >= 0)
        ++n_cells[entity];
    combine(shared, n_cells, std::plus());
    double count = 0;
    for (const int entity : uses)
      count += entity < 0 ? 0 : 1.0 / n_cells[entity];
    return parallel::sum(mesh.comm, count);
  };
  const EntityNumbers edges = number_edges(mesh);
  EXPECT_NEAR(count_entities(mesh.shared_vertices, mesh.cell_nodes, std::ssize(mesh.nodes)),
              mesh.sizes.vertices, 1e-9);
  EXPECT_NEAR(count_entities(shared_entities(mesh, 1, edges), edges.by_slot, edges.count),
              mesh.sizes.edges, 1e-9);
}

INSTANTIATE_TEST_SUITE_P(Cells, Surfaces,
                         testing::Values(Filling::tetrahedra, Filling::hexahedra, Filling::prisms,
                                         Filling::mixed));

TEST(BoxSurfaces, AreItsSidesUnderBlocksAndMetis)
{
  Options options = box_options({4, 2, 1}, {2, 2, 1});
  for (const bool metis : {false, true}) {
    if (metis)
      options.partition = {3, {}, {}};
    const Mesh mesh = make_mesh(MPI_COMM_WORLD, options);
    EXPECT_THAT(surfaces_called(mesh, {"ZMIN", "xmax", "2"}), ElementsAre(1, 4));
    for (int side = 0; side < 6; ++side)
      expect_planes(mesh, faces_on(mesh, {&side, 1}), {{side / 2, double(side % 2)}});
    expect_planes(mesh, mesh.outer_faces, {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {2, 0}, {2, 1}});
    EXPECT_THAT(refusal([&] { surfaces_called(mesh, {"xmaz"}); }),
                HasSubstr("Did you mean \"xmax\""));
  }
}

} // namespace
} // namespace curlew::mesh
