#include "estimate.h"
#include "field_solves.h"
#include "physics/observables/report.h"
#include "report.h"

#include <curlew/driver/stationary.h>
#include <curlew/driver/sweep.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::thermal {
namespace {

/// Repeats the rounds of a Coupling until the field and the temperature agree.
class Balance {
public:
  Balance(const Options &options, const device::Device &device, const mesh::Mesh &mesh,
          const driver::Context &context)
      : coupling(options, device, mesh, context, false)
  {
  }

  /// Starts from the initial temperature. `solve_field` must let the coupling read the effects of
  /// its solution. Throws ConvergenceError.
  void find(const driver::Context &context, const std::function<void()> &solve_field)
  {
    constexpr int most_rounds = 100;
    Conditions shown = coupling.initial_conditions();
    if (rounds > 0)
      coupling.show(shown);
    coupling.body.fix(shown.T, 0);
    found = shown;
    Relaxation relaxation;
    for (rounds = 1;; ++rounds) {
      solve_field();
      found = coupling.solve_heat({}, std::move(found));
      range = range_of(coupling.body.mesh.comm, found.T);
      const double highest = range.high;
      range.include(coupling.equation.given);
      if (!coupling.acts_back())
        break;
      const double distance = coupling.distance(found, shown, range);
      context.log.info("  Round {:>2}: change {:.2e}{}", rounds, distance,
                       coupling.has_heat ? fmt::format(", up to {:.6g} K", highest) : "");
      // The laws have not seen the temperatures of the surfaces in the first round.
      if (rounds > 1 &&
          distance * std::max(1.0, relaxation.factor()) <= 2 * context.settings.newton.tolerance)
        break;
      if (relaxation.is_running_away() && (highest > absurd_temperature || rounds == most_rounds))
        throw ConvergenceError(fmt::format(
            "there is no steady state: the losses grow faster with the temperature than the "
            "cooling does, so that it runs away, beyond {:.3g} K.\nLower the drive, cool the body "
            "better, or follow the runaway in time.",
            highest));
      if (rounds == most_rounds)
        throw ConvergenceError(fmt::format(
            "the field and the conditions of its laws find no steady state: they still change by "
            "{:.2g} after {} rounds.\nSmooth any law that jumps with T or B, or follow the device "
            "in time.",
            distance, rounds));
      shown = relaxation.next(coupling.body.mesh.comm, std::move(shown), found);
      coupling.show(shown);
    }
    coupling.check_lowest_temperature(found.T, context.log);
  }

  /// Returns the summary's `heat`. Adds the temperatures to the fields and to a row, and logs them
  /// unless they are yet to get their uncertainty.
  results::Json report(const driver::Context &context, results::Quantities &quantities,
                       results::Table &row) const
  {
    results::Json heat = measure_temperatures(coupling.body, found.T);
    heat["range"] = {range.low, range.high};
    heat["heating_power"] = coupling.equation.flows().heating;
    heat["cooling_power"] = coupling.equation.flows().cooling;
    heat["field_solves"] = rounds;
    quantities = with_temperature(std::move(quantities), coupling.body, found.T);
    append_columns(row, temperature_row(heat));
    if (!context.settings.finds_uncertainty)
      log_temperatures(heat, context.log);
    context.log.info("Heat balance: {:.6g} W are made, and {:.6g} W leave through the surfaces",
                     coupling.equation.flows().heating, coupling.equation.flows().cooling);
    if (coupling.equation.flows().imbalance() > greatest_defect)
      context.log.warning("the balance of heat does not close, as the differences of temperature "
                          "that carry the heat are lost in round-off.\nLower the highest Thermal "
                          "conductivity.");
    return heat;
  }

  /// Estimates the errors of the temperature. The result is empty unless the mesh may be refined by
  /// them.
  std::vector<double> errors(const driver::Context &context)
  {
    if (!coupling.has_heat || !context.settings.adaptation.needs_cell_errors())
      return {};
    const auto scope = context.timings.measure(results::Phase::mesh);
    return estimate_errors(coupling, found.T);
  }

  Coupling coupling;

private:
  Conditions found;
  Range range; ///< of the temperatures that are found and given
  int rounds = 0;
};

/// What the two kinds of field have in common.
template <typename Kind>
class WithBalance : public Kind {
public:
  WithBalance(const Options &options, const device::Device &device, const mesh::Mesh &mesh,
              const driver::Context &context, Formulate formulate)
      : balance(options, device, mesh, context),
        fields(balance.coupling, context, std::move(formulate))
  {
    balance.coupling.check_data({});
  }

  const fem::Space &space() const final { return fields.space; }
  void check(const driver::Context &context) final { fields.last().check(context); }

  fem::System typical_system(const driver::Context &context) final
  {
    return fields.last().typical_system(context);
  }

protected:
  Balance balance;
  FieldSolves<Kind> fields;
};

class WarmStationary : public WithBalance<driver::Stationary> {
public:
  using WithBalance::WithBalance;

  void prepare(const driver::Context &context) override { fields.last().prepare(context); }

  driver::Solution solve(const driver::Context &context, bddc::SubdomainVectors start) override
  {
    driver::Solution solution;
    try {
      balance.find(context, [&] {
        driver::Stationary &field = fields.renew();
        solution = field.solve(fields.quiet(), std::move(start));
        if (solution.failure)
          throw ConvergenceError(*solution.failure);
        start = solution.field.free;
        balance.coupling.read_effects(solution.quantities.effects, field.space(), solution.field);
      });
    } catch (const ConvergenceError &error) {
      solution.failure = error.what();
      return solution;
    }
    fields.repeat_warnings(context.log);
    results::Json &entries = solution.results.summary.entries;
    observables::log_results(entries["magnetic"], context);
    if (balance.coupling.has_heat)
      entries["heat"] = balance.report(context, solution.quantities, solution.row);
    solution.further_errors = balance.errors(context);
    return solution;
  }

  fem::StateSampler sampler_of(const fem::Field &field) const override
  {
    return fields.last().sampler_of(field);
  }
};

/// Each frequency has a steady temperature of its own.
class WarmSweep : public WithBalance<driver::Sweep> {
public:
  using WithBalance::WithBalance;

  Plan prepare(const driver::Context &context) override { return fields.last().prepare(context); }

  Stage solve(double frequency, const driver::Context &context, results::Summary &summary,
              std::vector<bddc::SubdomainVectors> start) override
  {
    context.log.info("{:g} Hz:", frequency);
    Stage stage;
    results::Summary latest;
    balance.find(context, [&] {
      driver::Sweep &field = fields.renew();
      latest = summary;
      stage = field.solve(frequency, fields.quiet(), latest, std::exchange(start, {}));
      for (const fem::Field &part : stage.solutions)
        start.push_back(part.free);
      balance.coupling.read_effects(stage.quantities.effects, field.space(), stage.field,
                                    frequency);
    });
    summary = std::move(latest);
    fields.repeat_warnings(context.log);
    observables::log_results(summary.entries["harmonic"].back(), context);
    if (balance.coupling.has_heat) {
      const results::Json heat = balance.report(context, stage.quantities, stage.row);
      summary.entries["harmonic"].back()["heat"] = heat;
      summary.entries["heat"] = heat;
    }
    if (const std::vector<double> errors = balance.errors(context); !errors.empty())
      linalg::add(stage.errors, 1, errors);
    return stage;
  }
};

} // namespace

bool is_coupled(const device::Device &device)
{
  return has_heat(device.materials) ||
         std::ranges::any_of(device.materials, &materials::Material::is_magnetoresistive);
}

std::unique_ptr<driver::Simulation> steady(const Options &options, const device::Device &device,
                                           const mesh::Mesh &mesh, const driver::Context &context,
                                           Formulate formulate)
{
  if (device.regime == device::Regime::steady)
    return std::make_unique<WarmStationary>(options, device, mesh, context, std::move(formulate));
  return std::make_unique<WarmSweep>(options, device, mesh, context, std::move(formulate));
}

} // namespace curlew::physics::thermal
