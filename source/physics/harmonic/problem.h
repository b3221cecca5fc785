#pragma once

#include "frequencies.h"
#include "physics/magnetic/device.h"

#include <curlew/driver/problem.h>
#include <curlew/linalg/split.h>

/// curl(nu curl A) + i w sigma A = J: eddy currents in insulating air, for phasors that are the
/// peak values of exp(+i w t).
namespace curlew::physics::harmonic {

struct Problem : driver::Problem {
  Problem(const input::Document &document, const driver::Settings &settings);

  magnetic::Device device;
  magnetic::CoilMatrix coil_matrix;
  Frequencies frequencies;
  std::vector<double> phases; ///< of the coils, in degrees
  std::vector<std::optional<input::Expression>> critical_current_densities; ///< to be refused

  /// The voltage, or else the current, of each coil.
  std::vector<linalg::Complex> drives() const;

  void declare(input::Schema &schema, const driver::Settings &settings) override;
  void complete(const driver::Settings &settings) override;
  void advise(solvers::LinearOptions &solver) const override;
  bool has_rough_coefficients() const override { return device.has_rough_coefficients(); }
  std::vector<int> distinct_materials() const override { return device.distinct_materials(true); }
  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override;
};

driver::Kind kind();

} // namespace curlew::physics::harmonic
