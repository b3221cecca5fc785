#pragma once

#include <curlew/mesh/mesh.h>
#include <curlew/mesh/options.h>

namespace curlew::mesh {

/// The sizes after uniform refinement.
Sizes refined_sizes(Sizes sizes, int refinements);
Sizes refined_section_sizes(const Sizes &sizes, int refinements);

/// The unknowns that so many cells have in the bulk of a section.
double unknowns_in_section(double triangles, double quadrilaterals, int order);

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

/// `location`, or just the key if the value is a default or was set by a program.
std::string describe(const input::Location &location, std::string_view key);

} // namespace curlew::mesh
