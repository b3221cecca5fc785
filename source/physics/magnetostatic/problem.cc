#include "physics/common/linear_solve.h"
#include "problem.h"

#include <algorithm>

namespace curlew::physics::magnetostatic {

void Problem::declare(input::Schema &schema, const driver::Settings &settings)
{
  device.declare(schema, settings);
  coil_matrix.declare(schema);
}

void Problem::complete(const driver::Settings &settings)
{
  device.complete(settings);
  device.require_no_time("magnetostatic");
  coil_matrix.complete(device);
}

// The air's subdomains follow the iron and are far from compact. Newton's method shares the cost of
// examining them all among its steps.
void Problem::advise(solvers::LinearOptions &solver) const
{
  const bool is_linear =
      std::ranges::all_of(device.materials, [](const magnetic::Material &material) {
        return material.bh_file.empty();
      });
  if (!is_linear)
    examine_all_objects(solver, 6);
}

driver::Kind kind()
{
  return {.name = "magnetostatic",
          .equation = "curl H(B) = J for B = curl A in SI units",
          .has_newton = true,
          .make = driver::make_problem<Problem>};
}

} // namespace curlew::physics::magnetostatic
