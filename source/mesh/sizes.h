#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::mesh {

/// The sizes after uniform refinement.
Sizes refined_sizes(Sizes sizes, int refinements);
Sizes refined_section_sizes(const Sizes &sizes, int refinements);

/// The number of unknowns that these numbers of cells have, away from the boundary of a section.
double unknowns_in_section(double triangles, double quadrilaterals, int order);

} // namespace curlew::mesh
