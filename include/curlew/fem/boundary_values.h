#pragma once

#include <curlew/fem/geometry.h>

#include <functional>

namespace curlew::fem {

using VectorFunction = std::function<Vector(const Vector &point)>;

/// Nedelec's interpolant on the Dirichlet boundary: it matches the data's tangential moments on
/// each edge, then on each face. It reproduces fields of the space and keeps gradients gradients.
/// An entity's values follow from its own geometry alone, so all cells and ranks agree on them.
class BoundaryInterpolation {
public:
  explicit BoundaryInterpolation(const Space &space);

  /// Sets field.fixed. Not collective.
  void interpolate(const VectorFunction &data, Field &field);

private:
  /// Gives an entity's coefficients from samples of the data.
  struct Functionals {
    int first = 0, count = 0; ///< the entity's functions
    Geometry samples;
    std::vector<double> weights;       ///< a column for each component of J^T data at each sample
    std::vector<double> edge_coupling; ///< a column for each edge function; none on an edge

    void apply(const VectorFunction &data, int cell, std::span<double> coefficients);
  };

  Functionals edge_functionals(int edge) const;
  Functionals face_functionals(int face) const;

  const Space *owner;
  std::vector<Functionals> edges, faces;
};

} // namespace curlew::fem
