#pragma once

#include <curlew/mesh/mesh.h>

// A *step* of local refinement bisects a tetrahedron or a section's triangle, or cuts a hexahedron
// into eight. The first two stay conforming; hexahedra that touch differ by one step at most, and
// have hanging entities. Materials, surfaces and curved shapes are inherited, and the subdomains
// are cut anew.

namespace curlew::mesh {

/// How often a cell may be halved in width.
inline constexpr int most_local_refinements = 16;

/// An affine map from the reference cell into itself.
struct Embedding {
  Point shift{};
  Matrix3 axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}; ///< the images of the unit vectors

  Point operator()(const Point &point) const { return shift + product(axes, point); }

  /// This map applied after another.
  Embedding after(const Embedding &inner) const
  {
    Embedding both{(*this)(inner.shift), {}};
    for (int axis = 0; axis < 3; ++axis)
      both.axes[axis] = product(axes, inner.axes[axis]);
    return both;
  }
};

/// Where a cell lay in the mesh that was refined.
struct Origin {
  int rank = 0, cell = 0;

  /// The map from the new cell's reference cell into the old one's, with the vertices of both in
  /// the order of their meshes.
  Embedding embedding;
};

/// The number of steps that halve a cell's width.
int steps_per_level(const CellKinds &kinds);

/// How often the cell's width was halved by local refinement.
double level_of(const Mesh &mesh, int cell);

bool is_refinable(const Mesh &mesh);

/// Throws InputError, with `subject` as the culprit, for a mesh that cannot be refined locally.
void require_refinable(const Mesh &mesh, const std::string &subject);

/// Applies Mesh/Local refinements. Collective; throws InputError.
Mesh refine_by_formula(Mesh mesh, const Options &options);

/// Takes at least `steps[cell]` steps in each cell, as far as most_local_refinements allows. A mesh
/// that was refined by a formula needs Workload::is_adaptive. Collective; throws InputError if the
/// result cannot fit the memory.
Mesh refine_cells(const Mesh &mesh, const Options &options, std::span<const int> steps);

/// The mesh must come from refine_cells().
const Origin &origin_of(const Mesh &mesh, int cell);

} // namespace curlew::mesh
