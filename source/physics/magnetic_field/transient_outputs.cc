#include "physics/common/source_checks.h"
#include "physics/observables/fields.h"
#include "survey.h"
#include "transient_outputs.h"
#include "view.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace curlew::physics::magnetic_field {
namespace {

/// Whether a material stands in for an insulator: by its name, or by a resistivity above any
/// metal's and far above the best conductor's.
bool is_air(const std::string &name, const Scales &own, double best_resistivity)
{
  constexpr double above_all_metals = 5e-6; // ohm m
  constexpr double least_contrast = 100;
  return input::fold(name) == "air" ||
         own.least_resistivity >= std::max(above_all_metals, least_contrast * best_resistivity);
}

/// Whether the magnetic energy of the results is (mu H, H) / 2 over all cells.
bool has_quadratic_energy(const Domain &model)
{
  for (int m = 0; m < model.media.size(); ++m)
    if (!model.media[m].has_scalar_permeability())
      return false;
  return !model.device.has_magnets() && !model.device.has_applied_field() &&
         (!model.mesh.additions.has_exterior || model.device.imposed_field().is_zero());
}

} // namespace

TransientOutputs::TransientOutputs(const Domain &domain, const StepEquation &equation,
                                   observables::History::Columns columns)
    : model(domain), step_equation(equation), history(model, model.space, columns)
{
}

void TransientOutputs::warn_of_doubtful_data(results::Log &log) const
{
  warn_if_missed(model.space, model.device.field_data.source,
                 {.time = {0, model.context.settings.time.end}}, log);
  warn_of_stretched_cells(model.space, model.laws, log);
}

driver::Observables TransientOutputs::observables(const observables::Terminals &terminals,
                                                  std::function<double(const fem::Field &H)> norm)
{
  if (history.needs_flux() || !has_quadratic_energy(model))
    norm = nullptr;
  using observables::Shown, observables::single_view;
  results::Quantities quantities = observables::real_fields(
      model.space,
      {Shown::H, Shown::B, Shown::J, Shown::J_over_Jc, Shown::resistivity, Shown::E,
       Shown::loss_density},
      [this](const fem::Field &H) { return single_view<View>(model.space, model.laws, H); });
  quantities.effects = observables::effects_of([this](const fem::Field &H) {
    return single_view<View>(model.space, model.laws, H, &step_equation);
  });
  return {.columns = history.columns(),
          .n_optional_columns = history.n_optional_columns(),
          .measure =
              [&, this, norm](const solvers::TimeState &state) {
                return history.measure(
                    single_view<View>(model.space, model.laws, state.solution, &step_equation),
                    state.time, terminals,
                    norm ? std::optional(std::pow(norm(state.solution), 2) / 2) : std::nullopt);
              },
          .quantities = std::move(quantities)};
}

void TransientOutputs::summarise(const solvers::TimeState &state, const results::Table &rows,
                                 const std::optional<solvers::Cycle> &cycle,
                                 const device::Memory &memory, bool has_loop,
                                 results::Json &entries, results::Log &log)
{
  const FieldData &data = model.device.field_data;
  entries.update(work_and_errors(model.space, state.solution, data, state.time));
  if (entries.contains("errors"))
    log.info("Errors in L2: {:.4e} of H, {:.4e} of J", entries["errors"]["l2"].get<double>(),
             entries["errors"]["curl"].get<double>());

  const std::vector<double> losses =
      history.summarise(rows, cycle, memory.core_losses(state.solution), entries["transient"], log);
  if (cycle && has_loop && data.source.is_zero())
    history.add_loop(
        rows, *cycle,
        observables::single_view<View>(model.space, model.laws, state.solution, &step_equation),
        entries["transient"], log);
  warn_of_air(state.solution, losses, log);
}

void TransientOutputs::warn_of_air(const fem::Field &H, std::span<const double> losses,
                                   results::Log &log) const
{
  const std::vector<std::string> &names = model.mesh.material_names;
  const std::vector<Scales> scales = survey(model.space, model.laws);
  double best = std::numeric_limits<double>::max();
  for (const Scales &own : scales)
    if (own.has_eddy_currents)
      best = std::min(best, own.least_resistivity);

  std::vector<int> air;
  double loss_in_conductors = 0;
  for (int m = 0; m < model.laws.size(); ++m)
    if (scales[m].has_eddy_currents && model.device.coil_of(m) == nullptr &&
        !model.laws.is_superconductor(m) && is_air(names[m], scales[m], best))
      air.push_back(m);
    else
      loss_in_conductors += losses[m];

  const input::VectorExpression &imposed = model.device.imposed_field();
  const std::string other_cause =
      imposed.varies_in_space()
          ? fmt::format("\nIf the loss then grows, {} has a curl on the boundary, or varies too "
                        "much for the cells there, and so forces a current through it.",
                        imposed.location().key)
          : "";
  constexpr double notable_share = 1e-2;
  const double round_off = 1e-16 * step_equation.magnetic_square(H); // J
  for (const int m : air)
    if (loss_in_conductors > 0 &&
        losses[m] > std::max(notable_share * loss_in_conductors, round_off))
      log.warning(fmt::format(
          "the loss in {0}, {1:.3g} J, is not negligible beside the conductors' {2:.3g} J.\nIf {0} "
          "stands for an insulator, its currents falsify the result: {3}.{4}",
          names[m], losses[m], loss_in_conductors,
          model.media[m].ohms_law.resistivity ? "raise its Resistivity" : "lower its Conductivity",
          other_cause));
}

} // namespace curlew::physics::magnetic_field
