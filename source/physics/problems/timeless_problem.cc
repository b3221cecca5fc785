#include "physics/device/sides.h"
#include "physics/observables/report.h"
#include "physics/observables/uncertainty.h"
#include "timeless_problem.h"

namespace curlew::physics::problems {

void TimelessProblem::declare(input::Schema &schema, const driver::Settings &settings)
{
  schema.add({}, {formulation_key(wanted, device.regime)});
  DeviceProblem::declare(schema, settings);
}

void TimelessProblem::complete(const driver::Settings &settings)
{
  DeviceProblem::complete(settings);
  formulation = wanted == Formulation::automatic ? Formulation::a : wanted;
  if (formulation == Formulation::h_phi)
    require_capable(formulation, device, settings);
}

bool TimelessProblem::is_rest_nodal() const
{
  return formulation == Formulation::h_phi &&
         (device.regime == device::Regime::steady ||
          std::ranges::count(device.has_eddy_currents, false) > 0);
}

std::unique_ptr<driver::Simulation>
TimelessProblem::discretise(const mesh::Mesh &mesh, const driver::Context &context) const
{
  return formulate(formulation, device, mesh, context);
}

std::unique_ptr<driver::Simulation> TimelessProblem::vary(driver::Variant variant,
                                                          const mesh::Mesh &mesh,
                                                          const driver::Context &context) const
{
  const Formulation other = formulation == Formulation::a ? Formulation::h_phi : Formulation::a;
  const Formulation chosen = variant.is_complement ? other : formulation;
  if (!is_capable(chosen, device, context.settings))
    return nullptr;
  if (variant.reverses_far_wall &&
      !device::settle_sides(mesh, device, context.settings.time, context.log).far_wall.is_a_guess)
    return nullptr;
  device::Device varied = device;
  varied.boundary.reverses_far_wall = variant.reverses_far_wall;
  return formulate(chosen, varied, mesh, context);
}

driver::Appraisal TimelessProblem::appraise(const driver::Evidence &evidence) const
{
  return observables::appraise(evidence);
}

void TimelessProblem::report(driver::Results &results, const driver::Context &context) const
{
  const results::Json &entries = results.summary.entries;
  if (entries.contains("magnetic"))
    return observables::log_results(entries["magnetic"], context);
  for (auto row = results.tables["frequencies"].rows.begin();
       const results::Json &entry : entries["harmonic"]) {
    context.log.info("{:g} Hz:", entry["frequency"].get<double>());
    observables::log_results(entry, context);
    std::ranges::copy(observables::row_of(entry).rows.front(), row++->begin() + 1);
  }
}

} // namespace curlew::physics::problems
