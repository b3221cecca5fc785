#pragma once

#include "coil_ports.h"
#include "cut_modes.h"
#include "physics/device/applied_potential.h"

#include <memory>
#include <optional>
#include <vector>

namespace curlew::physics::vector_potential {

/// The cells with eddy currents. In them J = -sigma d(A + Aa)/dt, for the applied field's potential
/// Aa, plus the density of a solid coil. All functions are collective.
class Conductors {
public:
  /// The discretisation must outlive this. Throws InputError for a solid coil that touches another
  /// conductor.
  explicit Conductors(const Discretisation &discretisation);

  Conductors(const Conductors &) = delete;
  Conductors &operator=(const Conductors &) = delete;

  /// The load of a unit of strength in a port.
  bddc::SubdomainVectors load_of_port(int port) const;

  /// The currents from which the linkages of the solid coils are measured, if the domain leaves a
  /// constant in A open. See CutModes.
  std::vector<CutModes::Reference> references() const;

  /// Follows the conductivities that have changed with T or B.
  void renew();

  /// What an applied field gives in the conductors and the coils. Both terms are linear, so the
  /// rate of the field gives their rates.
  struct Applied {
    coils::CurrentDensity density; ///< sigma Aa, in the gauge that leaves it no divergence
    std::vector<double> linkages;  ///< of the coils
  };

  /// B may be empty. Throws InputError if the boundary does not let it change.
  Applied applied_terms(const fem::VectorFunction &B);

  /// Turns the density of those terms into a load, which has no net current.
  coils::CurrentDensity load_of(const Applied &applied) const;

  /// Adds what the rate of the unmeshed magnets' field gives in a step.
  void add_moving_magnets(const solvers::EulerStep &step, Applied &rates);

  /// Gives sigma (E - grad p) for a field E outside the coils. The potential p leaves this density
  /// no divergence, and no net current that would have no way back.
  coils::CurrentDensity currents_of_field(coils::CellField E);

  /// Gives the same so accurately that it can be the load of a steady field. Throws InputError for
  /// conductors whose potential cannot be found.
  coils::CurrentDensity currents_of_steady_field(coils::CellField E);

  /// Gives sigma A. Where the conductivity hardly weighs in the matrix, a solve leaves the gradient
  /// part of A unsettled. That part is therefore found anew if the result has a divergence.
  coils::CurrentDensity currents_of_potential(fem::Field A);

private:
  /// The cause of an electric field. The field of motion lies outside the coils, and leaves their
  /// currents alone.
  enum class Cause { induction, motion };

  materials::Conductivity sigma(const fem::CellValues &values, int q) const;

  /// The conductivity that the nodal solves take. It is relative to the greatest one in its piece,
  /// and has a bounded contrast.
  materials::Conductivity relative_sigma(const fem::CellValues &values, int q) const;

  void survey_conductivity();
  void set_up_conduction();
  coils::Flow without_divergence(coils::CellField field, double tolerance);
  coils::CurrentDensity density_of(const coils::Flow &E) const;
  coils::CurrentDensity currents(coils::CellField E, Cause cause, double tolerance);
  std::vector<double> solid_linkages(const coils::Flow &A) const;

  const Discretisation &model;
  coils::Conductor conductor;
  std::vector<double> greatest_sigma; ///< by piece
  std::vector<int> is_degenerate;     ///< by piece: whether it hardly conducts in some direction
  double contrast = 1;                ///< the greatest contrast of relative_sigma() within a piece
  std::optional<coils::ConductionProblem> conduction; ///< empty if nothing conducts
  std::optional<CutModes> modes;                      ///< likewise
  std::optional<device::AppliedPotential> applied_potential;
};

} // namespace curlew::physics::vector_potential
