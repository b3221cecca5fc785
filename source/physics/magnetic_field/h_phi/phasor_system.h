#pragma once

#include "phasor_view.h"
#include "physics/common/phasors.h"

#include <curlew/fem/subdomain_assembler.h>

namespace curlew::physics::magnetic_field::h_phi {

/// Faraday's law for phasors, divided by i w:
///
///     (B - Ba, v) + (E / (i w) + Aa, curl v) = 0
///
/// for all v of the joint space, with the second integral over the conductors. The solver gets the
/// conjugate matrix, M + i K / w, both of whose parts are semidefinite. A subdomain of air is thus
/// real, and the same at all frequencies. All functions are collective.
class PhasorSystem {
public:
  /// A field, with the left side of the equation for each function of the edge space. On a mode,
  /// that is the mode's voltage over i w.
  struct State {
    linalg::Split<fem::Field> h;
    bddc::ComplexVectors linkages{}; ///< additive
  };

  /// The model must outlive the system. The frequencies are in Hz. Throws InputError.
  PhasorSystem(const TimelessModel &model, std::span<const double> frequencies);

  /// Throws InputError for a material's formula whose value is out of range.
  void check_laws();

  /// Omega is in rad/s. Assembles the matrix and sets the solver up.
  void set_frequency(double omega);

  /// Lets the next set_frequency() choose the solver's constraints anew.
  void renew_constraints() { swept.renew_constraints(); }

  const PhasorLaws &laws() const { return phasor_laws; }
  const solvers::LinearSolver &solver() const { return swept.get(); }

  /// Adds to a source field what makes it a solution. Returns the outcome of the first solve, with
  /// the iterations of all.
  linalg::Convergence complete(State &state, bool with_applied);

  /// Gives the terms for the estimate of the error in one part of a solution, which must outlive
  /// the result.
  fem::StateSampler sampler(const linalg::Split<fem::Field> &h, int part) const;

  static constexpr const char *cure =
      "Lower the highest permeability, improve the flattest cells, or set Formulation = a.";

private:
  /// Returns the subdomains whose matrices have changed.
  std::vector<int> assemble();
  void assemble_imaginary_part(fem::SubdomainAssembler &assembler, int s);
  void fill(int part, const fem::CellValues &values, fem::CellCoefficients &samples) const;

  /// Sets the linkages, and returns an energy of the field.
  double evaluate(State &state, bool with_applied) const;

  const TimelessModel &model;
  PhasorLaws phasor_laws;
  const coils::CurrentDensity no_density;
  fem::VectorFunction applied_potential; ///< Aa; empty without an applied field or a conductor
  solvers::LinearOptions options;
  std::vector<bddc::Subdomain> parts;
  SweptSolver swept;
};

} // namespace curlew::physics::magnetic_field::h_phi
