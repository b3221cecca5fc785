#pragma once

#include "physics/magnetic/device.h"

#include <curlew/driver/problem.h>

/// curl H(B) = J and B = curl A: coils, iron and magnets in insulating air, in SI units.
namespace curlew::physics::magnetostatic {

struct Problem : driver::Problem {
  Problem(const input::Document &document, const driver::Settings &settings)
      : device(document, settings)
  {
  }

  magnetic::Device device;
  magnetic::CoilMatrix coil_matrix;

  void declare(input::Schema &schema, const driver::Settings &settings) override;
  void complete(const driver::Settings &settings) override;
  void advise(solvers::LinearOptions &solver) const override;
  bool has_rough_coefficients() const override { return device.has_rough_coefficients(); }
  std::vector<int> distinct_materials() const override { return device.distinct_materials(false); }
  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override;
};

driver::Kind kind();

} // namespace curlew::physics::magnetostatic
