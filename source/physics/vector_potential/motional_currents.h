#pragma once

#include "conductors.h"
#include "physics/motion/stabilisation.h"

namespace curlew::physics::vector_potential {

/// The currents sigma v x B of the conductors that turn. All functions are collective.
///
/// In time and in frequency, the gradient part of A is the electric potential that keeps them in
/// the conductors. A steady A has no such part, so a solve for that potential precedes each load.
class MotionalCurrents {
public:
  enum class Field { steady, changing };

  /// The references must outlive this.
  MotionalCurrents(const Discretisation &discretisation, Conductors &its_conductors);

  /// Adds (J, w) and the stabilisation to a load, for the B that this potential and this applied
  /// field make.
  void add_load(const fem::Field &A, const AppliedField &applied, Field kind,
                bddc::SubdomainVectors &load);

  /// What these currents add to the matrix. The rate stands for d/dt, and is zero for a steady
  /// field. This object must outlive the result.
  solvers::Remainder remainder(linalg::Complex rate);

  /// Gives J, free of divergence. The applied field must outlive the result, and must not change.
  coils::CurrentDensity density(fem::Field A, const AppliedField &applied, Field kind);

private:
  void add_currents(double factor, const fem::Field &A, const AppliedField &applied, Field kind,
                    bddc::SubdomainVectors &load);
  void stabilise(double factor, const fem::Field &A, const AppliedField &applied,
                 bddc::SubdomainVectors &load);
  coils::CellField electric_field(fem::Field A, const AppliedField &applied) const;

  const Discretisation &model;
  Conductors &conductors;
  std::vector<int> cells; ///< the cells that turn and conduct
  std::vector<std::unique_ptr<motion::Stabilisation>> stabilisations; ///< one for each speed
  std::shared_ptr<fem::CellValues> usual_values;
};

/// Returns null if nothing turns.
std::unique_ptr<MotionalCurrents> motional_currents(const Discretisation &model,
                                                    Conductors &conductors);

} // namespace curlew::physics::vector_potential
