#include "step_equation.h"

namespace curlew::physics::magnetic_field::h_phi {

StepEquation::StepEquation(const Discretisation &discretisation, const Laws &laws,
                           PortVoltages::Circuit circuit)
    : model(discretisation),
      cells(model.joint, laws, model.context.settings.solver, model.modes.resistors(model.joint)),
      voltages(model, std::move(circuit))
{
}

void StepEquation::set_step(const solvers::EulerStep &step, bddc::SubdomainVectors drives)
{
  cells.set_step(step);
  start = &step.start;
  step_size = step.size;
  voltages.begin_step(step.size);
  load = std::move(drives);
  passive_storage.reset();
}

solvers::Advice StepEquation::advice() const
{
  solvers::Advice advice = cells.advice();
  advice.keeps_constraints = true;
  // A suggestion leaves the circuit, and only a full step is sure to meet it again.
  advice.takes_suggestions =
      voltages.empty() || (advice.trusts_suggestions && !model.media.any_saturates());
  return advice;
}

solvers::Residual StepEquation::residual(const fem::Field &H)
{
  solvers::Residual residual = cells.residual(H);
  linalg::add(residual.load, 1, load);
  voltages.add_load(H, residual.load);
  model.passive.add_product(-1 / step_size, H, *start, residual.load);
  const double series_power = model.modes.add_drops(H, residual.load);

  if (!passive_storage)
    passive_storage = model.passive.square(H) / step_size;
  residual.scale += series_power + field_resolution * *passive_storage;
  // A direction meets the circuit exactly, but may leave this share to outdated responses.
  constexpr double share_of_responses = 0.03;
  if (residual.is_linear && !voltages.empty())
    residual.round_off = std::max(residual.round_off, share_of_responses);
  last_powers = cells.powers();
  last_powers.storage += *passive_storage;
  last_load = residual.defect ? std::optional(residual.load) : std::nullopt;
  return residual;
}

bddc::SubdomainVectors StepEquation::final_load(const fem::Field &H)
{
  return last_load ? *last_load : residual(H).load;
}

std::vector<int> StepEquation::linearise(const fem::Field &H)
{
  std::vector<int> changed = cells.linearise(H);
  if (!voltages.empty() && parallel::any(model.comm(), !changed.empty()))
    voltages.outdate();
  return changed;
}

void StepEquation::find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                                  double forcing, bddc::SubdomainVectors &direction)
{
  // The leakage between two coils is a small difference, which no later iteration would mend.
  constexpr double tolerance_with_ports = 1e-6;
  voltages.find_direction(
      residual.load,
      [&](const bddc::SubdomainVectors &whole, bddc::SubdomainVectors &field, double tolerance) {
        bddc::SubdomainVectors x;
        solve(model.joint.reduce(whole), x, tolerance);
        field = model.joint.expand(x);
      },
      is_linear() && !voltages.empty() ? std::min(forcing, tolerance_with_ports) : forcing,
      direction);
}

solvers::Line StepEquation::line(const fem::Field &H, const fem::Field &direction,
                                 double slope_at_start, MPI_Comm comm)
{
  solvers::Line line = cells.line(H, direction, slope_at_start, comm);
  const double stored = model.passive.square(direction) / step_size;
  line.scale += stored;
  line.slope = [slope_in_cells = std::move(line.slope),
                growth = stored + model.modes.resistive_power(direction)](double s) {
    return slope_in_cells(s) + s * growth;
  };
  voltages.follow(line, direction.free);
  return line;
}

} // namespace curlew::physics::magnetic_field::h_phi
