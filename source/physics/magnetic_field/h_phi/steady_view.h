#pragma once

#include "physics/observables/field_view.h"
#include "timeless_model.h"

#include <curlew/fem/estimator.h>

namespace curlew::physics::magnetic_field::h_phi {

/// The fields of a solution h at rest.
class SteadyView : public observables::FieldView {
public:
  /// The arguments must outlive the view. `windings` is the current density in the windings.
  SteadyView(const TimelessModel &model, const fem::Field &h, const coils::CurrentDensity &windings,
             bool with_applied = true);

  void evaluate_magnetic(const fem::CellValues &values) override;
  void evaluate_electric(const fem::CellValues &values) override;
  const device::CellLaws &laws() const override { return cell_laws; }

  /// Sets H, `own` and `applied_B`, but not B.
  void evaluate_strength(const fem::CellValues &values);

  /// Does the same, and includes the field of the unmeshed magnets.
  void evaluate_whole_strength(const fem::CellValues &values);

  std::vector<Vector3> own;       ///< the unknown h, which is H less the applied field
  std::vector<Vector3> applied_B; ///< zeros if this view has none

  /// Whether H and B are the same at all points of the cell, as in most tetrahedra of order 1.
  bool is_uniform = false;

protected:
  const TimelessModel &model;
  std::vector<double> coefficients; ///< of h

private:
  const fem::Field &field;
  const coils::CurrentDensity &density;
  bool has_applied;
  device::CellLaws cell_laws;
  std::vector<double> applied_coefficients;
  std::optional<coils::DensityValues> densities; ///< for the points that were last asked for
};

/// The terms of div B = 0, for the estimate of the error.
fem::StateSampler state_sampler(std::shared_ptr<SteadyView> view);

} // namespace curlew::physics::magnetic_field::h_phi
