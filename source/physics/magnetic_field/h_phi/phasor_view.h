#pragma once

#include "steady_view.h"

#include <curlew/linalg/split.h>

namespace curlew::physics::magnetic_field::h_phi {

/// The laws for phasors, as B(H) and E(J). The functions throw as Media does.
class PhasorLaws {
public:
  /// The model must outlive the laws. Collective. Throws InputError for a conductor that is so poor
  /// at the lowest frequency, in rad/s, that round-off would hide the field in it.
  PhasorLaws(const Domain &domain, double lowest_omega);

  /// B = (real - i lossy) H
  struct Permeability {
    fem::SymmetricTensor real, lossy;
  };

  Permeability permeability(int material, const Site &site) const;

  /// The material must have eddy currents.
  fem::SymmetricTensor resistivity(int material, const Site &site) const;

  double omega; ///< the present frequency, in rad/s

private:
  const materials::Media &media;
  std::vector<double> contrasts; ///< by material: the greatest ratio of its resistivities
};

/// One part of the phasors. In a lossy material, its B depends on the other part's H too.
class PhasorView : public SteadyView {
public:
  /// `part` is 0 for the real one, which has the applied field, and 1 for the imaginary one.
  PhasorView(const TimelessModel &model, const PhasorLaws &laws, const linalg::Split<fem::Field> &h,
             const coils::CurrentDensity &windings, int part, bool with_applied = true);

  void evaluate_magnetic(const fem::CellValues &values) override;
  void evaluate_electric(const fem::CellValues &values) override;
  double energy_density(int q) const override { return dot(B[q], H[q]) / 2; }

private:
  const PhasorLaws &phasor_laws;
  SteadyView other;
  double sign;
};

} // namespace curlew::physics::magnetic_field::h_phi
