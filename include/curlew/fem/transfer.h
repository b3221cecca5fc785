#pragma once

#include <curlew/fem/space.h>
#include <curlew/mesh/local_refinement.h>

namespace curlew::fem {

/// Fields of an edge space on their way to a refined mesh. Their space and their mesh may be
/// destroyed in the meantime.
class Transfer {
public:
  Transfer(const Space &coarse, std::span<const Field> fields);

  /// Their free unknowns in a space of the same order, whose mesh is from mesh::refine_cells().
  /// They are the same functions, as far as its fixed unknowns agree. Collective.
  std::vector<bddc::SubdomainVectors> to(const Space &fine) const;

private:
  std::size_t n_fields;
  std::vector<mesh::Embedding> into_frames; ///< from the mesh's order of each cell's vertices
  std::vector<Vector3> values;              ///< J^T u by cell, field and Lagrange node of the frame
};

/// Fields of an edge space on their way to a higher order. Their space may be destroyed in the
/// meantime.
class Elevation {
public:
  Elevation(const Space &lower, std::span<const Field> fields);

  /// The free unknowns of the same functions, in a space on the same mesh. Collective.
  std::vector<bddc::SubdomainVectors> to(const Space &higher) const;

private:
  std::vector<const Element *> elements;
  std::vector<int> element_of_cell;
  std::vector<std::vector<double>> coefficients; ///< by field, one cell after the other
};

} // namespace curlew::fem
