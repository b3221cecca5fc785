#include "fields.h"
#include "physics/common/efforts.h"
#include "static_report.h"

namespace curlew::physics::observables {

StaticReport::StaticReport(const device::Model &the_model, const fem::Space &the_space,
                           const driver::Context &run)
    : model(the_model), space(the_space), context(run)
{
  solution.results.summary = driver::summarise_sizes(space, context.settings);
  entry = {{"energy", nullptr}, {"newton_iterations", 0}};
}

void StaticReport::run_newton(solvers::Newton &newton, fem::Field &u, solvers::NewtonEffort effort)
{
  const auto record = [&] {
    effort += newton.take_effort();
    entry["newton_iterations"] = effort.iterations;
    record_newton(newton, effort, solution.results.summary);
  };
  try {
    newton.solve(u);
  } catch (const ConvergenceError &) {
    record();
    throw;
  }
  record();
}

void StaticReport::measure(Meter &meter, const Views &views, const SteadyCoils &coils)
{
  add_results(entry, model, meter.measure(views), coils);
  meter.warn_of_doubtful_laws(context.log);
  log_results(entry, context);
  solution.row = row_of(entry);
}

driver::Solution StaticReport::finish(fem::Field field, double work, ViewMaker views) &&
{
  solution.results.summary.entries["work"] = work;
  solution.results.summary.entries["magnetic"] = std::move(entry);
  solution.field = std::move(field);
  solution.quantities = real_fields(
      space, {Shown::B, Shown::H, Shown::J, Shown::relative_permeability}, std::move(views));
  return std::move(solution);
}

} // namespace curlew::physics::observables
