#include "physics/device/sides.h"
#include "physics/fitting/open_space.h"
#include "physics/observables/report.h"
#include "physics/observables/uncertainty.h"
#include "physics/thermal/report.h"
#include "timeless_problem.h"

#include <curlew/parallel/errors.h>

namespace curlew::physics::problems {
namespace {

/// The least number of edge unknowns for which auto takes H-phi. The vector potential solves a
/// smaller model in a few seconds, and on so coarse a mesh it is the more accurate, above all
/// beside the corners of iron. Both errors fall as the mesh grows.
constexpr double least_unknowns_for_h_phi = 150'000;

/// Under H-phi, the source field of each wound coil takes a solve in the cells of all coils, so
/// many coils are slow.
constexpr int most_windings_for_h_phi = 8;

/// The far wall depends on which coils are in the netlist, since their currents may have any sum.
device::FarWall far_wall_of(const device::Device &as_read, const mesh::Mesh &mesh,
                            const driver::Context &context)
{
  device::Device wired = with_films(as_read, mesh);
  read_netlist(mesh.comm, wired.netlist_file, wired.coils, wired.regime, 0, context.log);
  return device::settle_sides(mesh, wired, context.settings.time, context.log).far_wall;
}

} // namespace

void TimelessProblem::declare(input::Schema &schema, const driver::Settings &settings)
{
  schema.add({}, {formulation_key(wanted, device.regime)});
  DeviceProblem::declare(schema, settings);
}

void TimelessProblem::complete(const driver::Settings &settings)
{
  DeviceProblem::complete(settings);
  formulation = wanted != Formulation::automatic ? wanted
                : favours_h_phi(settings)        ? Formulation::h_phi
                                                 : Formulation::a;
  if (formulation == Formulation::h_phi)
    require_capable(formulation, device, settings);
}

// In a section A has a single component. A run that finds its uncertainty solves for both.
bool TimelessProblem::favours_h_phi(const driver::Settings &settings) const
{
  const bool is_steady = device.regime == device::Regime::steady;
  const auto n_windings = std::ranges::count_if(device.coils, [&](const coils::Coil &coil) {
    return is_steady || coil.type == coils::Type::stranded;
  });
  return !settings.finds_uncertainty && settings.mesh.geometry.section == mesh::Section::none &&
         (is_steady || device.has_insulators()) &&
         (n_windings <= most_windings_for_h_phi || device.has_coil_matrix) &&
         !thermal::is_coupled(device) && !is_followed_in_time(settings) &&
         is_capable(Formulation::h_phi, device, settings);
}

void TimelessProblem::describe(mesh::Workload &workload) const
{
  DeviceProblem::describe(workload);
  const bool is_steady = device.regime == device::Regime::steady;
  workload.has_scalar_potential =
      formulation == Formulation::h_phi && (is_steady || device.has_insulators());
  workload.are_bodies_nodal = is_steady;
  if (wanted == Formulation::automatic)
    workload.least_nodal_unknowns = least_unknowns_for_h_phi;
}

std::unique_ptr<driver::Simulation>
TimelessProblem::discretise(const mesh::Mesh &mesh, const driver::Context &context) const
{
  const device::Device solved = with_films(device, mesh);
  if (wanted != Formulation::automatic)
    return couple(formulation, solved, mesh, context);
  if (context.settings.mesh.workload.settled_for(mesh.sizes).has_scalar_potential)
    try {
      return couple(Formulation::h_phi, solved, mesh, context);
    } catch (const InputError &error) { // If the input is bad for both, A will say so too.
      const std::string_view cause = error.what();
      context.log.info("Formulation: a, since h-phi refuses the case: {}",
                       cause.substr(0, cause.find('\n')));
    }
  return couple(Formulation::a, solved, mesh, context);
}

std::unique_ptr<driver::Simulation> TimelessProblem::vary(driver::Variant variant,
                                                          const mesh::Mesh &mesh,
                                                          const driver::Context &context) const
{
  const Formulation other = formulation == Formulation::a ? Formulation::h_phi : Formulation::a;
  const Formulation chosen = variant.is_complement ? other : formulation;
  if (!is_capable(chosen, device, context.settings))
    return nullptr;
  if (variant.reverses_far_wall && !far_wall_of(device, mesh, context).is_a_guess)
    return nullptr;
  device::Device varied = with_films(device, mesh);
  varied.boundary.reverses_far_wall = variant.reverses_far_wall;
  return couple(chosen, varied, mesh, context);
}

// Where an applied field is imposed on the named faces alone, the other walls guide it.
std::unique_ptr<mesh::Mesh> TimelessProblem::open_far_wall(const mesh::Mesh &mesh,
                                                           const driver::Context &context) const
{
  if (mesh.additions.has_exterior)
    return nullptr;
  const device::FarWall far_wall = far_wall_of(device, mesh, context);
  if (device.has_applied_field() && !far_wall.carries_current)
    return nullptr;
  auto opened = fitting::with_open_far_wall(mesh, device, far_wall, context.settings.mesh);
  return opened ? std::make_unique<mesh::Mesh>(*std::move(opened)) : nullptr;
}

thermal::Formulate TimelessProblem::maker(Formulation chosen, const mesh::Mesh &mesh) const
{
  return [this, chosen, &mesh](const device::Device &solved, const driver::Context &context) {
    return formulate(chosen, solved, mesh, context);
  };
}

std::unique_ptr<driver::Simulation> TimelessProblem::couple(Formulation chosen,
                                                            const device::Device &solved,
                                                            const mesh::Mesh &mesh,
                                                            const driver::Context &context) const
{
  if (thermal::is_coupled(solved))
    return thermal::steady(heat, solved, mesh, context, maker(chosen, mesh));
  return formulate(chosen, solved, mesh, context);
}

driver::Appraisal TimelessProblem::appraise(const driver::Evidence &evidence) const
{
  return observables::appraise(evidence);
}

void TimelessProblem::report(driver::Results &results, const driver::Context &context) const
{
  const results::Json &entries = results.summary.entries;
  if (entries.contains("magnetic")) {
    observables::log_results(entries["magnetic"], context);
    if (entries.contains("heat"))
      thermal::log_temperatures(entries["heat"], context.log);
    return;
  }
  for (auto row = results.tables["frequencies"].rows.begin();
       const results::Json &entry : entries["harmonic"]) {
    context.log.info("{:g} Hz:", entry["frequency"].get<double>());
    observables::log_results(entry, context);
    results::Table own = observables::row_of(entry);
    if (entry.contains("heat")) {
      thermal::log_temperatures(entry["heat"], context.log);
      thermal::append_columns(own, thermal::temperature_row(entry["heat"]));
    }
    std::ranges::copy(own.rows.front(), row++->begin() + 1);
  }
}

} // namespace curlew::physics::problems
