#include "blocks.h"

#include <curlew/mesh/shared_entities.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace curlew::mesh {
namespace {

/// The vertices, the edges, the faces or the cells of this rank.
struct LocalEntities {
  LocalEntities(const Mesh &mesh, int dimension);

  EntityNumbers numbers;
  SharedEntities shared;
  std::vector<bool> is_owned; ///< true if no lower rank has the entity
};

LocalEntities::LocalEntities(const Mesh &mesh, int dimension) : shared{mesh.comm, {}}
{
  if (dimension == 3) {
    numbers = {1, std::vector<int>(mesh.n_cells()), mesh.n_cells()};
    std::iota(numbers.by_slot.begin(), numbers.by_slot.end(), 0);
  } else {
    numbers = std::array{number_vertices, number_edges, number_faces}[dimension](mesh);
    shared = shared_entities(mesh, dimension, numbers);
  }
  is_owned.assign(numbers.count, true);
  for (const auto &[rank, indices] : shared.with_rank)
    if (rank < parallel::rank(mesh.comm))
      for (const int index : indices)
        is_owned[index] = false;
}

bool has_dofs(const CellKinds &kinds, const DofsPerEntity &dofs, int dimension)
{
  const auto has_interior = [&](CellType type) { return dofs.interior[type] > 0; };
  const int face_dofs =
      kinds.is_only(CellType::tetrahedron) ? dofs.triangle : dofs.triangle + dofs.quadrangle;
  return dimension == 3 ? std::ranges::any_of(kinds.types(), has_interior)
                        : std::array{dofs.vertex, dofs.edge, face_dofs}[dimension] > 0;
}

} // namespace

// A rank's range has its vertices, edges, faces and interiors, each in the order of the cells.
Numbering number_apart(const Mesh &mesh, const DofsPerEntity &dofs)
{
  std::map<int, std::pair<LocalEntities, std::vector<GlobalIndex>>> by_dimension;
  GlobalIndex n_owned = 0;
  for (int dimension = 0; dimension < 4; ++dimension) {
    if (!has_dofs(mesh.kinds, dofs, dimension))
      continue;
    LocalEntities entities(mesh, dimension);
    std::vector<GlobalIndex> firsts(entities.numbers.count, -1);
    for_each_block(mesh, dofs, dimension, [&](int, std::size_t place, int count) {
      if (const int entity = entities.numbers.by_slot[place];
          firsts[entity] < 0 && entities.is_owned[entity])
        firsts[entity] = std::exchange(n_owned, n_owned + count);
    });
    by_dimension.try_emplace(dimension, std::move(entities), std::move(firsts));
  }

  Numbering numbering;
  numbering.first_owned = parallel::sum_below(mesh.comm, n_owned);
  numbering.end_owned = numbering.first_owned + n_owned;
  numbering.n_dofs = parallel::sum(mesh.comm, n_owned);
  for (auto &[dimension, entry] : by_dimension) {
    auto &[entities, firsts] = entry;
    for (GlobalIndex &first : firsts)
      first += first < 0 ? 0 : numbering.first_owned;
    combine(entities.shared, firsts, std::ranges::max);
    std::vector<GlobalIndex> &cell_firsts = first_dofs(numbering, dimension);
    cell_firsts.reserve(entities.numbers.by_slot.size());
    for (const int entity : entities.numbers.by_slot)
      cell_firsts.push_back(entity < 0 ? -1 : firsts[entity]);
  }
  return numbering;
}

Numbering number_dofs(const Mesh &mesh, const DofsPerEntity &dofs)
{
  return mesh.periodicity.empty()
             ? number_apart(mesh, dofs)
             : number_dofs(mesh, dofs, std::vector<bool>(mesh.n_cells(), true));
}

Sizes count_entities(const Mesh &mesh)
{
  const auto count = [&](const DofsPerEntity &dofs) { return number_dofs(mesh, dofs).n_dofs; };
  Sizes sizes{count({.vertex = 1}), count({.edge = 1}), count({.triangle = 1, .quadrangle = 1})};
  sizes.quadrangles =
      mesh.kinds.is_only(CellType::hexahedron) ? sizes.faces : count({.quadrangle = 1});
  for (const CellType type : mesh.cell_types)
    ++sizes.by_type[type];
  parallel::reduce<GlobalIndex>(mesh.comm, sizes.by_type.entries, MPI_SUM);
  sizes.cells = std::reduce(sizes.by_type.entries.begin(), sizes.by_type.entries.end());
  return sizes;
}

} // namespace curlew::mesh
