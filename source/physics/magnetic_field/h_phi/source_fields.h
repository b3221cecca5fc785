#pragma once

#include "curl_fit.h"
#include "physics/common/superposition.h"
#include "physics/magnetic_field/domain.h"

namespace curlew::physics::magnetic_field::h_phi {

/// Fields H whose curl is the density of stranded coils or an impressed one, and is zero outside
/// those sources. Each is fitted by least squares, in the sources
/// alone. All functions are collective, and throw InputError for currents that cannot flow.
class SourceFields {
public:
  /// The domain must outlive this.
  explicit SourceFields(const Domain &domain);

  /// Gives a field for each way in which the stranded coils can carry currents. They are zero but
  /// in the sources and along cuts.
  std::vector<fem::SparseField> winding_fields();

  /// Adds the field of the impressed densities at this time.
  void add_impressed(fem::Field &H, double time);

  /// Throws unless these currents have a way back. They are the given currents of all coils of the
  /// device.
  void require_way_back(std::span<const double> drives) const;

  /// The density that these currents of the device's coils have. It has no space if there are no
  /// sources.
  coils::CurrentDensity density(std::span<const double> currents, bool with_impressed) const;

  /// For each cell, whether a winding, the source in a gap, or an impressed density lies in it.
  std::vector<bool> cells() const;

  /// The sources of the wound coils and of the impressed densities, if there are any.
  const std::optional<coils::Sources> &all() const { return sources; }

  /// The flux of an applied field through a wound coil.
  double flux_linkage(int coil, const fem::VectorFunction &B) const
  {
    return B ? sources->flux_linkage(place_of(coil), B) : 0;
  }

  // These three are for a wound coil, and are not collective.
  bool has_return_path(int coil) const { return sources->has_return_path(place_of(coil)); }
  coils::CurrentDensity per_ampere(int coil) const { return sources->per_ampere(place_of(coil)); }
  double resistance(int coil) const
  {
    return sources->measures()[place_of(coil)].resistance.value_or(0);
  }

  /// The resistance of any coil at DC, without its key Resistance. A superconductor has none. For a
  /// coil that is not wound, this takes a solve.
  double resistance_at_rest(int coil) const;

private:
  int place_of(int coil) const;
  std::vector<std::vector<double>> balanced_currents() const;

  /// Fits a field to a load (J, curl v). The result is in the edge space.
  bddc::SubdomainVectors fit(const bddc::SubdomainVectors &load);

  const Domain &model;
  std::vector<int> wound_coils; ///< the device's numbers of the coils in `sources`
  std::optional<coils::Sources> sources;
  std::optional<CurlFit> fitting;
  Superposition impressed;
  bool has_warned = false;
};

} // namespace curlew::physics::magnetic_field::h_phi
