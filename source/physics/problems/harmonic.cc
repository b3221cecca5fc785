#include "frequencies.h"
#include "physics/common/linear_solve.h"
#include "physics/magnetic_field/simulations.h"
#include "physics/vector_potential/simulations.h"
#include "timeless_problem.h"

#include <curlew/input/text.h>

namespace curlew::physics::problems {
namespace {

/// A device in frequency. Its phasors are peak values, and multiply exp(+i w t).
struct Harmonic : TimelessProblem {
  Harmonic(const input::Document &document, const driver::Settings &settings)
      : TimelessProblem(document, settings, device::Regime::harmonic)
  {
  }

  void declare(input::Schema &schema, const driver::Settings &settings) override
  {
    schema.add({}, {{"Frequencies", list_of(frequencies),
                     "In Hz: a list such as 50, 200, or a range in equal ratios such as 10 to 1e4 "
                     "samples 13, or both."}});
    TimelessProblem::declare(schema, settings);
  }

  void complete(const driver::Settings &settings) override
  {
    TimelessProblem::complete(settings);
    if (frequencies.values.empty())
      refuse(frequencies.location, "is missing. A harmonic problem needs at least one, in Hz.");
    if (is_followed_in_time(settings))
      check_heating(settings.time);
    const solvers::LinearOptions &solver = settings.solver;
    if (solver.method == solvers::Method::direct &&
        solver.factorization.value_or("umfpack") != "umfpack")
      refuse(solver.factorization_location,
             "names a solver for real matrices. Leave it at auto: UMFPACK factors a complex one.");
  }

  bool is_followed_in_time(const driver::Settings &settings) const override
  {
    return settings.time.end > 0 && thermal::has_heat(device.materials);
  }

  void check_heating(const solvers::TimeOptions &time) const
  {
    if (frequencies.values.size() > 1)
      refuse(frequencies.location, "has several values, but the temperature is followed in time "
                                   "under one. Keep one, or remove Time/End.");
    if (time.period || time.initial_field != solvers::InitialField::zero)
      refuse(time.end_location,
             "follows only the temperature in time, and the field is a phasor throughout. Remove "
             "Time/Period and Time/Initial field, or set Problem = transient.");
  }

  int order_in_time(const mesh::Mesh &, const driver::Context &) const override { return 2; }

  std::unique_ptr<driver::Simulation> couple(Formulation chosen, const device::Device &solved,
                                             const mesh::Mesh &mesh,
                                             const driver::Context &context) const override
  {
    if (!is_followed_in_time(context.settings))
      return TimelessProblem::couple(chosen, solved, mesh, context);
    thermal::warn_of_missing_conductivities(solved.materials, context.log);
    return thermal::harmonic_heating(heat, solved, frequencies.values.front(), mesh, context,
                                     maker(chosen, mesh));
  }

  // Subdomains that follow a conductor are far from compact, and a complex iteration costs more
  // than a real one. So every object is examined, and with a lower threshold than usual.
  void advise(solvers::LinearOptions &solver) const override
  {
    constexpr double threshold = 4;
    examine_all_objects(solver, threshold);
  }

  void fit_mesh(mesh::Mesh &mesh, const driver::Context &context) const override
  {
    fitting::fit_mesh(device, {frequencies.values}, mesh, context);
  }

  std::unique_ptr<driver::Simulation> formulate(Formulation chosen, const device::Device &solved,
                                                const mesh::Mesh &mesh,
                                                const driver::Context &context) const override
  {
    if (chosen == Formulation::h_phi)
      return magnetic_field::h_phi::harmonic_simulation(solved, frequencies.values, guess, mesh,
                                                        context);
    return vector_potential::harmonic_simulation(solved, frequencies.values, guess, mesh, context);
  }

  Frequencies frequencies;

  /// Each order, potential and temperature starts from the saturation of the last.
  std::shared_ptr<observables::OperatingPoints> guess =
      std::make_shared<observables::OperatingPoints>();
};

} // namespace

driver::Kind harmonic()
{
  static const driver::Kind with_heating{.name = "harmonic heating",
                                         .equation = {},
                                         .has_time = true,
                                         .is_complex = true,
                                         .make = driver::make_problem<Harmonic>};
  return {.name = "harmonic",
          .equation = "curl(nu curl A) + i w sigma A = J in SI units",
          .is_complex = true,
          .has_uncertainty = true,
          .make = driver::make_problem<Harmonic>,
          .transient_kind = &with_heating};
}

} // namespace curlew::physics::problems
