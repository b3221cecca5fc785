#include "boundary_extension.h"
#include "physics/magnetic_field/lifting.h"
#include "physics/magnetic_field/survey.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

/// The penalty, in units of mu times the domain's size. A solve leaves a misfit of up to some
/// hundred times its inverse.
constexpr double relative_penalty = 1e7;

/// The share of the data that may be missed. It allows for the quadrature, and for formulas with
/// few digits.
constexpr double largest_misfit = 1e-3;

} // namespace

BoundaryExtension::Penalised::Penalised(const Domain &domain)
    : free(domain.space.mesh(), domain.space.basis(), {})
{
  const driver::Settings &settings = domain.context.settings;
  const ResistiveStandIns stand_ins(domain.space, domain.laws, settings.time);
  penalty = relative_penalty * inductance_scale(domain.space, domain.laws);

  const fem::Field zero = free.zero_field();
  CellState state(free, stand_ins.laws);
  const auto coefficients = [&](const fem::CellValues &values, fem::CellCoefficients &samples) {
    state.evaluate(values, zero);
    state.limit_resistivity(values, stand_ins.step_size, usual_stiffness);
    samples.beta = state.permeability;
    for (const Conduction &law : state.conduction)
      samples.alpha.push_back(stand_ins.step_size * law.ohmic_resistivity);
    fem::merge_if_equal(samples.alpha);
    fem::merge_if_equal(samples.beta);
  };
  const auto penalise = [&](const fem::CellValues &values, linalg::MatrixView matrix) {
    for (int i = 0; i < matrix.rows; ++i)
      matrix(i, i) += domain.space.cell_dofs(values.cell())[i] < 0 ? penalty : 0;
  };
  solvers::LinearOptions options = auxiliary_options(settings.solver);
  // The cells' coefficients do not show the penalty, so BDDC must find it by its eigenproblems.
  options.bddc.adaptive_threshold = 6;
  problem.emplace(free, domain.insulating_cells(), options, coefficients, penalise);
}

fem::Field BoundaryExtension::solve(const bddc::SubdomainVectors &fixed)
{
  if (!penalised)
    penalised = std::make_unique<Penalised>(model);
  const fem::Space &free = penalised->free;
  fem::Field field{model.space.zero_vectors(), fixed}, whole = free.zero_field();
  std::vector<double> coefficients;
  bddc::SubdomainVectors load = free.zero_vectors();
  for (const int cell : model.space.cells()) {
    model.space.gather(field, cell, coefficients);
    free.add(load, cell, coefficients);
  }
  linalg::scale(load, penalised->penalty);

  LinearProblem &problem = *penalised->problem;
  whole.free = problem.space().expand(problem.solve(load, "the field that the boundary imposes"));
  for (const int cell : model.space.cells()) {
    free.gather(whole, cell, coefficients);
    model.space.scatter(field, cell, coefficients);
  }
  return field;
}

// The second solve aims beyond the data by the misfit that the first has left. That squares the
// relative misfit.
fem::Field BoundaryExtension::solve_twice(const bddc::SubdomainVectors &fixed)
{
  bddc::SubdomainVectors beyond = solve(fixed).fixed;
  linalg::scale(beyond, -1);
  linalg::add(beyond, 2, fixed);
  return solve(beyond);
}

void BoundaryExtension::require_fit(const bddc::SubdomainVectors &reached,
                                    const bddc::SubdomainVectors &wanted) const
{
  std::array<double, 2> squares{}; // of the misfit in the insulators, and of all data
  for (const int cell : model.space.cells()) {
    const int s = model.space.subdomain_of(cell);
    const bool insulates = !model.laws.has_eddy_currents(model.space.mesh().materials[cell]);
    for (const int dof : model.space.cell_dofs(cell))
      if (dof < 0) {
        squares[0] += insulates ? std::pow(reached[s][-1 - dof] - wanted[s][-1 - dof], 2) : 0;
        squares[1] += std::pow(wanted[s][-1 - dof], 2);
      }
  }
  parallel::reduce<double>(model.comm(), squares, MPI_SUM);
  if (squares[0] > largest_misfit * largest_misfit * squares[1])
    refuse(model.device.imposed_field().location(),
           fmt::format(
               "has a curl on the boundary, or encloses a current that no conductor can carry: "
               "{} of it would need a current in an insulator.\nGive a field that has no curl "
               "there, drive the current by a coil, or let the air conduct under Formulation = h.",
               results::per_cent(std::sqrt(squares[0] / squares[1]))));
}

fem::Field BoundaryExtension::extend(const bddc::SubdomainVectors &fixed)
{
  fem::Field field = model.space.zero_field();
  shapes.add_to(field, model.comm(), fixed, std::bind_front(&BoundaryExtension::solve_twice, this));
  if (!shapes.has_many_shapes())
    penalised.reset();
  require_fit(field.fixed, fixed);
  field.fixed = fixed;
  return field;
}

} // namespace curlew::physics::magnetic_field::h_phi
