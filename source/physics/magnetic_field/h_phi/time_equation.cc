#include "magnet_loads.h"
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
  Settling(TimeEquation &equation, double least_step, std::vector<double> currents)
      : Relaxation(equation.on.space, equation.on.laws, equation.on.device.field_data.source,
                   least_step),
        owner(equation), held_currents(std::move(currents))
  {
  }

private:
  void use(const Laws &stand_ins, bool with_source) override
  {
    const driver::Context &context = owner.on.context;
    has_source = with_source;
    newton.reset();
    of_step.emplace(owner.on, stand_ins, [this](circuits::Ports ports) {
      return circuits::changes_for_currents(std::move(ports), held_currents);
    });
    // What is left of the error would stay as a divergence of B.
    newton.emplace(owner.on.space, *of_step,
                   solvers::NewtonOptions{.tolerance = stand_ins.is_linear() ? 1e-4 : 1e-6,
                                          .linear_tolerance = {}},
                   context.settings.solver, timings);
  }

  Powers solve(const solvers::EulerStep &step, bool is_first, fem::Field &H) override
  {
    bddc::SubdomainVectors drives = owner.integrated_load(step, has_source);
    if (is_first)
      linalg::add(drives, 1, owner.steady_load(0, step.size));
    of_step->set_step(step, std::move(drives));
    of_step->active().set_stiffness_limit(greatest_stiffness);
    newton->solve(H);
    return of_step->powers();
  }

  double norm(const fem::Field &H) override { return owner.norm(H); }

  TimeEquation &owner;
  std::vector<double> held_currents;
  bool has_source = false;
  results::Timings timings;
  std::optional<StepEquation> of_step;
  std::optional<solvers::Newton> newton;
};

TimeEquation::TimeEquation(Discretisation &discretisation)
    : on(discretisation), applied(on), lifting(on),
      circuit(on.device.netlist, on.context.settings.time),
      of_step(on, on.laws,
              [this](circuits::Ports ports) {
                return circuit.solve(with_given_drives(std::move(ports)));
              }),
      scaled_currents(on.device, on.space), past(on.space, on.media, on.context.settings.time)
{
}

void TimeEquation::check(double step_size)
{
  const fem::Field zero = on.space.zero_field();
  const solvers::EulerStep step{zero, step_size, step_size};
  of_step.set_step(step, load(step));
  of_step.residual(zero);
  lifting.check(step_size);
  if (on.context.settings.time.initial_field == solvers::InitialField::applied) {
    lifting.check(0);
    slowest_winding();
    circuits::solve_at_rest(on.device.netlist, resistances_at_rest(), true);
  }
}

std::vector<solvers::Drive> TimeEquation::drives()
{
  std::vector<solvers::Drive> all = on.outer_drives();
  std::ranges::move(device::inner_drives(on.device, on.space.mesh()), std::back_inserter(all));
  return all;
}

/// A bound on the L / R of the stranded coils with a voltage. Throws InputError for a coil that has
/// no steady current.
double TimeEquation::slowest_winding() const
{
  double turns_squared_per_ohm = 0;
  for (int c = 0; c < std::ssize(on.device.coils); ++c) {
    const coils::Coil &coil = on.device.coils[c];
    const bool is_stranded = coil.type == coils::Type::stranded;
    if (!coil.voltage ||
        (!is_stranded && (!on.laws.is_superconductor(coil.material) || (*coil.voltage)({}) == 0)))
      continue;
    const double ohms = coil.resistance + (is_stranded ? on.sources.resistance(c) : 0);
    if (ohms == 0)
      refuse(coil.voltage->location(),
             "lies across no resistance, and so has no steady current for Time/Initial field = "
             "applied. Give the coil a Resistance.");
    turns_squared_per_ohm =
        std::max(turns_squared_per_ohm, is_stranded ? coil.turns * coil.turns / ohms : 0);
  }
  return turns_squared_per_ohm * inductance_scale(on.space, on.laws);
}

/// Only the coupled coils take their currents from the circuit at rest, so any other may have any
/// resistance there.
std::vector<double> TimeEquation::resistances_at_rest() const
{
  std::vector<double> all(on.device.coils.size(), 1.0);
  for (const int c : on.modes.coupled_ports())
    if (c < std::ssize(all))
      all[c] = on.device.coils[c].resistance + on.sources.resistance_at_rest(c);
  return all;
}

circuits::Ports TimeEquation::with_given_drives(circuits::Ports ports) const
{
  const std::vector<double> drives = circuit.own_drives();
  for (int c = 0; c < std::ssize(drives); ++c)
    if (on.device.coils[c].has_free_current()) {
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
  on.magnets.set_time(0);
  const std::vector<double> currents = circuit.start_at_rest(resistances_at_rest());
  bool has_voltage = false;
  for (std::size_t c = 0; c < currents.size(); ++c)
    has_voltage = has_voltage || (on.device.coils[c].has_free_current() && currents[c] != 0);
  return at_rest(Settling(*this, 20 * slowest_winding(), currents)
                     .settle(lifting.moved(on.space.zero_field(), std::nullopt, 0), has_voltage));
}

fem::Field TimeEquation::at_rest(fem::Field H)
{
  View view(on.space, on.laws, H);
  past.start_at_rest(H, flux_density_of(view));
  return H;
}

std::optional<fem::Field> TimeEquation::permanent_state()
{
  if (!on.device.has_magnets())
    return std::nullopt;
  on.magnets.set_time(0);
  return at_rest(field_of_magnets(on));
}

// Each step keeps the divergence of B, and its flux through the flux-parallel faces. In a very
// short one from no field, the residual on the potentials is what they are off by.
void TimeEquation::require_resumable(const fem::Field &H, double at)
{
  lifting.require_no_stray_current(H, at);
  if (!on.device.field_data.source.is_zero())
    return;
  constexpr double instant = 1e-20, largest_defect = 1e-3;
  const fem::Field zero = on.space.zero_field();
  on.magnets.set_time(at);
  bddc::SubdomainVectors drives = steady_load(at, instant);
  double scale = linalg::dot(on.comm(), drives, drives);
  of_step.set_step({zero, at, instant, {{&zero, at}}}, std::move(drives));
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
bddc::SubdomainVectors TimeEquation::steady_load(double at, double size)
{
  bddc::SubdomainVectors sum = applied.without_induction(at);
  linalg::add(sum, -1, remanence_load(on));
  linalg::scale(sum, 1 / size);
  return sum;
}

bddc::SubdomainVectors TimeEquation::integrated_load(const solvers::EulerStep &step,
                                                     bool with_source)
{
  bddc::SubdomainVectors sum = with_source && !on.device.field_data.source.is_zero()
                                   ? load_of(on.space, step.drive(on.device.field_data.source))
                                   : on.space.zero_vectors();
  circuit.begin_step(step);
  on.modes.add_voltages(circuit.own_drives(), sum);
  return sum;
}

bddc::SubdomainVectors TimeEquation::load(const solvers::EulerStep &step)
{
  bddc::SubdomainVectors sum = integrated_load(step, true);
  for (const solvers::EulerStep::Level &level : step.levels)
    applied.add_change(level.weight / step.size, start_of_step(level.time), step.end_time, sum);
  add_moving_magnets(on, step, sum);
  return sum;
}

std::optional<double> TimeEquation::start_of_step(double at) const
{
  if (at == 0 && on.context.settings.time.initial_field == solvers::InitialField::zero)
    return std::nullopt;
  return at;
}

fem::Field TimeEquation::begin_step(const solvers::EulerStep &step)
{
  const solvers::EulerStep::Level &latest = step.levels.front();
  time = step.end_time;
  on.magnets.set_time(time);
  of_step.set_step(step, load(step));
  fem::Field H = lifting.moved(*latest.solution, start_of_step(latest.time), time);
  past.begin_step(step, H);
  return H;
}

void TimeEquation::solve_step(solvers::Newton &newton, fem::Field &H,
                              const std::function<void()> &pause)
{
  if (!of_step.is_linear()) {
    std::optional<Unscreened> unscreened; // only the first step needs it
    of_step.ports().meet_circuit(
        H, [&](const bddc::SubdomainVectors &flux, bddc::SubdomainVectors &field, double) {
          if (!unscreened)
            unscreened.emplace(on);
          field = on.joint.expand(unscreened->completion(on.space.zero_field(), flux));
        });
  }
  of_step.active().solve(newton, H, pause);

  const auto scope = on.context.timings.measure(results::Phase::output);
  const std::vector<double> given = coils::drive_values(on.device.coils, time);
  const bool has_given_modes = !on.modes.given_modes().empty();
  const std::vector<double> voltages = on.modes.voltages(
      given, has_given_modes ? lifting.voltages(of_step.final_load(H)) : std::vector<double>());
  circuits::Ports ports = with_given_drives(of_step.ports().at(H));
  for (std::size_t c = 0; c < given.size(); ++c)
    if (!on.device.coils[c].has_free_current())
      ports.voltages[c] = voltages[c];
  circuit.conclude(ports);

  View view(on.space, on.laws, H);
  past.finish_step(H, flux_density_of(view));
}

double TimeEquation::norm(const fem::Field &H)
{
  return std::sqrt(on.passive.square(H) + of_step.active().magnetic_square(H));
}

bool TimeEquation::is_fed_by_boundary_alone() const
{
  return on.device.coils.empty() && on.magnets.empty() && !on.device.has_impressed_current() &&
         !applied.has_passed();
}

} // namespace curlew::physics::magnetic_field::h_phi
