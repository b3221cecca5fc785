#pragma once

#include "physics/observables/field_view.h"
#include "step_equation.h"

namespace curlew::physics::magnetic_field {

/// The fields of a solution H.
class View : public observables::FieldView {
public:
  /// The arguments must outlive the view. If the equation that H solves is given, the view takes
  /// the laws of that equation, whose resistivity is limited and whose Jc may lag.
  View(const fem::Space &space, const Laws &laws, const fem::Field &solution,
       const StepEquation *solved = nullptr);

  void evaluate_magnetic(const fem::CellValues &values) override;
  void evaluate_electric(const fem::CellValues &values) override;
  const device::CellLaws &laws() const override { return state.magnetic; }
  const Conduction *conduction(int q) const override { return &state.conduction[q]; }

private:
  const fem::Field &field;
  const StepEquation *equation;
  CellState state;
  const Laws &true_laws;
};

} // namespace curlew::physics::magnetic_field
