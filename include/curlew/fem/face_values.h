#pragma once

#include <curlew/fem/cell_values.h>

#include <map>

namespace curlew::fem {

/// Quadrature on one face of one cell at a time. The two cells at an inner face have the same
/// points in the same order, on whichever ranks they are, unless it hangs.
class FaceValues {
public:
  /// Without a degree, it takes the one with which cells are integrated.
  explicit FaceValues(const Space &space);
  FaceValues(const Space &space, int degree);

  /// Faces are numbered as in the mesh, like those of a mesh::EntitySet.
  void reinit(int cell, int face);

  int n_points() const { return basis().n_points(); }
  const Vector3 &point(int q) const { return basis().point(q); }
  const Vector3 &normal(int q) const { return normals[q]; } ///< of length 1, out of the cell
  double JxW(int q) const { return areas[q]; }

  /// The cell's functions at the points, and through them the traces of a field. It has no weights.
  const CellValues &basis() const
  {
    assert(current != nullptr);
    return *current;
  }

  /// Adds the integral of f . phi_i to entry i, for an edge element and f given at all points.
  void integrate_values(std::span<const Vector3> f, std::span<double> integrals) const;

  /// The same for a Lagrange element.
  void integrate_values(std::span<const double> f, std::span<double> integrals) const;

private:
  const Space *owner;
  std::array<Quadrature, 2> rules;                ///< of triangles and of squares
  std::map<std::array<int, 3>, CellValues> bases; ///< by type, face and symmetry; made on first use
  CellValues *current = nullptr;
  std::vector<Vector3> normals;
  std::vector<double> areas;
};

} // namespace curlew::fem
