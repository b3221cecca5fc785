#pragma once

#include <curlew/fem/cell_matrix.h>
#include <curlew/fem/joint_space.h>

#include <functional>
#include <memory>

namespace curlew::fem {

/// Builds the matrices of subdomains, and their cells' descriptions. Nothing here is collective.
class SubdomainAssembler {
public:
  struct Options {
    bool mass = false;     ///< also builds bddc::Subdomain::mass
    bool repeated = false; ///< keeps what makes assembling a subdomain again cheap
  };

  /// Fills in the coefficients of values.cell(). Their lists arrive empty.
  using Coefficients = std::function<void(const CellValues &values, CellCoefficients &)>;

  /// A function that is shown each cell's matrix, in the cell's basis, and may change it. Only the
  /// lower triangle is meaningful.
  using Observer = std::function<void(const CellValues &values, linalg::MatrixView matrix)>;

  SubdomainAssembler(const Space &space, Options options);

  /// Assembles the matrices P^T A P. Coefficients and observers see the edge space. Without an
  /// observer, a cell that has only the potential is integrated in its Lagrange functions.
  SubdomainAssembler(const JointSpace &space, Options options);

  SubdomainAssembler(const SubdomainAssembler &) = delete;
  SubdomainAssembler &operator=(const SubdomainAssembler &) = delete;

  /// Replaces the matrices and cells of `target`, which began as space.outline(subdomain).
  /// Subdomains with equal cell_dofs get the same pattern, and with `repeated` keep it.
  void assemble(int subdomain, bddc::Subdomain &target, const Coefficients &coefficients,
                const Observer &observer = {});

  /// Says that a subdomain will not be assembled again, which may free what `repeated` has kept.
  void finish(int subdomain);

private:
  SubdomainAssembler(const Space &space, const JointSpace *subspace, Options options);

  /// Adds the matrix of the present cell, which has only the potential, as element `place`.
  void add_nodal_cell(const linalg::Assembler &assembler, int place,
                      const CellCoefficients &samples, bddc::Subdomain &target);

  /// The same for any other cell.
  void add_cell(const linalg::Assembler &assembler, int place, const CellCoefficients &samples,
                const Observer &observer, bddc::Subdomain &target);

  /// Takes a matrix from the basis of the cell's unknowns to that of `dofs`, which are its unknowns
  /// in `joint`.
  linalg::MatrixView to_joint(int cell, std::span<const int> dofs, linalg::MatrixView matrix);

  std::shared_ptr<const linalg::Assembler> assembler_for(int subdomain,
                                                         const bddc::Subdomain &outline);

  const Space *owner;
  const JointSpace *joint; ///< may be null
  Options settings;
  CellValues values;
  CellMatrix cell_matrix, nodal_matrix;
  std::vector<int> kinds;     ///< for each subdomain, the first one with the same cell_dofs
  std::vector<int> remaining; ///< for each kind, the subdomains that are yet to be assembled
  std::vector<std::shared_ptr<const linalg::Assembler>> assemblers; ///< by kind

  // Scratch for to_joint().
  std::vector<int> places;
  std::vector<linalg::Triplet> terms;
  linalg::Matrix half, reduced;
};

} // namespace curlew::fem
