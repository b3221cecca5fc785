#include "physics/common/linear_solve.h"
#include "physics/magnetic_field/simulations.h"
#include "physics/vector_potential/simulations.h"
#include "timeless_problem.h"

namespace curlew::physics::problems {
namespace {

struct Magnetostatic : TimelessProblem {
  Magnetostatic(const input::Document &document, const driver::Settings &settings)
      : TimelessProblem(document, settings, device::Regime::steady)
  {
  }

  void complete(const driver::Settings &settings) override
  {
    TimelessProblem::complete(settings);
    has_one_order = !settings.space.is_order_automatic;
  }

  void describe(mesh::Workload &workload) const override
  {
    TimelessProblem::describe(workload);
    workload.is_factored_often = has_one_order && device.has_saturating_iron();
  }

  // The air's subdomains follow the iron and are far from compact. Newton's method shares the cost
  // of examining them all among its steps.
  void advise(solvers::LinearOptions &solver) const override
  {
    constexpr double threshold = 6;
    if (device.has_saturating_iron())
      examine_all_objects(solver, threshold);
  }

  std::unique_ptr<driver::Simulation> formulate(Formulation chosen, const device::Device &solved,
                                                const mesh::Mesh &mesh,
                                                const driver::Context &context) const override
  {
    if (chosen == Formulation::h_phi)
      return magnetic_field::h_phi::static_simulation(solved, mesh, context);
    return vector_potential::static_simulation(solved, mesh, context);
  }

  bool has_one_order = false; ///< false if the same subdomains must also suit order 1
};

} // namespace

driver::Kind magnetostatic()
{
  return {.name = "magnetostatic",
          .equation = "curl H(B) = J for B = curl A in SI units",
          .has_newton = true,
          .has_uncertainty = true,
          .make = driver::make_problem<Magnetostatic>};
}

} // namespace curlew::physics::problems
