#include "magnets.h"
#include "physics/magnetic_field/relaxation.h"
#include "physics/magnetic_field/survey.h"
#include "physics/magnetic_field/view.h"
#include "time_equation.h"
#include "unscreened.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>

namespace curlew::physics::magnetic_field::h_phi {

class TimeEquation::Settling : public Relaxation {
public:
  /// The currents are those that the circuit has at rest.
  Settling(TimeEquation &its_owner, double least_step, std::vector<double> currents)
      : Relaxation(its_owner.model.space, its_owner.model.laws,
                   its_owner.model.device.field_data.source, least_step),
        owner(its_owner), held_currents(std::move(currents))
  {
  }

private:
  void use(const Laws &stand_ins, bool with_source) override
  {
    const driver::Context &context = owner.model.context;
    has_source = with_source;
    newton.reset();
    equation.emplace(owner.model, stand_ins, [this](circuits::Ports ports) {
      return circuits::changes_for_currents(std::move(ports), held_currents);
    });
    // What is left of the error would stay as a divergence of B.
    newton.emplace(owner.model.space, *equation,
                   solvers::NewtonOptions{.tolerance = stand_ins.is_linear() ? 1e-4 : 1e-6,
                                          .linear_tolerance = {}},
                   context.settings.solver, timings);
  }

  Powers solve(const solvers::EulerStep &step, bool is_first, fem::Field &H) override
  {
    bddc::SubdomainVectors drives = owner.integrated_load(step, has_source);
    if (is_first)
      linalg::add(drives, 1, owner.steady_load(0, step.size));
    equation->set_step(step, std::move(drives));
    equation->active().set_stiffness_limit(greatest_stiffness);
    newton->solve(H);
    return equation->powers();
  }

  double norm(const fem::Field &H) override { return owner.norm(H); }

  TimeEquation &owner;
  std::vector<double> held_currents;
  bool has_source = false;
  results::Timings timings;
  std::optional<StepEquation> equation;
  std::optional<solvers::Newton> newton;
};

TimeEquation::TimeEquation(Discretisation &discretisation)
    : model(discretisation), applied(model), lifting(model),
      circuit(model.device.netlist, model.context.settings.time),
      equation(model, model.laws,
               [this](circuits::Ports ports) {
                 return circuit.solve(with_given_drives(std::move(ports)));
               }),
      scaled_currents(model.device, model.space),
      past(model.space, model.media, model.context.settings.time)
{
}

void TimeEquation::check(double step_size)
{
  const fem::Field zero = model.space.zero_field();
  const solvers::EulerStep step{zero, step_size, step_size};
  equation.set_step(step, load(step));
  equation.residual(zero);
  lifting.check(step_size);
  if (model.context.settings.time.initial_field == solvers::InitialField::applied) {
    lifting.check(0);
    longest_time_constant();
    circuits::solve_at_rest(model.device.netlist, resistances_at_rest(), true);
  }
}

std::vector<solvers::Drive> TimeEquation::drives()
{
  std::vector<solvers::Drive> all = model.outer_drives();
  std::ranges::move(device::inner_drives(model.device, model.space.mesh()),
                    std::back_inserter(all));
  return all;
}

/// A bound on the L / R of the stranded coils with a voltage. Throws InputError for a coil that has
/// no steady current.
double TimeEquation::longest_time_constant() const
{
  double turns_squared_per_ohm = 0;
  for (int c = 0; c < std::ssize(model.device.coils); ++c) {
    const coils::Coil &coil = model.device.coils[c];
    const bool is_stranded = coil.type == coils::Type::stranded;
    if (!coil.voltage || (!is_stranded && (!model.laws.is_superconductor(coil.material) ||
                                           (*coil.voltage)({}) == 0)))
      continue;
    const double ohms = coil.resistance + (is_stranded ? model.sources.resistance(c) : 0);
    if (ohms == 0)
      refuse(coil.voltage->location(),
             "lies across no resistance, and so has no steady current for Time/Initial field = "
             "applied. Give the coil a Resistance.");
    turns_squared_per_ohm =
        std::max(turns_squared_per_ohm, is_stranded ? coil.turns * coil.turns / ohms : 0);
  }
  return turns_squared_per_ohm * inductance_scale(model.space, model.laws);
}

/// Only the coupled coils take their currents from the circuit at rest, so any other may have any
/// resistance there.
std::vector<double> TimeEquation::resistances_at_rest() const
{
  std::vector<double> all(model.device.coils.size(), 1.0);
  for (const int c : model.modes.coupled_ports())
    if (c < std::ssize(all))
      all[c] = model.device.coils[c].resistance + model.sources.resistance_at_rest(c);
  return all;
}

circuits::Ports TimeEquation::with_given_drives(circuits::Ports ports) const
{
  const std::vector<double> drives = circuit.own_drives();
  for (int c = 0; c < std::ssize(drives); ++c)
    if (model.device.coils[c].has_free_current()) {
      ports.voltages[c] += drives[c];
      ports.voltage_slopes[c][c] = 1;
    } else {
      ports.currents[c] = drives[c];
      ports.current_slopes[c][c] = 1;
    }
  return ports;
}

fem::Field TimeEquation::steady_state()
{
  time = 0;
  model.magnets.set_time(0);
  const std::vector<double> currents = circuit.start_at_rest(resistances_at_rest());
  bool has_voltage = false;
  for (std::size_t c = 0; c < currents.size(); ++c)
    has_voltage = has_voltage || (model.device.coils[c].has_free_current() && currents[c] != 0);
  constexpr double time_constants_per_step = 20;
  return start_memory_at(
      Settling(*this, time_constants_per_step * longest_time_constant(), currents)
          .settle(lifting.moved(model.space.zero_field(), std::nullopt, 0), has_voltage));
}

fem::Field TimeEquation::start_memory_at(fem::Field H)
{
  View view(model.space, model.laws, H);
  past.start_at_rest(H, flux_density_of(view));
  return H;
}

std::optional<fem::Field> TimeEquation::permanent_state()
{
  if (!model.device.has_magnets())
    return std::nullopt;
  model.magnets.set_time(0);
  return start_memory_at(field_of_magnets(model));
}

// Each step keeps the divergence of B, and its flux through the flux-parallel faces. So the field
// must already fit the new physics. A very short step from no field tests that, since its residual
// on the potentials is the misfit.
void TimeEquation::require_resumable(const fem::Field &H, double at)
{
  lifting.require_no_stray_current(H, at);
  if (!model.device.field_data.source.is_zero())
    return;
  constexpr double instant = 1e-20, largest_defect = 1e-3;
  const fem::Field zero = model.space.zero_field();
  model.magnets.set_time(at);
  bddc::SubdomainVectors drives = steady_load(at, instant);
  double scale = linalg::dot(model.comm(), drives, drives);
  equation.set_step({zero, at, instant, {{&zero, at}}}, std::move(drives));
  const bddc::SubdomainVectors rest = equation.residual(H).load;
  scale += linalg::dot(model.comm(), rest, rest);

  bddc::SubdomainVectors defect = model.joint.reduce(rest);
  model.joint.keep_nodes(defect);
  if (model.joint.norm(std::move(defect)) > largest_defect * std::sqrt(scale))
    throw InputError(
        "the checkpoint's flux does not fit the new permeabilities, magnets, boundaries or applied "
        "field, and Formulation = h-phi would keep that error.\nLet the drives go on from their "
        "values at the checkpoint, and keep the rest; or start again with --overwrite.");
}

/// The load that the magnets and the applied field give to a step from no field. It leaves out what
/// they would induce.
bddc::SubdomainVectors TimeEquation::steady_load(double at, double size)
{
  bddc::SubdomainVectors sum = applied.without_induction(at);
  linalg::add(sum, -1, remanence_load(model));
  linalg::scale(sum, 1 / size);
  return sum;
}

bddc::SubdomainVectors TimeEquation::integrated_load(const solvers::EulerStep &step,
                                                     bool with_source)
{
  bddc::SubdomainVectors sum =
      with_source && !model.device.field_data.source.is_zero()
          ? load_of(model.space, step.drive(model.device.field_data.source))
          : model.space.zero_vectors();
  circuit.begin_step(step);
  model.modes.add_voltages(circuit.own_drives(), sum);
  return sum;
}

bddc::SubdomainVectors TimeEquation::load(const solvers::EulerStep &step)
{
  bddc::SubdomainVectors sum = integrated_load(step, true);
  for (const solvers::EulerStep::Level &level : step.levels)
    applied.add_change(level.weight / step.size, start_of_step(level.time), step.end_time, sum);
  add_moving_magnets(model, step, sum);
  return sum;
}

std::optional<double> TimeEquation::start_of_step(double at) const
{
  if (at == 0 && model.context.settings.time.initial_field == solvers::InitialField::zero)
    return std::nullopt;
  return at;
}

fem::Field TimeEquation::begin_step(const solvers::EulerStep &step)
{
  const solvers::EulerStep::Level &latest = step.levels.front();
  time = step.end_time;
  model.magnets.set_time(time);
  equation.set_step(step, load(step));
  fem::Field H = lifting.moved(*latest.solution, start_of_step(latest.time), time);
  past.begin_step(step, H);
  return H;
}

void TimeEquation::solve_step(solvers::Newton &newton, fem::Field &H,
                              const std::function<void()> &pause)
{
  if (!equation.is_linear()) {
    std::optional<Unscreened> unscreened; // Only the first step needs it.
    equation.ports().meet_circuit(
        H, [&](const bddc::SubdomainVectors &flux, bddc::SubdomainVectors &field, double) {
          if (!unscreened)
            unscreened.emplace(model);
          field = model.joint.expand(unscreened->completion(model.space.zero_field(), flux));
        });
  }
  equation.active().solve(newton, H, pause);

  const auto scope = model.context.timings.measure(results::Phase::output);
  const std::vector<double> given = coils::drive_values(model.device.coils, time);
  const bool has_given_modes = !model.modes.given_modes().empty();
  const std::vector<double> voltages = model.modes.voltages(
      given, has_given_modes ? lifting.voltages(equation.final_load(H)) : std::vector<double>());
  circuits::Ports ports = with_given_drives(equation.ports().at(H));
  for (std::size_t c = 0; c < given.size(); ++c)
    if (!model.device.coils[c].has_free_current())
      ports.voltages[c] = voltages[c];
  circuit.conclude(ports);

  View view(model.space, model.laws, H);
  past.finish_step(H, flux_density_of(view));
}

double TimeEquation::norm(const fem::Field &H)
{
  return std::sqrt(model.passive.square(H) + equation.active().magnetic_square(H));
}

bool TimeEquation::is_fed_by_boundary_alone() const
{
  return model.device.coils.empty() && model.magnets.empty() &&
         !model.device.has_impressed_current() && !applied.has_passed();
}

} // namespace curlew::physics::magnetic_field::h_phi
