#include "ascent.h"
#include "inquiry.h"
#include "memory.h"
#include "preparation.h"
#include "refinement.h"

#include <curlew/mesh/local_refinement.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

namespace curlew::driver {
namespace {

using results::Phase;

/// After this many refinements the goal is taken to be out of reach, as it is for a result that a
/// singularity dominates.
constexpr int most_refinements = 8;

/// Trial::share_left after the order has been raised to this one. It grows with the order, because
/// corners slow the convergence of higher orders more.
double share_left_at(int order)
{
  return order <= 2 ? 0.25 : 0.5;
}

/// Trial::share_left after a refinement that has multiplied the number of cells by `growth`. The
/// error is taken to fall as h^order, but no faster than h^2.
double share_left_after(double growth, int order, double dimension)
{
  return 1 / (std::pow(growth, std::min(order, 2) / dimension) - 1);
}

/// The series of ever more accurate solves. Each either ends the run, or plans the next step.
class Ascent {
public:
  Ascent(mesh::Mesh first, const Case &the_case, Settings &the_settings, const Context &the_context)
      : mesh(std::move(first)), to_solve(the_case), settings(the_settings), context(the_context),
        order(settings.space.order), inquiry(to_solve, context),
        highest_order(settings.space.is_order_automatic ? highest_automatic_order : order)
  {
  }

  Results run(Output &output)
  {
    for (;;)
      try {
        if (step == Step::refinement)
          enter_finer_mesh();
        if (std::optional<Results> results = solve(output))
          return std::move(*results);
        // A curved cell may, for example, fold between the points that a lower order has sampled.
      } catch (const InputError &error) {
        if (!step_back(error))
          throw;
      }
  }

private:
  /// What changes from the last solve to the coming one.
  enum class Step { none, order, refinement };

  /// Solves once. Returns the run's results if this solve is the last, and otherwise sets `step`.
  std::optional<Results> solve(Output &output)
  {
    context.log.info("\nOrder {} on {} cells", order, mesh.sizes.cells);
    settings.adaptation.may_refine_locally = may_refine() && mesh::is_refinable(mesh);
    // The variants come first, so that they never share the memory with this solve.
    inquiry.solve_variants(mesh);

    // The warnings are dropped if a more accurate solve follows.
    results::HeldWarnings warnings(context.log);
    const auto simulation = context.timings.measure(
        Phase::mesh, [&] { return to_solve.problem->discretise(mesh, context); });
    auto &timeless = dynamic_cast<Timeless &>(*simulation);
    Outcome outcome;
    timeless.solve_on_mesh(context, output, take_start(timeless.space()), outcome);
    try {
      if (outcome.failure)
        std::rethrow_exception(outcome.failure);
    } catch (const ConvergenceError &error) {
      if (step_back(error))
        return {};
      warnings.release();
      return timeless.conclude(context, output, outcome);
    }

    const Appraisal appraisal = inquiry.add(outcome.results.summary, share_left);
    record(outcome.results.summary, appraisal.mesh_doubt);
    step = suffices(appraisal.mesh_doubt) ? Step::none : next_step(timeless.space(), outcome);
    if (step != Step::none)
      return {};
    warnings.release();
    inquiry.report(appraisal, outcome.results);
    judge(appraisal, outcome.results.summary);
    return timeless.conclude(context, output, outcome);
  }

  /// Plans the next solve, and keeps this solution as its start. If a limit rules out a further
  /// solve, sets `limit` and returns Step::none.
  Step next_step(const fem::Space &space, const Outcome &outcome)
  {
    if (limit.empty() && raise_order()) {
      elevation.emplace(space, outcome.fields);
      return Step::order;
    }
    if (limit.empty())
      plan_refinement(outcome.errors);
    if (finer)
      transfer.emplace(space, outcome.fields);
    return limit.empty() ? Step::refinement : Step::none;
  }

  double goal() const { return settings.adaptation.goal(); }
  bool may_refine() const { return settings.adaptation.accuracy && order == highest_order; }

  bool suffices(const Doubt &doubt) const
  {
    // The flux density of order 1 jumps from cell to cell, which no total shows.
    const bool probes_need_more =
        order == 1 && highest_order > 1 && !settings.output.probes.empty();
    return doubt.share <= goal() && !probes_need_more;
  }

  std::vector<bddc::SubdomainVectors> take_start(const fem::Space &space)
  {
    const auto scope = context.timings.measure(Phase::mesh);
    if (const auto lower = std::exchange(elevation, {}))
      return lower->to(space);
    if (const auto last = std::exchange(transfer, {}))
      return last->to(space);
    return {};
  }

  /// Names the limit that a mesh of `copies` times the present size would exceed, which is the
  /// memory or Max unknowns. The name is empty if such a mesh fits.
  const char *limit_exceeded_by(double copies) const
  {
    const double memory = copies * estimate_memory(mesh, *to_solve.kind, settings);
    if (memory > usable_memory(mesh.comm, settings))
      return "the memory";
    const double unknowns = copies * count_unknowns(mesh, settings);
    return unknowns > settings.adaptation.max_unknowns.value_or(HUGE_VAL) ? "Max unknowns" : "";
  }

  bool raise_order()
  {
    if (order == highest_order)
      return false;
    share_left = share_left_at(++order);
    limit = limit_exceeded_by(1);
    if (!limit.empty())
      --order;
    return limit.empty();
  }

  /// Sets either `limit` or `finer`. Neither is set if the mesh is to be refined everywhere.
  void plan_refinement(std::span<const double> errors)
  {
    if (!may_refine()) {
      limit = fmt::format("order {}", order);
    } else if (n_refinements++ == most_refinements) {
      limit = fmt::format("the limit of {} refinements", most_refinements);
    } else if (!mesh::is_refinable(mesh)) {
      limit = limit_exceeded_by(1 << mesh.kinds.dimension());
    } else {
      const auto scope = context.timings.measure(Phase::mesh);
      auto next = refine_within_limits(mesh, errors, *to_solve.kind, settings);
      if (auto *fine = std::get_if<mesh::Mesh>(&next))
        finer = std::move(*fine);
      else
        limit = std::get<std::string>(next);
    }
  }

  void enter_finer_mesh()
  {
    coarser.reset();
    if (!finer) {
      const auto scope = context.timings.measure(Phase::mesh);
      ++settings.mesh.geometry.refinements;
      settings.mesh.workload.order = order;
      finer = prepare_mesh(mesh.comm, to_solve, settings, context, IfTooLarge::refuse);
    }
    share_left = share_left_after(double(finer->sizes.cells) / double(mesh.sizes.cells), order,
                                  mesh.kinds.dimension());
    coarser = std::exchange(mesh, *std::exchange(finer, {}));
    inquiry.leave_mesh();
  }

  /// Goes back to the solve before a failed one, and returns whether there is such a solve. It must
  /// then be repeated, since its fields are gone.
  bool step_back(const std::exception &error)
  {
    const Step failed = std::exchange(step, Step::none);
    if (failed == Step::none)
      return false;
    limit = failed == Step::order ? fmt::format("a failure at order {}", order--)
                                  : "a failure on the next mesh";
    cause = error.what();
    context.log.info("That has failed, so the results will be those of the solve before.");
    if (coarser)
      mesh = *std::exchange(coarser, {});
    elevation.reset();
    transfer.reset();
    solves.erase(solves.size() - 1);
    share_left = inquiry.take_back();
    return true;
  }

  void record(const results::Summary &summary, const Doubt &doubt)
  {
    solves.push_back({{"order", order},
                      {"cells", summary.cells},
                      {"dofs", summary.dofs},
                      {"uncertainty", doubt.share}});
    if (doubt.share > 0 && std::isfinite(doubt.share))
      context.log.info("The least certain result is {}, by {}.", doubt.result,
                       results::per_cent(doubt.share));
  }

  /// Says whether the goal was met, and what would help if not.
  void judge(const Appraisal &appraisal, results::Summary &summary) const
  {
    const Doubt &all = appraisal.total_doubt, &from_mesh = appraisal.mesh_doubt;
    summary.entries["accuracy"] = {
        {"goal", goal()}, {"reached", all.share}, {"met", all.share <= goal()}, {"solves", solves}};
    const auto miss = [&](const Doubt &doubt) {
      return fmt::format(
          "The Accuracy of {:g}% is missed: {} is uncertain by {}", 100 * goal(), doubt.result,
          std::isfinite(doubt.share) ? results::per_cent(doubt.share) : "an unknown amount");
    };
    if (all.share <= goal())
      context.log.info("All are within the Accuracy of {:g}%.{}", 100 * goal(),
                       cause.empty() ? "" : "\nThe next solve failed: " + cause);
    else if (from_mesh.share <= goal())
      context.log.warning(miss(all) + ", with the effect of the far wall.\nName the wall in "
                                      "Boundary/Open, or move it further out. If it is a real "
                                      "one, name it in Flux parallel or Flux normal.");
    else
      context.log.warning(
          fmt::format("{}, and the run is stopped by {}.\n{}", miss(from_mesh), limit, cure()));
  }

  std::string cure() const
  {
    if (!cause.empty())
      return cause;
    return settings.adaptation.accuracy || order < highest_order
               ? "Start from a mesh that is finer where the field varies, and coarser elsewhere."
               : "Set Accuracy to let it refine the mesh, or make a finer one.";
  }

  mesh::Mesh mesh;
  std::optional<mesh::Mesh> finer, coarser;
  const Case &to_solve;
  Settings &settings;
  const Context &context;
  int &order;
  Inquiry inquiry;
  const int highest_order;
  Step step = Step::none;
  int n_refinements = 0;
  double share_left = 0; ///< Trial::share_left of the coming solve
  std::string limit;     ///< what keeps the run from going on; empty if nothing does
  std::string cause;     ///< the message of the failure, if the limit is one
  results::Json solves = results::Json::array();

  // The last solution, from which the next solve starts.
  std::optional<fem::Elevation> elevation;
  std::optional<fem::Transfer> transfer;
};

} // namespace

Results run_to_accuracy(mesh::Mesh mesh, const Case &to_solve, Settings &settings,
                        const Context &context, Output &output)
{
  return Ascent(std::move(mesh), to_solve, settings, context).run(output);
}

} // namespace curlew::driver
