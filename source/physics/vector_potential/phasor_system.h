#pragma once

#include "discretisation.h"
#include "physics/common/phasors.h"

namespace curlew::physics::vector_potential {

/// The matrix K + i w M of a harmonic problem, with its solver. Only the subdomains with eddy
/// currents or with a lossy material are complex, and change with the frequency. All functions are
/// collective.
class PhasorSystem {
public:
  /// Assembles what does not depend on the frequency. The discretisation must outlive the system.
  PhasorSystem(const Discretisation &discretisation, bool is_swept);

  /// Omega is in rad/s.
  void set_frequency(double omega);

  /// Must precede set_frequency() if the reluctivities of saturating iron have changed.
  void follow_laws();

  /// Makes the solver choose its constraints anew when it is next set up.
  void renew_constraints() { swept.renew_constraints(); }

  /// The load by which the applied field magnetises the materials, at the present frequency.
  bddc::ComplexVectors magnetising_load() const;

  std::span<const bddc::Subdomain> subdomains() const { return parts; }

  /// Sets the solver up for the present frequency, unless it is.
  solvers::LinearSolver &solver();

  /// What a message about a failed solve should advise.
  const solvers::RoundOff &round_off() const { return round_off_advice; }

private:
  /// The matrix M of a subdomain whose K is real.
  struct Mass {
    int subdomain = 0;
    linalg::SymmetricMatrix matrix;
    std::vector<bddc::Cell> cells;
  };

  void assemble_masses();
  void assemble_lossy_subdomains();

  const Discretisation &model;
  solvers::LinearOptions options;
  solvers::RoundOff round_off_advice;
  bddc::SubdomainVectors steady_load; ///< magnetising_load() without the losses
  std::vector<bddc::Subdomain> parts;
  std::vector<Mass> masses;
  std::vector<int> lossy; ///< the subdomains whose reluctivity is complex, or changes
  SweptSolver swept;
  double present_omega = 0; ///< rad/s
  bool is_solver_stale = true;
};

} // namespace curlew::physics::vector_potential
