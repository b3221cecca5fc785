#include "room.h"
#include "sizes.h"

#include <curlew/input/location.h>
#include <curlew/mesh/numbering.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

namespace curlew::mesh {
namespace {

/// This is less than any run needs, so only a run that cannot possibly fit is refused.
constexpr double least_bytes_per_unknown = 600;

/// This limit keeps a rank's count of (cell, edge) pairs within `int`.
constexpr double most_cells_per_rank = 1.5e8;

} // namespace

int working_ranks(MPI_Comm comm, const Options &options)
{
  const int set_aside = options.workload.coarse_ranks, size = parallel::size(comm);
  if (set_aside >= size)
    throw InputError(fmt::format(
        "{} = {} leaves no rank for the subdomains, since the run has {}. Lower it, or start more "
        "ranks.",
        input::describe(options.workload.coarse_ranks_location, "Solver/Coarse ranks"), set_aside,
        size));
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

} // namespace curlew::mesh
