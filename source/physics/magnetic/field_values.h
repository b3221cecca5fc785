#pragma once

#include "interpolant.h"
#include "media.h"

#include <curlew/fem/cell_values.h>
#include <curlew/fem/interpolation.h>

namespace curlew::physics::magnetic {

/// What makes B and H of a vector potential. The references must outlive all that holds it.
struct Model {
  const fem::Space &space;
  const Media &media;
  fem::VectorFunction applied; ///< B in tesla; may be empty
  /// Whether the unknown is not A but H, with the applied field in it.
  bool is_field_strength = false;
  /// Where it is given, its curl takes the applied field's place in B.
  std::shared_ptr<const Interpolant> applied_potential = {};

  Vector3 applied_at(const Point &point) const { return applied ? applied(point) : Vector3{}; }

  /// The applied field's part of B, at the points of `values`.
  void applied_part(const fem::CellValues &values, std::vector<Vector3> &B) const;
};

/// The flux density and the material's law at some points of one cell at a time.
class FieldValues {
public:
  explicit FieldValues(const Model &the_model) : model(the_model) {}

  /// At the points of `values`. Throws as Media::law() does.
  void evaluate(const fem::CellValues &values, const fem::Field &A);

  int material = 0;
  std::vector<Vector3> curl; ///< of the unknown
  std::vector<Vector3> B, applied_part;
  std::vector<MagneticLaw> laws;

private:
  const Model &model;
  std::vector<double> coefficients;
};

} // namespace curlew::physics::magnetic
