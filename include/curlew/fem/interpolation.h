#pragma once

#include <curlew/fem/entity_interpolation.h>
#include <curlew/fem/geometry.h>

#include <functional>

namespace curlew::fem {

using ScalarFunction = std::function<double(const Vector3 &point)>;
using VectorFunction = std::function<Vector3(const Vector3 &point)>;

/// The interpolant in a Lagrange space, fixed unknowns included. Not collective.
Field interpolate(const Space &space, const ScalarFunction &function);

/// The same for Nedelec's interpolant in an edge space.
Field interpolate(const Space &space, const VectorFunction &function);

/// Gives a Lagrange field one value on some entities, such as those of a terminal. They are listed
/// by cell, as the constraints of a Space are. Not collective.
void assign(const Space &space, Field &field, std::span<const mesh::EntitySet> entities,
            double value);

/// Nedelec's interpolant, one cell at a time.
class CellInterpolation {
public:
  enum class Unknowns { all, fixed };
  static constexpr int usual_margin = 4;

  /// The quadrature is exact for fields of the space, and for those of `margin` more degrees.
  CellInterpolation(const Space &space, Unknowns wanted, int margin = usual_margin);

  /// The cell's coefficients, with zeros for those not wanted. Valid until the next call.
  std::span<const double> operator()(int cell, const VectorFunction &function);

private:
  struct Sampler {
    EntityInterpolation entity;
    Geometry map; ///< at its points
  };

  const Space *owner;
  Unknowns unknowns;
  int degree;
  std::vector<std::vector<Sampler>> by_element; ///< made on first use
  std::vector<Vector3> pulled_back;
  std::vector<double> coefficients;
};

} // namespace curlew::fem
