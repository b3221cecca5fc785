#pragma once

#include <curlew/mesh/mesh.h>
#include <curlew/mesh/options.h>

// What `Subdomains = auto` chooses.

namespace curlew::mesh {

/// The blocks of a box with these cells.
Counts automatic_blocks(const Options &options, const Counts &cells,
                        const std::optional<Counts> &pattern);

/// The number of subdomains of an unstructured mesh, whether it is given or not. Throws InputError
/// for more than there are cells.
GlobalIndex wanted_subdomains(const Options &options, const Sizes &sizes);

/// The `enlargements` of partition_along_bodies(). A subdomain with nodal unknowns has fewer of
/// them per cell, and so should have more cells.
std::array<double, 2> nodal_enlargements(const CellKinds &kinds, const Workload &workload);

/// The `most_faces` of partition_along_bodies(). A single layer of cells still counts as a body,
/// but scattered cells do not.
double most_faces_of_a_body(const CellKinds &kinds);

} // namespace curlew::mesh
