#pragma once

#include "boundary_extension.h"
#include "discretisation.h"
#include "physics/magnetic_field/lifting.h"

#include <optional>

namespace curlew::physics::magnetic_field::h_phi {

/// The part of H that follows the drives at once, as it would without screening: that of the
/// boundary data, of the impressed densities, and of the given currents. It has all of the field
/// that the joint space cannot change. All functions are collective, and throw InputError for
/// drives that cannot be met.
class Lifting {
public:
  /// The discretisation must outlive this.
  explicit Lifting(Discretisation &discretisation);

  /// Throws if the drives of that time cannot be met, and does nothing else.
  void check(double time);

  /// Throws if a field from a checkpoint has other currents in the insulators than the drives of
  /// that time give.
  void require_no_stray_current(const fem::Field &H, double time);

  /// Takes a field that meets the drives of one time to those of another. Without the first time,
  /// it meets none.
  fem::Field moved(fem::Field H, std::optional<double> from, double to);

  /// Subtracts the lifting from a field H, which must meet the drives of that time.
  fem::Field induced(fem::Field H, double time);

  /// The voltage that each given mode meets, from the load of a residual. It is taken along the
  /// lifted mode. That has far less energy than the cut, and so does not magnify the error of the
  /// solution.
  std::vector<double> voltages(const bddc::SubdomainVectors &load);

private:
  /// Gives the lifting without the given currents. The reference is valid until another time is
  /// asked for.
  const fem::Field &background(double time);

  fem::Field lift_uniform(const linalg::BlockVector &value);
  void complete_given_modes();
  void add_given_modes(fem::Field &H, std::span<const double> currents);

  Discretisation &model;
  std::optional<BoundaryData> boundary; ///< only if the data vary in space
  BoundaryExtension extension;
  Superposition directions;
  std::optional<std::pair<double, fem::Field>> last_background; ///< with its time
  std::vector<bddc::SubdomainVectors> completions;              ///< what lifts each given mode
};

} // namespace curlew::physics::magnetic_field::h_phi
