#pragma once

#include "physics/induction/problem.h"

/// sigma dA/dt + curl H(curl A) = J: conductors, coils, iron and magnets in insulating air, in SI
/// units.
namespace curlew::physics::eddy_a {

struct Problem : induction::Problem {
  using induction::Problem::Problem;

  std::vector<int> distinct_materials() const override { return device.distinct_materials(true); }
  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override;
};

} // namespace curlew::physics::eddy_a
