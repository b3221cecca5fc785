#pragma once

#include "field_values.h"

#include <curlew/fem/tensor.h>

#include <span>
#include <vector>

namespace curlew::physics::vector_potential {

/// Gives dH/dB at B, changed so that it also passes through the point where the law has `other_H`.
/// The change is the update of Broyden, Fletcher, Goldfarb and Shanno. The result stays definite,
/// because the law is monotone.
fem::SymmetricTensor chord(const materials::MagneticLaw &law, const Vector3 &B,
                           const Vector3 &other_H);

/// The reluctivities that Newton's method takes in the cells with a B-H curve.
///
/// A step that carries a point beyond the knee finds a far greater H there than its linear equation
/// has predicted, and tangents would lead back only slowly. The prediction is the better guess,
/// since it obeys Ampere's law. So the next matrix has the chord to the place where the curve has
/// the predicted H. The distance to that place falls with the square of the step, which keeps the
/// convergence quadratic. The residual is not affected.
class Chords {
public:
  explicit Chords(int n_cells) : cells(n_cells) {}

  /// Returns to tangents, for an iteration that does not go on from the last step.
  void forget() { has_prediction = false; }

  /// Appends dH/dB at the points of a cell for which `field` has been evaluated.
  void linearise(int cell, const FieldValues &field, std::vector<fem::SymmetricTensor> &tensors);

  /// Notes the change of B along a direction from that field. If B is constant in the cell,
  /// one point may stand for all.
  void aim(int cell, const FieldValues &field, std::span<const Vector3> change);

  /// Predicts H after a step of this length along the direction.
  void advance(double length);

private:
  struct Sample {
    fem::SymmetricTensor reluctivity{};
    Vector3 H{}, H_change{};
  };

  std::vector<std::vector<Sample>> cells; ///< by cell; empty for a cell without a curve
  bool has_prediction = false;
};

} // namespace curlew::physics::vector_potential
