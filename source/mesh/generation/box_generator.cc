#include "box.h"
#include "mesh/cells/cell_geometry.h"
#include "mesh/room.h"

#include <curlew/input/location.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cassert>
#include <functional>
#include <unordered_map>

namespace curlew::mesh {
namespace {

/// Appends blocks to a mesh.
class Generator {
public:
  Generator(const Box &whole_box, GlobalIndex n_cells, Mesh &result) : box(whole_box), mesh(result)
  {
    mesh.kinds = CellKinds(CellType::hexahedron);
    mesh.cell_types.assign(n_cells, CellType::hexahedron);
    mesh.cell_nodes.reserve(8 * n_cells);
    mesh.cell_ids.reserve(n_cells);
    mesh.outer_faces.reserve(n_cells);
    node_of_vertex.reserve(n_cells + n_cells / 4);
  }

  void add_block(const IndexBox &cells)
  {
    const IndexBox vertices{cells.begin, corner(cells.end, 7)};
    nodes.clear();
    vertices.for_each([&](const Counts &vertex) { nodes.push_back(node(vertex)); });

    cells.for_each([&](const Counts &cell) {
      for (int v = 0; v < 8; ++v) {
        const auto [i, j, k] = corner(cell, v);
        const int row = (k - cells.begin[2]) * vertices.extent(1) + j - cells.begin[1];
        mesh.cell_nodes.push_back(nodes[row * vertices.extent(0) + i - cells.begin[0]]);
      }
      EntitySet &outer = mesh.outer_faces.emplace_back();
      for (int side = 0; side < 6; ++side)
        if (box.touches_side(cell, side)) {
          outer.add_face(face_of_side[side]);
          mesh.surface_faces.push_back(
              {static_cast<int>(mesh.cell_ids.size()), face_of_side[side], side});
        }
      mesh.cell_ids.push_back(box.cell_id(cell));
    });
  }

private:
  int node(const Counts &vertex)
  {
    const auto [entry, is_new] =
        node_of_vertex.try_emplace(box.vertex_id(vertex), static_cast<int>(mesh.nodes.size()));
    if (is_new) {
      mesh.nodes.push_back(box.vertex(vertex));
      mesh.vertex_ids.push_back(entry->first);
    }
    return entry->second;
  }

  const Box &box;
  Mesh &mesh;
  std::unordered_map<GlobalIndex, int> node_of_vertex;
  std::vector<int> nodes; ///< of the current block
};

} // namespace

Mesh generate_blocks(MPI_Comm comm, const Options &options, const Box &box,
                     const Counts &block_counts)
{
  assert(std::ranges::equal(block_counts, box.cells(), std::less_equal()));
  const int rank = parallel::rank(comm);
  const Blocks blocks(options.geometry.size, box.cells(), block_counts,
                      working_ranks(comm, options));
  Mesh mesh;
  mesh.comm = comm;
  mesh.name = "the box";
  mesh.surfaces = box_surfaces();
  mesh.sizes = box_sizes(box.cells());
  mesh.n_subdomains = blocks.all().count();

  const double start = MPI_Wtime();
  const std::vector<Blocks::Node> leaves = blocks.leaves_of(rank);
  double n_local = 0;
  for (const Blocks::Node &leaf : leaves)
    n_local += double(blocks.cells_of(leaf.blocks).count());
  require_local_room(parallel::max(comm, n_local),
                     input::describe(options.partition.location, "Partition/Subdomains"));
  int n_cells = 0;
  for (const Blocks::Node &leaf : leaves) {
    const int first = n_cells;
    n_cells += blocks.cells_of(leaf.blocks).count();
    mesh.subdomains.push_back({leaf.blocks_before, leaf.place.position, first, n_cells});
  }
  mesh.partition_seconds = MPI_Wtime() - start;

  Generator generator(box, n_cells, mesh);
  for (const Blocks::Node &leaf : leaves)
    generator.add_block(blocks.cells_of(leaf.blocks));
  std::sort(mesh.surface_faces.begin(), mesh.surface_faces.end());
  find_shared_vertices(mesh);
  parallel::collectively(comm, [&] { box.require_sound(mesh.nodes, mesh.cell_nodes); });
  return mesh;
}

} // namespace curlew::mesh
