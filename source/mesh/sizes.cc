#include "sizes.h"

#include <curlew/mesh/numbering.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::mesh {
namespace {

/// Less than any run needs, so that only hopeless ones are refused.
constexpr double least_bytes_per_unknown = 600;

/// Keeps a rank's count of (cell, edge) pairs within `int`.
constexpr double most_cells_per_rank = 1.5e8;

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

int DofsPerEntity::in_cell(CellType type) const
{
  const ReferenceCell &cell = reference_cell(type);
  int count = cell.n_vertices * vertex + cell.n_edges() * edge + interior[type];
  for (int face = 0; face < cell.n_faces(); ++face)
    count += on_face(cell, face);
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

GlobalIndex count_dofs(const Sizes &sizes, const DofsPerEntity &dofs)
{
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
  const DofsPerEntity dofs =
      edge_element_dofs(options.workload.order_rises ? 1 : options.workload.order);
  double n_cells = 0, unknowns = 0;
  for (const CellType type : all_cell_types) {
    n_cells += cells[type];
    unknowns += cells[type] * (edges[type] * dofs.edge + triangles[type] * dofs.triangle +
                               quadrangles[type] * dofs.quadrangle + dofs.interior[type]);
  }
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
