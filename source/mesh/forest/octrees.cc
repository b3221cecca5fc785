#include "forest.h"
#include "octrees.h"

#include <curlew/parallel/directory.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <sc.h>

#include <algorithm>
#include <unordered_map>

namespace curlew::mesh {

struct Octrees::Trees {
  using Cell = dealii::Triangulation<3>::cell_iterator;

  Trees(MPI_Comm comm, std::span<const Point> places,
        std::span<const std::array<unsigned, 8>> roots)
      : triangulation(comm)
  {
    std::vector<dealii::Point<3>> vertices;
    for (const auto &[x, y, z] : places)
      vertices.emplace_back(x, y, z);
    std::vector<dealii::CellData<3>> cells(roots.size());
    for (std::size_t root = 0; root < roots.size(); ++root)
      std::ranges::copy(roots[root], cells[root].vertices.begin());
    dealii::GridTools::consistently_order_cells(cells);
    triangulation.create_triangulation(vertices, cells, {});

    corners.resize(roots.size());
    for (std::size_t root = 0; root < roots.size(); ++root)
      for (int v = 0; v < 8; ++v)
        corners[root][v] =
            std::ranges::find(roots[root], cells[root].vertices[v]) - roots[root].begin();
  }

  /// Lists this rank's active cells.
  void survey()
  {
    own.clear();
    keys.clear();
    for (const Cell &root : triangulation.cell_iterators_on_level(0))
      survey(root, root->index(), 1);
  }

  void survey(const Cell &cell, GlobalIndex root, std::uint64_t path)
  {
    if (cell->has_children()) {
      for (unsigned child = 0; child < 8; ++child)
        survey(cell->child(child), root, 8 * path + corners[root][child]);
    } else if (cell->is_locally_owned()) {
      own.push_back(cell);
      keys.push_back(cell_key(root, path));
    }
  }

  dealii::parallel::distributed::Triangulation<3> triangulation;
  std::vector<std::array<std::uint8_t, 8>> corners; ///< our number of each vertex of a turned root
  std::vector<Cell> own;
  std::vector<GlobalIndex> keys; ///< of those
};

namespace {

std::vector<GlobalIndex> keys_of(const Leaves &leaves, bool with_marked)
{
  std::vector<GlobalIndex> keys;
  for (const Leaf &leaf : leaves)
    if (with_marked || leaf.pending == 0)
      keys.push_back(leaf.key());
  return keys;
}

} // namespace

Octrees::Octrees(MPI_Comm communicator, const Leaves &roots) : comm(communicator)
{
  sc_set_log_defaults(nullptr, nullptr, SC_LP_SILENT);
  struct Corner {
    GlobalIndex slot, id;
    Point place;
  };
  std::vector<Corner> own;
  for (const Leaf &root : roots)
    for (int v = 0; v < 8; ++v)
      own.push_back({8 * root.root + v, root.vertices[v], root.nodes[v]});
  std::vector<Corner> all = gather_everywhere(comm, own);
  std::ranges::sort(all, {}, &Corner::slot);

  std::unordered_map<GlobalIndex, unsigned> indices;
  root_vertices.resize(all.size() / 8);
  for (const Corner &corner : all) {
    const auto [entry, is_new] = indices.try_emplace(corner.id, points.size());
    if (is_new)
      points.push_back(corner.place);
    root_vertices[corner.slot / 8][corner.slot % 8] = entry->second;
  }
}

Octrees::~Octrees() = default;

bool Octrees::split_all_but(std::span<const GlobalIndex> keys)
{
  const std::vector<char> stays = parallel::are_offered(comm, trees->keys, keys);
  for (std::size_t k = 0; k < stays.size(); ++k)
    if (stays[k] == 0)
      trees->own[k]->set_refine_flag();
  if (!parallel::any(comm, std::ranges::count(stays, 0) > 0))
    return false;
  trees->triangulation.execute_coarsening_and_refinement();
  trees->survey();
  return true;
}

void Octrees::refine(const LeafSplitter &splitter, Leaves &leaves)
{
  const std::vector<GlobalIndex> keys = keys_of(leaves, true);
  const auto is_behind_or_ahead = [&] {
    return parallel::any(comm,
                         std::ranges::count(parallel::are_offered(comm, keys, trees->keys), 0) > 0);
  };
  if (!trees || is_behind_or_ahead()) {
    trees.reset();
    trees = std::make_unique<Trees>(comm, points, root_vertices);
    trees->survey();
    while (split_all_but(keys)) {
    }
  }

  split_all_but(keys_of(leaves, false));
  const std::vector<char> stays = parallel::are_offered(comm, keys, trees->keys);
  Leaves result;
  for (std::size_t k = 0; k < leaves.size(); ++k)
    if (stays[k] != 0)
      result.push_back(std::move(leaves[k]));
    else
      for (int corner = 0; corner < 8; ++corner)
        result.push_back(splitter.octant(leaves[k], corner));
  leaves = std::move(result);
}

} // namespace curlew::mesh
