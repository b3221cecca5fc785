#pragma once

#include <curlew/fem/geometry.h>

#include <functional>

namespace curlew::fem {

using ScalarFunction = std::function<double(const Vector3 &point)>;
using VectorFunction = std::function<Vector3(const Vector3 &point)>;

/// The interpolant in a Lagrange space, fixed unknowns included. Not collective.
Field interpolate(const Space &space, const ScalarFunction &function);

/// Nedelec's interpolant in an edge space, likewise.
Field interpolate(const Space &space, const VectorFunction &function);

/// Gives a Lagrange field one value on some entities, such as those of a terminal. They are listed
/// by cell, as the constraints of a Space are. Not collective.
void assign(const Space &space, Field &field, std::span<const mesh::EntitySet> entities,
            double value);

/// One edge, face or interior of the reference cell in Nedelec's interpolation, which matches a
/// field's tangential moments on each in turn. That reproduces the fields of the space and keeps
/// gradients gradients. An entity's coefficients follow from the field on it alone, so all cells
/// and ranks agree on them.
struct EntityInterpolation {
  int first = 0, count = 0;     ///< the entity's functions
  std::vector<Vector3> points;  ///< where the field is sampled
  std::vector<double> weights;  ///< a column for each component at each point
  std::vector<double> coupling; ///< a column for each of the first functions, which are set before

  /// Sets the entity's coefficients from J^T u at the points, once those on its boundary are set.
  void apply(std::span<const Vector3> pulled_back, std::span<double> coefficients) const;
};

/// The entities that have functions, up to this dimension: edges (1), faces (2), the interior (3),
/// in the order in which they are to be set. Moments are integrated exactly up to the degree, which
/// must be at least twice the order.
std::vector<EntityInterpolation> entity_interpolations(const Element &element, int dimension,
                                                       int degree);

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
