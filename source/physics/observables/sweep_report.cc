#include "fields.h"
#include "sweep_report.h"

#include <utility>

namespace curlew::physics::observables {

SweepReport::SweepReport(const device::Model &the_model, const fem::Space &the_space,
                         std::vector<double> all)
    : model(the_model), space(the_space), frequencies(std::move(all)), meter(model, space)
{
}

driver::Sweep::Plan SweepReport::plan() const
{
  return {.parameter = "frequency", .table = "frequencies", .values = frequencies};
}

void SweepReport::begin(double its_frequency, results::Summary &summary)
{
  frequency = its_frequency;
  effort.begin(frequency);
  has_described_solver = summary.entries.contains("harmonic");
  if (!has_described_solver)
    summary.entries["harmonic"] = results::Json::array();
}

void SweepReport::describe(const solvers::LinearSolver &solver, results::Log &log)
{
  if (!std::exchange(has_described_solver, true))
    log.info("{}", solver.describe());
}

void SweepReport::record(const linalg::Convergence &result, std::string_view cure,
                         const driver::Context &context, results::Summary &summary)
{
  effort.record(result, cure, context, summary);
}

driver::Sweep::Stage SweepReport::conclude(const fem::Field &real_part, ViewMaker views,
                                           const CoilPhasors &coils, const driver::Context &context,
                                           results::Summary &summary)
{
  results::Json entry = effort.conclude(context.log);
  const auto scope = context.timings.measure(results::Phase::output);
  add_results(entry, model, meter.measure(views(real_part), frequency), coils);
  log_results(entry, context);
  if (frequency == frequencies.back())
    meter.warn_of_doubtful_laws(context.log);
  summary.entries["harmonic"].push_back(entry);
  return {real_part, phasor_fields(space, std::move(views)), row_of(entry)};
}

} // namespace curlew::physics::observables
