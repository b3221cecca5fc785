#pragma once

#include "supercurrents.h"

#include <curlew/fem/subdomain_assembler.h>
#include <curlew/solvers/options.h>

namespace curlew::physics::magnetic_field {

/// A resistance that the current of one unknown meets outside the mesh.
struct Resistor {
  int subdomain = 0, dof = 0;
  double ohms = 0;
};

/// The matrices of a step, which are assembled only where they may have changed.
///
/// In an edge space they are M / step + K. In a joint space they are M + step K, so that those of
/// passive materials never change. A subdomain with superconductors keeps its matrix without their
/// power law, and adds that anew whenever its slopes have moved.
class Jacobian {
public:
  /// The spaces must outlive this.
  Jacobian(const fem::Space &space, const Laws &laws, bool with_mass_matrices);
  Jacobian(const fem::JointSpace &space, const Laws &laws, const solvers::LinearOptions &solver,
           std::vector<Resistor> resistors);

  /// The factor on the matrices, relative to M / step + K.
  double factor(double step_size) const { return is_joint ? step_size : 1; }

  /// Brings the matrices up to date, and returns the subdomains in which they have changed. The
  /// coefficients leave out the power law. Collective.
  std::vector<int> update(double step_size, double stiffness_limit,
                          const fem::SubdomainAssembler::Coefficients &coefficients,
                          Supercurrents &supercurrents);

  std::span<const bddc::Subdomain> subdomains() const { return parts; }

private:
  /// When the matrix of a subdomain must be assembled again.
  enum class Changes { never, with_step, always };

  /// A subdomain's matrix without the power law.
  struct Base {
    std::vector<double> values;
    std::vector<bddc::Cell> cells;
  };

  void classify(const fem::Space &space, const Laws &laws);
  void assemble(int subdomain, double step_size,
                const fem::SubdomainAssembler::Coefficients &coefficients, bool has_supercurrents);

  MPI_Comm comm;
  bool is_joint;
  bool merges_passive_cells = false;
  fem::SubdomainAssembler assembler;
  std::vector<Resistor> series_resistors;
  std::vector<bddc::Subdomain> parts;
  std::vector<Changes> changes; ///< for each subdomain, apart from the power law
  std::vector<Base> bases;      ///< empty for a subdomain without a superconductor
  double assembled_step_size = 0, assembled_limit = 0;
};

} // namespace curlew::physics::magnetic_field
