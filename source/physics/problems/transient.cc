#include "device_problem.h"
#include "formulation.h"
#include "physics/common/linear_solve.h"
#include "physics/magnetic_field/simulations.h"
#include "physics/thermal/simulations.h"
#include "physics/vector_potential/simulations.h"

namespace curlew::physics::problems {
namespace {

struct Transient : DeviceProblem {
  Transient(const input::Document &document, const driver::Settings &settings)
      : DeviceProblem(document, settings, device::Regime::transient)
  {
  }

  void declare(input::Schema &schema, const driver::Settings &settings) override
  {
    schema.add({}, {formulation_key(wanted, device.regime)});
    DeviceProblem::declare(schema, settings);
  }

  void complete(const driver::Settings &settings) override
  {
    DeviceProblem::complete(settings);
    used = wanted == Formulation::automatic ? fastest(settings) : wanted;
    require_capable(used, device, settings);
    has_edges_in_plane =
        used != Formulation::a && settings.mesh.geometry.section != mesh::Section::none;
  }

  void advise(solvers::LinearOptions &solver) const override
  {
    if (has_edges_in_plane)
      examine_all_objects(solver, threshold_in_section);
  }

  /// Where everything conducts, H is two to three times as fast as A, whose currents take a further
  /// solve in each step. Beside insulators, and with coils or iron, A needs fewer solves.
  Formulation fastest(const driver::Settings &settings) const
  {
    const bool is_plain_conductor = !device.has_insulators() && device.coils.empty() &&
                                    !device.has_rotation() && !device.has_impressed_current() &&
                                    !device.has_saturating_iron();
    // Under A, a solid coil whose conductivity changes must find its path anew in each step.
    const bool has_changing_path = std::ranges::any_of(device.coils, [&](const coils::Coil &coil) {
      return coil.type == coils::Type::solid && device.materials[coil.material].conduction_varies();
    });
    if (has_changing_path && is_capable(Formulation::h_phi, device, settings))
      return Formulation::h_phi;
    return is_plain_conductor || !is_capable(Formulation::a, device, settings) ? Formulation::h_phi
                                                                               : Formulation::a;
  }

  void describe(mesh::Workload &workload) const override
  {
    DeviceProblem::describe(workload);
    workload.has_scalar_potential = used == Formulation::h_phi && device.has_insulators();
    workload.is_factored_often =
        std::ranges::any_of(device.materials, &materials::Material::is_superconductor);
    if (used == Formulation::a)
      return;
    // Beside a scalar potential, the conductors alone have edge elements, and so get subdomains of
    // their own.
    workload.distinct_materials.clear();
    for (int m = 0; workload.has_scalar_potential && m < device.n_materials(); ++m)
      if (device.has_eddy_currents[m])
        workload.distinct_materials.push_back(m);
  }

  /// A resumed run keeps the formulation of its checkpoint, unless the file asks for another.
  Formulation formulation_of_run(const driver::Context &context) const
  {
    if (wanted != Formulation::automatic || !context.resumed)
      return used;
    const Formulation stored = context.resumed->is_potential ? Formulation::a
                               : std::ranges::count(context.resumed->columns, "magnetic_energy") > 0
                                   ? Formulation::h_phi
                                   : Formulation::h;
    return is_capable(stored, device, context.settings) ? stored : used;
  }

  /// The H-formulation imposes its field on all unnamed faces.
  device::Device device_of_run(const driver::Context &context) const
  {
    device::Device copy = device;
    if (formulation_of_run(context) == Formulation::h &&
        copy.boundary.unnamed == device::Condition::automatic)
      copy.boundary.unnamed = device::Condition::flux_normal;
    return copy;
  }

  void fit_mesh(mesh::Mesh &mesh, const driver::Context &context) const override
  {
    fitting::fit_mesh(device_of_run(context),
                      {.has_insulating_air = formulation_of_run(context) != Formulation::h}, mesh,
                      context);
  }

  int order_in_time(const mesh::Mesh &mesh, const driver::Context &context) const override
  {
    return fitting::order_in_time(device_of_run(context), mesh, context);
  }

  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override
  {
    const Formulation formulation = formulation_of_run(context);
    thermal::warn_of_missing_conductivities(device.materials, context.log);
    const auto formulate = [&](const device::Device &solved, const driver::Context &run) {
      return formulation == Formulation::a
                 ? vector_potential::transient_simulation(solved, mesh, run)
             : formulation == Formulation::h
                 ? magnetic_field::transient_simulation(solved, mesh, run)
                 : magnetic_field::h_phi::transient_simulation(solved, mesh, run);
    };
    const device::Device whole = with_films(device, mesh);
    return thermal::is_coupled(whole)
               ? thermal::transient_heating(heat, whole, mesh, context, formulate)
               : formulate(whole, context);
  }

  Formulation wanted = Formulation::automatic, used = Formulation::automatic;
  bool has_edges_in_plane = false;
};

} // namespace

driver::Kind transient()
{
  return {.name = "transient",
          .equation =
              "sigma dA/dt + curl H(B) = J, or mu dH/dt + curl(rho curl H) = f, in SI units",
          .has_newton = true,
          .has_time = true,
          .make = driver::make_problem<Transient>};
}

} // namespace curlew::physics::problems
