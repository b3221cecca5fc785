#pragma once

#include "settings.h"

#include <curlew/driver/problem.h>

/// mu dH/dt + curl E(curl H) = f: conductors and superconductors in resistive air, in SI units.
namespace curlew::physics::eddy_h {

struct Problem : driver::Problem {
  explicit Problem(const driver::Settings &settings);

  Settings own;

  /// With the drives multiplied by their tables. Collective; throws InputError.
  Settings prepared_settings(MPI_Comm comm, double end_time, results::Log &log) const;

  /// Throws InputError if the field on the boundary is given twice.
  void check_boundary() const;

  void declare(input::Schema &schema, const driver::Settings &settings) override;
  void complete(const driver::Settings &settings) override;
  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override;
};

} // namespace curlew::physics::eddy_h
