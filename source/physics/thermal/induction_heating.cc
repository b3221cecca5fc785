// The temperature in time under a field of one frequency, whose period is far shorter.
#include "field_solves.h"
#include "heat_in_time.h"
#include "physics/observables/report.h"
#include "physics/observables/row.h"

#include <curlew/driver/sweep.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::thermal {
namespace {

/// The field is solved again once a law has changed by so many times Time/Tolerance. The loss goes
/// with the root of either law, and lags by half of the change in the mean.
constexpr double notable_law_change = 10;

/// The logarithms of the conductivity and the reluctivity at each watched point.
class LawSamples {
public:
  /// Samples the laws for the conditions that they see, and for the B of the last solve.
  /// Collective.
  LawSamples(const Coupling &coupling, const fem::Space &edges)
      : logarithms(coupling.body.n_points()), volumes(logarithms.size())
  {
    const Body &body = coupling.body;
    const materials::Media &media = coupling.media;
    fem::CellValues values(edges, body.quadratures);
    parallel::collectively(edges.comm(), [&] {
      for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
        const int m = body.mesh.materials[cell];
        if (body.n_points(cell) == 0 || !media.varies(m))
          continue;
        values.reinit(cell);
        for (int q = 0; q < values.n_points(); ++q) {
          const std::size_t k = body.first_point(cell) + q;
          const materials::Site site = media.site(values, q);
          volumes[k] = values.JxW(q);
          for (const double sigma : media.conductivity(m, site).along_axes)
            logarithms[k][0] += sigma > 0 ? std::log(sigma) / 3 : 0;
          logarithms[k][1] = std::log(
              media.magnetic_law(m, site).secant(std::numbers::sqrt2 * coupling.effects.B[k]));
        }
      }
    });
  }

  /// The root mean square of the relative change, in the material where that is largest. It is
  /// weighed once by volume and once by loss, since a skin is a small part of its body. Collective.
  double change_since(const LawSamples &earlier, const Coupling &coupling) const
  {
    const Body &body = coupling.body;
    std::vector<double> sums(4 * body.materials.size()); // squares and weights, twice
    for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
      for (std::size_t k = body.first_point(cell); k < body.first_point(cell + 1); ++k) {
        const double square = std::pow(logarithms[k][0] - earlier.logarithms[k][0], 2) +
                              std::pow(logarithms[k][1] - earlier.logarithms[k][1], 2);
        double *own = &sums[4 * body.mesh.materials[cell]];
        for (const double weight : {volumes[k], volumes[k] * coupling.effects.loss[k]}) {
          *own++ += weight * square;
          *own++ += weight;
        }
      }
    parallel::reduce<double>(body.mesh.comm, sums, MPI_SUM);
    double largest = 0;
    for (std::size_t k = 0; k < sums.size(); k += 2)
      largest = std::max(largest, sums[k + 1] > 0 ? sums[k] / sums[k + 1] : 0);
    return std::sqrt(largest);
  }

private:
  std::vector<std::array<double, 2>> logarithms;
  std::vector<double> volumes;
};

/// The phasors, as the stepper sees them. They have no past and no error in time, so its own
/// unknown stays zero. A step solves for them only if their laws have changed notably.
class PhasorsInTime : public solvers::TimeEquation {
public:
  PhasorsInTime(Coupling &the_coupling, double its_frequency, const driver::Context &run,
                Formulate formulate)
      : fields(the_coupling, run, std::move(formulate)), coupling(the_coupling), context(run),
        frequency(its_frequency)
  {
  }

  std::vector<solvers::Drive> drives() override { return {}; }
  fem::Field steady_state() override { return fields.space.zero_field(); }
  solvers::NonlinearEquation &step_equation() override { return coupling.equation; }
  fem::Field begin_step(const solvers::EulerStep &) override { return fields.space.zero_field(); }
  fem::Field induced(const fem::Field &u) override { return u; }
  double norm(const fem::Field &) override { return 0; }

  void solve_step(solvers::Newton &, fem::Field &, const std::function<void()> &pause) override
  {
    if (pause)
      pause();
    if (!coupling.acts_back())
      return;
    if (!laws || LawSamples(coupling, fields.space).change_since(*laws, coupling) >
                     notable_law_change * context.settings.time.tolerance)
      solve();
    else
      coupling.show(solved_for); // The fields that are shown must be those of their own laws.
  }

  /// Solves the field for the conditions that the laws see.
  void solve()
  {
    laws.reset(); // in case it fails
    std::vector<bddc::SubdomainVectors> start;
    start.reserve(stage.solutions.size());
    for (const fem::Field &part : stage.solutions)
      start.push_back(part.free);
    driver::Sweep &field = fields.renew();
    results::Summary summary;
    stage = field.solve(frequency, fields.quiet(), summary, std::move(start));
    entry = summary.entries["harmonic"].back();
    ++n_solves;
    solved_for = coupling.state->conditions();
    coupling.read_effects(stage.quantities.effects, field.space(), stage.field, frequency);
    laws.emplace(coupling, fields.space);
  }

  FieldSolves<driver::Sweep> fields;
  driver::Sweep::Stage stage; ///< of the last solve
  results::Json entry;        ///< likewise
  int n_solves = 0;

private:
  Coupling &coupling;
  const driver::Context context;
  double frequency;
  Conditions solved_for;
  std::optional<LawSamples> laws;
};

class InductionHeating : public driver::Transient {
public:
  InductionHeating(std::shared_ptr<Coupling> its_coupling, double frequency,
                   const driver::Context &run, Formulate formulate)
      : coupling(std::move(its_coupling)), context(run),
        phasors(*coupling, frequency, context, std::move(formulate))
  {
    attach(std::make_unique<HeatInTime>(coupling, phasors.fields.space, context, frequency));
  }

  const fem::Space &space() const override { return phasors.fields.space; }

private:
  void check_data(results::Log &) override { phasors.fields.last().check(context); }
  solvers::TimeEquation &equation() override { return phasors; }

  /// The columns are those of frequencies.csv. They are known only after a solve.
  driver::Observables observables() override
  {
    phasors.solve();
    const driver::Sweep::Stage &stage = phasors.stage;
    results::Quantities quantities = stage.quantities;
    quantities.extras = [&](const fem::Field &) { return stage.quantities.extras(stage.field); };
    quantities.effects = [&](const fem::Field &) { return stage.quantities.effects(stage.field); };
    quantities.append = [&](const results::Sample &sample, std::vector<double> &values) {
      stage.quantities.append(sample, values);
    };
    return {.columns = stage.row.columns,
            .measure = [&](const solvers::TimeState &) { return stage.row.rows.front(); },
            .quantities = std::move(quantities)};
  }

  void summarise(const solvers::TimeState &, const results::Table &history,
                 const std::optional<solvers::Cycle> &, results::Json &entries,
                 results::Log &log) override
  {
    entries["transient"]["field_solves"] = phasors.n_solves;
    for (const std::string &name : coupling->body.mesh.material_names) {
      const double energy =
          solvers::time_integral(history, observables::column_name("power", name));
      entries["transient"]["energy"][name] = energy;
      log.info("Dissipated in {}: {:.5g} J", name, energy);
    }
    entries["harmonic"] = results::Json::array({phasors.entry});
    log.info("The field was solved {} time{}. At the end:", phasors.n_solves,
             phasors.n_solves == 1 ? "" : "s");
    observables::log_results(phasors.entry, context);
    phasors.fields.repeat_warnings(log);
  }

  std::shared_ptr<Coupling> coupling;
  const driver::Context context;
  PhasorsInTime phasors;
};

} // namespace

std::unique_ptr<driver::Simulation>
harmonic_heating(const Options &options, const device::Device &device, double frequency,
                 const mesh::Mesh &mesh, const driver::Context &context, Formulate formulate)
{
  return std::make_unique<InductionHeating>(
      std::make_shared<Coupling>(options, device, mesh, context, true), frequency, context,
      std::move(formulate));
}

} // namespace curlew::physics::thermal
