#pragma once

#include "forces.h"

namespace curlew::physics::observables {

/// The integrals of a solution. Those of a phasor are means over time.
struct Totals {
  double energy = 0; ///< J
  Vector3 flux{};    ///< the integral of B, in T m^3
  double volume = 0;

  // By material.
  std::vector<double> power;     ///< W
  std::vector<Vector3> moments;  ///< the integral of r x J / 2, in A m^2
  std::vector<Vector3> currents; ///< the integral of J over the mesh, in A m
  std::vector<double> core_loss; ///< in W, by Steinmetz's law; only of a phasor

  std::vector<Wrench> wrenches; ///< parallel to names_of_wrenches()
};

/// Lists the names of Device::bodies, and then those of the unmeshed magnets.
std::vector<std::string> names_of_wrenches(const device::Device &device);

/// Measures the solutions on one space. All functions are collective.
class Meter {
public:
  /// Without the air, the energy, the flux and the volume have no meaning.
  enum class Extent { whole, without_air };

  /// The references must outlive the meter. Throws InputError for a force that cannot be found.
  Meter(const device::Model &model, const fem::Space &space);

  /// `frequency` is that of a phasor, in Hz. A steady field has no power and no moments,
  /// unless a conductor turns.
  Totals measure(const Views &views, double frequency = 0, Extent extent = Extent::whole);

  /// Warns where the fields that were measured have left what a material's law holds for.
  void warn_of_doubtful_laws(results::Log &log) const;

private:
  /// Whether a material has neither a current nor a loss.
  bool is_inert(int material) const;

  void add_cell(const fem::CellValues &values, FieldView &view, Totals &totals);
  void add_magnetic_terms(const fem::CellValues &values, const FieldView &view, Totals &totals);
  void subtract_unmeshed_magnets(const fem::CellValues &values, const FieldView &view,
                                 Totals &totals) const;
  void add_core_loss(const fem::CellValues &values, const Views &parts, double frequency,
                     Totals &totals) const;

  const device::Model &model;
  const fem::Space &space;
  std::vector<Body> bodies;
  double highest_frequency = 0; ///< of all measurements so far, in Hz

  // These are by material. They cover this rank's cells and all measurements so far.
  std::vector<double> largest_B; ///< the largest |B - Br| in a material that saturates
  std::vector<double> B_squares, across_sheets; ///< the integrals of B^2 and of (B . Normal)^2
};

} // namespace curlew::physics::observables
