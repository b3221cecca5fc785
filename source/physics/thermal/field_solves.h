#pragma once

#include "coupling.h"
#include "simulations.h"

#include <curlew/driver/timeless.h>

namespace curlew::physics::thermal {

/// The simulations of a field without time, one after the other. Each is made anew for the
/// conditions that the laws then see, so that no formulation need know what it may keep. Only the
/// first describes itself in the log. All functions are collective.
template <typename Kind>
class FieldSolves {
public:
  /// The coupling must outlive this.
  FieldSolves(const Coupling &the_coupling, const driver::Context &run, Formulate maker)
      : coupling(the_coupling), context(run), formulate(std::move(maker)), setup_log(silent_log()),
        simulation(formulate(coupling.device, context)), revision(coupling.state->revision()),
        space(simulation->space())
  {
  }

  /// The simulation that was last made.
  Kind &last() const { return dynamic_cast<Kind &>(*simulation); }

  /// Gives a simulation for the present conditions, which is prepared but not yet solved.
  Kind &renew()
  {
    solve_log = silent_log();
    if (std::exchange(is_used, true) || revision != coupling.state->revision()) {
      simulation.reset();
      setup_log = silent_log();
      simulation = formulate(coupling.device, context_with(*setup_log));
    }
    last().prepare(quiet());
    return last();
  }

  /// The context in which to solve it. Its log shows nothing, but keeps the warnings.
  driver::Context quiet() const { return context_with(*solve_log); }

  /// Gives the warnings of the last solve to another log.
  void repeat_warnings(results::Log &log) const
  {
    for (const std::string &warning :
         solve_log ? solve_log->warnings() : std::vector<std::string>())
      log.warning(warning);
  }

private:
  std::unique_ptr<results::Log> silent_log() const
  {
    return std::make_unique<results::Log>(coupling.body.mesh.comm, results::Log::Screen::off);
  }

  driver::Context context_with(results::Log &log) const
  {
    return {context.settings, log, context.timings};
  }

  const Coupling &coupling;
  const driver::Context context;
  const Formulate formulate;
  std::unique_ptr<results::Log> setup_log, solve_log;
  std::unique_ptr<driver::Simulation> simulation;
  std::uint64_t revision; ///< of the state, when the first simulation was made
  bool is_used = false;

public:
  const fem::Space space; ///< a copy of the simulations' space, which outlives them
};

} // namespace curlew::physics::thermal
