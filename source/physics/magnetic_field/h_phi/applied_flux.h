#pragma once

#include "discretisation.h"
#include "physics/device/applied_potential.h"

namespace curlew::physics::magnetic_field::h_phi {

/// The flux that an applied field sends through the flux-parallel faces, where only the rest of the
/// field has B . n = 0. Its load is (Ba, v) - (Aa, curl v), which is an integral over those faces.
///
/// In open space the applied field may have sources, and the large cells could not hold it. There
/// the load has its interpolant, which is a part of H, and so leaves an equation for the rest
/// alone. All functions are collective.
class AppliedFlux {
public:
  /// The discretisation must outlive this.
  explicit AppliedFlux(const Discretisation &discretisation);

  /// Adds the factor times the change of the load from the time `from` to the time `to`. Without
  /// `from`, the change is from no field. Throws InputError for a field that the faces do not let
  /// change.
  void add_change(double factor, std::optional<double> from, double to,
                  bddc::SubdomainVectors &load);

  /// Gives (Ba, v) alone, which is all that a field without eddy currents sees.
  bddc::SubdomainVectors without_induction(double time) const;

  /// Whether any flux has passed through those faces so far.
  bool has_passed() const { return has_flux_passed; }

private:
  bddc::SubdomainVectors uniform_load(const Vector3 &B);

  /// Gives the load, and the norm of the cells' terms in it. A may be empty.
  std::pair<bddc::SubdomainVectors, double> integrate(const fem::VectorFunction &B,
                                                      const fem::VectorFunction &A) const;
  bddc::SubdomainVectors with_induction(const fem::VectorFunction &B);

  const Discretisation &model;
  bool has_load;
  std::vector<bool> carries_current; ///< by cell
  std::optional<device::AppliedPotential> potential;
  Superposition directions;
  bool has_flux_passed = false;
};

} // namespace curlew::physics::magnetic_field::h_phi
