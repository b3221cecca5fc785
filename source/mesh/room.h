#pragma once

#include <curlew/mesh/mesh.h>
#include <curlew/mesh/options.h>

// Which ranks get cells, and whether they have the room for them.

namespace curlew::mesh {

/// The number of ranks that get cells: all but the last `Coarse ranks`. Throws InputError if none.
int working_ranks(MPI_Comm comm, const Options &options);

/// Throws InputError, with `subject` as the culprit, if a problem on that many cells cannot fit the
/// memory of the machines. Collective.
void require_room(MPI_Comm comm, const Options &options, const ByCellType<double> &cells,
                  const std::string &subject);

/// Throws InputError if a single rank cannot index that many cells.
void require_local_room(double n_cells, const std::string &subject);

/// The rank that an even split of the cells, in their order, gives this one to.
int rank_of_cell(GlobalIndex cell, GlobalIndex n_cells, int n_ranks);

} // namespace curlew::mesh
