#include "view.h"

#include <algorithm>

namespace curlew::physics::magnetic_field {

namespace {

/// Whether the curl of H is no more than the round-off of a field without one.
bool is_free_of_current(const fem::CellValues &values, const CellState &state)
{
  const double least = 1e-10 / values.geometry().edge_lengths()[0];
  for (int q = 0; q < values.n_points(); ++q)
    if (dot(state.J[q], state.J[q]) > least * least * dot(state.H[q], state.H[q]))
      return false;
  return true;
}

} // namespace

View::View(const fem::Space &space, const Laws &the_laws, const fem::Field &solution,
           const StepEquation *solved)
    : field(solution), equation(solved), state(space, the_laws), true_laws(the_laws)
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
  // In the air, the noise of the curl would be a third of a compressed field file.
  if (true_laws.is_passive(state.material) && is_free_of_current(values, state))
    std::ranges::fill(state.J, Vector3{});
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
