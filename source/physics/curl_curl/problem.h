#pragma once

#include "physics/common/field_data.h"

#include <curlew/driver/problem.h>

/// curl(alpha curl u) + beta u = f, in any units.
namespace curlew::physics::curl_curl {

struct Material {
  input::Expression alpha{1.0};
  input::Expression beta{1.0};
};

struct Problem : driver::Problem {
  FieldData data;
  bool is_section = false;
  std::vector<Material> materials; ///< parallel to those of the mesh

  void declare(input::Schema &schema, const driver::Settings &settings) override;
  void complete(const driver::Settings &settings) override;
  void describe(mesh::Workload &workload) const override;
  void advise(solvers::LinearOptions &solver) const override;
  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override;
};

driver::Kind kind();

} // namespace curlew::physics::curl_curl
