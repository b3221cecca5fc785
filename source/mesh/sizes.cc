#include "sizes.h"

#include <curlew/mesh/numbering.h>
#include <curlew/mesh/section.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::mesh {
namespace {

/// Less than any run needs, so that only hopeless ones are refused.
constexpr double least_bytes_per_unknown = 600;

/// Keeps a rank's count of (cell, edge) pairs within `int`.
constexpr double most_cells_per_rank = 1.5e8;

/// Leaves a section's cells only the unknowns on some of their entities.
DofsPerEntity confined(DofsPerEntity dofs, EntitySet (*kept)(CellType))
{
  dofs.interior = {};
  for (const CellType type : {CellType::prism, CellType::hexahedron})
    dofs.barren[type].bits = ~kept(type).bits;
  return dofs;
}

} // namespace

Sizes box_sizes(const std::array<int, 3> &cells)
{
  const GlobalIndex x = cells[0], y = cells[1], z = cells[2];
  Sizes sizes{(x + 1) * (y + 1) * (z + 1),
              x * (y + 1) * (z + 1) + (x + 1) * y * (z + 1) + (x + 1) * (y + 1) * z,
              (x + 1) * y * z + x * (y + 1) * z + x * y * (z + 1), x * y * z};
  sizes.quadrangles = sizes.faces;
  sizes.by_type[CellType::hexahedron] = sizes.cells;
  return sizes;
}

Sizes refined_sizes(Sizes sizes, int refinements)
{
  const GlobalIndex n = GlobalIndex{1} << refinements, m = n - 1, cube = n * n * n;
  const auto [tetrahedra, hexahedra, prisms, pyramids] = sizes.by_type.entries;
  const GlobalIndex triangles = sizes.faces - sizes.quadrangles;

  Sizes fine;
  fine.vertices = sizes.vertices + m * sizes.edges + m * (m - 1) / 2 * triangles +
                  m * m * sizes.quadrangles + m * (m - 1) * (m - 2) / 6 * tetrahedra +
                  m * m * m * hexahedra + m * m * (m - 1) / 2 * prisms +
                  m * (m - 1) * (2 * m - 1) / 6 * pyramids;
  fine.by_type = {{cube * tetrahedra + 2 * (cube - n) / 3 * pyramids, cube * hexahedra,
                   cube * prisms, (2 * cube + n) / 3 * pyramids}};

  // The sides of the children that lie in no old face come in pairs.
  std::array<GlobalIndex, 2> inner_sides{};
  for (const CellType type : all_cell_types) {
    fine.cells += fine.by_type[type];
    const ReferenceCell &cell = reference_cell(type);
    for (int face = 0; face < cell.n_faces(); ++face)
      inner_sides[cell.n_corners(face) - 3] += fine.by_type[type] - n * n * sizes.by_type[type];
  }
  fine.quadrangles = n * n * sizes.quadrangles + inner_sides[1] / 2;
  fine.faces = fine.quadrangles + n * n * triangles + inner_sides[0] / 2;

  const GlobalIndex euler = sizes.vertices - sizes.edges + sizes.faces - sizes.cells;
  fine.edges = fine.vertices + fine.faces - fine.cells - euler;
  return fine;
}

Sizes refined_section_sizes(const Sizes &sizes, int refinements)
{
  const GlobalIndex n = GlobalIndex{1} << refinements, m = n - 1;
  const GlobalIndex triangles = sizes.by_type[CellType::prism],
                    quadrilaterals = sizes.by_type[CellType::hexahedron];
  const GlobalIndex corners = count_dofs(sizes, lagrange_dofs_in_section(static_cast<int>(n)));
  const GlobalIndex sides = n * (sizes.quadrangles - 2 * quadrilaterals) +
                            3 * n * m / 2 * triangles + 2 * n * m * quadrilaterals;
  Sizes fine{.vertices = 2 * corners,
             .edges = 2 * sides + corners,
             .faces = sides + 2 * n * n * sizes.cells,
             .cells = n * n * sizes.cells,
             .quadrangles = sides + 2 * n * n * quadrilaterals};
  fine.by_type[CellType::prism] = n * n * triangles;
  fine.by_type[CellType::hexahedron] = n * n * quadrilaterals;
  return fine;
}

double unknowns_in_section(double triangles, double quadrilaterals, int order)
{
  return order * order * (triangles / 2 + quadrilaterals);
}

int DofsPerEntity::on(CellType type, int dimension, int index) const
{
  if (dimension == 3)
    return interior[type];
  if (barren[type].meets(EntitySet::of(dimension, index)))
    return 0;
  if (dimension == 2)
    return reference_cell(type).n_corners(index) == 3 ? triangle : quadrangle;
  return dimension == 0 ? vertex : edge;
}

int DofsPerEntity::in_cell(CellType type) const
{
  const ReferenceCell &cell = reference_cell(type);
  int count = 0;
  for (int dimension = 0;
       const int n_entities : {cell.n_vertices, cell.n_edges(), cell.n_faces(), 1}) {
    for (int index = 0; index < n_entities; ++index)
      count += on(type, dimension, index);
    ++dimension;
  }
  return count;
}

DofsPerEntity edge_element_dofs(int order)
{
  const int k = order, m = order - 1;
  return {.edge = k,
          .triangle = k * m,
          .quadrangle = 2 * k * m,
          .interior = {{k * m * (k - 2) / 2, 3 * k * m * m, k * m * (3 * k - 4) / 2,
                        k * m * (2 * k - 1) / 2}}};
}

DofsPerEntity lagrange_element_dofs(int order)
{
  const int m = order - 1;
  return {.vertex = 1,
          .edge = m,
          .triangle = m * (m - 1) / 2,
          .quadrangle = m * m,
          .interior = {{m * (m - 1) * (m - 2) / 6, m * m * m, m * m * (m - 1) / 2,
                        m * (m - 1) * (2 * m - 1) / 6}}};
}

DofsPerEntity lagrange_dofs_in_section(int order)
{
  return confined(lagrange_element_dofs(order), base_entities);
}

DofsPerEntity edge_dofs_in_section(int order)
{
  return confined(edge_element_dofs(order), base_entities);
}

DofsPerEntity edge_dofs_across_section(int order)
{
  const DofsPerEntity nodes = lagrange_element_dofs(order);
  DofsPerEntity dofs = confined({.edge = 1, .quadrangle = nodes.edge}, upright_entities);
  dofs.interior[CellType::prism] = nodes.triangle;
  dofs.interior[CellType::hexahedron] = nodes.quadrangle;
  return dofs;
}

DofsPerEntity typical_dofs(const CellKinds &kinds, int order)
{
  return kinds.is_section() ? lagrange_dofs_in_section(order) : edge_element_dofs(order);
}

GlobalIndex count_dofs(const Sizes &sizes, const DofsPerEntity &dofs)
{
  if (!dofs.barren[CellType::prism].empty()) {
    const GlobalIndex corners = sizes.vertices / 2, sides = (sizes.edges - corners) / 2;
    return corners * dofs.vertex + sides * dofs.edge +
           sizes.by_type[CellType::prism] * dofs.triangle +
           sizes.by_type[CellType::hexahedron] * dofs.quadrangle;
  }
  GlobalIndex count = sizes.vertices * dofs.vertex + sizes.edges * dofs.edge +
                      (sizes.faces - sizes.quadrangles) * dofs.triangle +
                      sizes.quadrangles * dofs.quadrangle;
  for (const CellType type : all_cell_types)
    count += sizes.by_type[type] * dofs.interior[type];
  return count;
}

int working_ranks(MPI_Comm comm, const Options &options)
{
  const int set_aside = options.workload.coarse_ranks, size = parallel::size(comm);
  if (set_aside >= size)
    throw InputError(fmt::format(
        "{} = {} leaves no rank for the subdomains, since the run has {}. Lower it, or start more "
        "ranks.",
        describe(options.workload.coarse_ranks_location, "Solver/Coarse ranks"), set_aside, size));
  return size - set_aside;
}

void require_room(MPI_Comm comm, const Options &options, const ByCellType<double> &cells,
                  const std::string &subject)
{
  // The edges and the faces that a cell in the bulk of a mesh has to itself.
  constexpr ByCellType<double> edges{{7.0 / 6, 3, 2, 11.0 / 6}}, triangles{{2, 0, 1, 2}},
      quadrangles{{0, 3, 1.5, 0.5}};
  const int order = options.workload.order_rises ? 1 : options.workload.order;
  const DofsPerEntity dofs = edge_element_dofs(order);
  double n_cells = 0, unknowns = 0;
  for (const CellType type : all_cell_types) {
    n_cells += cells[type];
    unknowns += cells[type] * (edges[type] * dofs.edge + triangles[type] * dofs.triangle +
                               quadrangles[type] * dofs.quadrangle + dofs.interior[type]);
  }
  if (options.geometry.section != Section::none)
    unknowns = unknowns_in_section(cells[CellType::prism], cells[CellType::hexahedron], order);
  const double needed = unknowns * least_bytes_per_unknown, memory = total_memory_in_bytes(comm);
  const std::string problem =
      fmt::format("{} gives {:.3g} cells and about {:.2g} unknowns", subject, n_cells, unknowns);
  if (needed > memory)
    throw InputError(fmt::format("{}, which need more than {:.3g} GB of memory; there are {:.3g} "
                                 "GB, within the limits of the job and of `ulimit -v`. Use fewer "
                                 "cells, a lower order or more machines.",
                                 problem, needed / 1e9, memory / 1e9));

  require_local_room(n_cells / working_ranks(comm, options), subject);
}

void require_local_room(double n_cells, const std::string &subject)
{
  if (n_cells > most_cells_per_rank)
    throw InputError(fmt::format("{} puts {:.3g} cells on one rank, and the limit is {:.2g}. Use "
                                 "fewer cells, or more ranks with Partition/Subdomains = auto.",
                                 subject, n_cells, most_cells_per_rank));
}

int rank_of_cell(GlobalIndex cell, GlobalIndex n_cells, int n_ranks)
{
  return static_cast<int>((double(cell) + 0.5) / double(n_cells) * n_ranks);
}

std::string describe(const input::Location &location, std::string_view key)
{
  return location.key.empty() ? std::string(key) : location.describe();
}

} // namespace curlew::mesh
