#include "physics/common/linear_solve.h"
#include "problem.h"

#include <curlew/input/schema.h>
#include <curlew/input/text.h>

namespace curlew::physics::curl_curl {
namespace {

using input::Sign;

void require_steady(const input::VectorExpression &expression)
{
  if (expression.depends_on(input::Variable::t))
    refuse(expression.location(), "uses the time t, which a linear problem lacks. Remove it, or "
                                  "make the problem transient.");
}

std::unique_ptr<driver::Problem> make(const input::Document &, const driver::Settings &settings)
{
  auto problem = std::make_unique<Problem>();
  problem->data.source = input::VectorExpression("1; 1; 1");
  problem->materials.resize(settings.mesh.materials.materials.size());
  return problem;
}

} // namespace

void Problem::declare(input::Schema &schema, const driver::Settings &settings)
{
  for (std::size_t m = 0; m < materials.size(); ++m)
    schema.add({mesh::materials_section, settings.mesh.materials.materials[m].name},
               {{"Alpha", formula(materials[m].alpha, Sign::non_negative),
                 "The coefficient of the curl term."},
                {"Beta", formula(materials[m].beta, Sign::non_negative),
                 "The coefficient of the mass term. Where it is zero, the Source must have no "
                 "divergence, and u is given none."}});
  physics::declare(schema, data);
}

void Problem::complete(const driver::Settings &settings)
{
  is_section = settings.mesh.geometry.section != mesh::Section::none;
  require_steady(data.source);
  require_steady(data.boundary_value);
  if (data.exact_solution)
    require_steady(*data.exact_solution);
}

void Problem::advise(solvers::LinearOptions &solver) const
{
  if (is_section)
    examine_all_objects(solver, threshold_in_section);
}

void Problem::describe(mesh::Workload &workload) const
{
  workload.rough_coefficients = std::ranges::any_of(materials, [](const Material &material) {
    return !material.alpha.is_constant() || !material.beta.is_constant();
  });
}

driver::Kind kind()
{
  return {.name = "linear", .equation = "curl(alpha curl u) + beta u = f", .make = make};
}

} // namespace curlew::physics::curl_curl
