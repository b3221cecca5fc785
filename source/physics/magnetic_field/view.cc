#include "view.h"

namespace curlew::physics::magnetic_field {

View::View(const fem::Space &space, const Laws &the_laws, const fem::Field &solution,
           const StepEquation *solved)
    : field(solution), equation(solved), state(space, the_laws)
{
  magnets = &the_laws.magnets();
}

void View::evaluate_magnetic(const fem::CellValues &values)
{
  state.evaluate(values, field);
  B = state.B;
  H = state.H;
}

void View::evaluate_electric(const fem::CellValues &values)
{
  if (equation != nullptr)
    equation->adapt_laws(values, state);
  J.resize(values.n_points());
  E.resize(J.size());
  loss.resize(J.size());
  for (int q = 0; q < values.n_points(); ++q) {
    J[q] = state.true_part[q] * state.J[q];
    E[q] = state.is_uniform && q > 0 ? E[0] : state.electric_field(q);
    loss[q] = dot(E[q], J[q]);
  }
  for (int q = 0; q < values.n_points(); ++q)
    loss[q] += state.magnetic.sheet_loss(q);
}

} // namespace curlew::physics::magnetic_field
