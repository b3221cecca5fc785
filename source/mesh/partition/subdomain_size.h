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

/// For partition_along_bodies(): subdomains with nodal unknowns should have more cells.
std::array<double, 2> nodal_enlargements(const CellKinds &kinds, const Workload &workload);

/// For partition_along_bodies(): a single layer of cells is cut out, but no thinner scatter.
double most_faces_of_a_body(const CellKinds &kinds);

} // namespace curlew::mesh
