#include "equation.h"
#include "magnets.h"
#include "physics/eddy_h/equation.h"
#include "physics/eddy_h/relaxation.h"
#include "physics/eddy_h/survey.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::h_phi {

class Equation::Settling : public eddy_h::Relaxation {
public:
  Settling(Equation &equation, double least_step)
      : Relaxation(equation.on.space, equation.on.media, equation.on.settings.source, least_step),
        owner(equation)
  {
  }

private:
  void use(const eddy_h::Media &stand_ins, bool with_source) override
  {
    const driver::Context &context = owner.on.context;
    has_source = with_source;
    newton.reset();
    of_step.emplace(owner.on, stand_ins);
    // What is left of the error would stay as a divergence of B.
    newton.emplace(owner.on.space, *of_step,
                   solvers::NewtonOptions{.tolerance = stand_ins.is_linear() ? 1e-4 : 1e-6,
                                          .linear_tolerance = {},
                                          .linear_tolerance_location = {}},
                   context.settings.solver, timings);
  }

  eddy_h::Powers solve(const solvers::EulerStep &step, bool is_first, fem::Field &H) override
  {
    bddc::SubdomainVectors drives = owner.integrated_load(step, has_source);
    if (is_first)
      linalg::add(drives, 1, owner.steady_load(0, step.size));
    of_step->set_step(step, std::move(drives));
    of_step->active().set_stiffness_limit(eddy_h::greatest_stiffness);
    newton->solve(H);
    return of_step->powers();
  }

  double norm(const fem::Field &H) override { return owner.norm(H); }

  Equation &owner;
  bool has_source = false;
  results::Timings timings;
  std::optional<StepEquation> of_step;
  std::optional<solvers::Newton> newton;
};

Equation::Equation(Discretisation &discretisation)
    : on(discretisation), applied(on), lifting(on), of_step(on, on.media), values(on.space),
      with_voltage(on.device, on.space)
{
}

void Equation::check(double step_size)
{
  const fem::Field zero = on.space.zero_field();
  const solvers::EulerStep step{zero, step_size, step_size};
  of_step.set_step(step, load(step));
  of_step.residual(zero);
  lifting.check(step_size);
  if (on.context.settings.time.initial_field == solvers::InitialField::applied) {
    lifting.check(0);
    slowest_winding();
  }
}

std::vector<solvers::Drive> Equation::drives()
{
  std::vector<solvers::Drive> all = eddy_h::drives_of(on.space, on.settings);
  std::ranges::move(induction::drives_of(on.device, on.space.mesh()), std::back_inserter(all));
  return all;
}

/// A bound on the L / R of the stranded coils with a voltage. Throws InputError for a coil that has
/// no steady current.
double Equation::slowest_winding() const
{
  double turns_squared_per_ohm = 0;
  for (int c = 0; c < std::ssize(on.device.coils); ++c) {
    const coils::Coil &coil = on.device.coils[c];
    const bool is_stranded = coil.type == coils::Type::stranded;
    if (!coil.voltage ||
        (!is_stranded && (!on.media.is_superconductor(coil.material) || (*coil.voltage)({}) == 0)))
      continue;
    const double ohms = coil.resistance + (is_stranded ? on.sources.resistance(c) : 0);
    if (ohms == 0)
      refuse(coil.voltage->location(),
             "lies across no resistance, and so has no steady current for Time/Initial field = "
             "applied. Give the coil a Resistance.");
    turns_squared_per_ohm =
        std::max(turns_squared_per_ohm, is_stranded ? coil.turns * coil.turns / ohms : 0);
  }
  return turns_squared_per_ohm * inductance_scale(on.space, on.media);
}

fem::Field Equation::steady_state()
{
  time = 0;
  const bool has_voltage = std::ranges::any_of(on.device.coils, [](const coils::Coil &coil) {
    return coil.voltage && (*coil.voltage)({}) != 0;
  });
  return Settling(*this, 20 * slowest_winding())
      .settle(lifting.moved(on.space.zero_field(), std::nullopt, 0), has_voltage);
}

std::optional<fem::Field> Equation::permanent_state()
{
  if (!induction::has_magnets(on.device))
    return std::nullopt;
  return field_of_magnets(on);
}

// Each step keeps the divergence of B, and its flux through the flux-parallel faces. In a very
// short one from no field, the residual on the potentials is what they are off by.
void Equation::require_resumable(const fem::Field &H, double at)
{
  lifting.require_no_stray_current(H, at);
  if (!on.settings.source.is_zero())
    return;
  constexpr double instant = 1e-20, largest_defect = 1e-3;
  const fem::Field zero = on.space.zero_field();
  bddc::SubdomainVectors drives = steady_load(at, instant);
  double scale = linalg::dot(on.comm(), drives, drives);
  of_step.set_step({zero, at, instant}, std::move(drives));
  const bddc::SubdomainVectors rest = of_step.residual(H).load;
  scale += linalg::dot(on.comm(), rest, rest);

  bddc::SubdomainVectors defect = on.joint.reduce(rest);
  on.joint.keep_nodes(defect);
  if (on.joint.norm(std::move(defect)) > largest_defect * std::sqrt(scale))
    throw InputError(
        "the checkpoint's flux does not fit the new permeabilities, magnets, boundaries or applied "
        "field, and Formulation = h-phi would keep that error.\nLet the drives go on from their "
        "values at the checkpoint, and keep the rest; or start again with --overwrite.");
}

/// What the magnets and the applied field give to a step from no field, whose currents are of no
/// interest.
bddc::SubdomainVectors Equation::steady_load(double at, double size)
{
  bddc::SubdomainVectors sum = applied.without_induction(at);
  linalg::add(sum, -1, remanence_load(on));
  linalg::scale(sum, 1 / size);
  return sum;
}

bddc::SubdomainVectors Equation::integrated_load(const solvers::EulerStep &step,
                                                 bool with_source) const
{
  bddc::SubdomainVectors sum = with_source && !on.settings.source.is_zero()
                                   ? load_of(on.space, step.drive(on.settings.source))
                                   : on.space.zero_vectors();
  on.circuits.add_voltages(induction::drives_in_step(on.device, step), sum);
  return sum;
}

bddc::SubdomainVectors Equation::load(const solvers::EulerStep &step)
{
  bddc::SubdomainVectors sum = integrated_load(step, true);
  for (const solvers::EulerStep::Level &level : step.levels)
    applied.add_change(level.weight / step.size, start_of_step(level.time), step.end_time, sum);
  return sum;
}

std::optional<double> Equation::start_of_step(double at) const
{
  if (at == 0 && on.context.settings.time.initial_field == solvers::InitialField::zero)
    return std::nullopt;
  return at;
}

fem::Field Equation::begin_step(const solvers::EulerStep &step)
{
  const solvers::EulerStep::Level &last = step.levels.front();
  time = step.end_time;
  of_step.set_step(step, load(step));
  return lifting.moved(*last.solution, start_of_step(last.time), time);
}

void Equation::solve_step(solvers::Newton &newton, fem::Field &H,
                          const std::function<void()> &pause)
{
  of_step.active().solve(newton, H, pause);

  const auto scope = on.context.timings.measure(results::Phase::output);
  const std::vector<double> given = coils::drive_values(on.device.coils, time);
  const bool has_given_modes = !on.circuits.given_modes().empty();
  last_voltages = on.circuits.voltages(
      given, has_given_modes ? lifting.voltages(of_step.residual(H).load) : std::vector<double>());
  last_currents = on.circuits.currents(H);
  for (std::size_t c = 0; c < given.size(); ++c)
    if (!on.device.coils[c].voltage)
      last_currents[c] = given[c];
}

double Equation::norm(const fem::Field &H)
{
  return std::sqrt(on.passive.square(H) +
                   std::pow(magnetic_norm(on.space, on.media, values, H), 2));
}

bool Equation::is_fed_by_boundary_alone() const
{
  return on.device.coils.empty() && !on.sources.has_impressed_density() && !applied.has_passed();
}

} // namespace curlew::physics::h_phi
