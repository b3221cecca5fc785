#pragma once

#include "objects/change_of_basis.h"

#include <curlew/bddc/options.h>
#include <curlew/linalg/packed.h>
#include <curlew/linalg/partial_cholesky.h>
#include <curlew/linalg/vectors.h>

#include <map>
#include <memory>

namespace curlew::bddc {

class Condensation;

/// Scratch space and orderings, which the substructures of a level share.
struct Workspace {
  linalg::PartialCholesky::Workspace elimination;
  linalg::Split<linalg::MatrixView> latest; ///< the Schur complement that stands in `elimination`
  const Condensation *owner_of_latest = nullptr;

  linalg::Split<linalg::Matrix> schur, transformed, panel;
  linalg::SymmetricMatrix shifted;
  linalg::Split<linalg::Vector> vector;

  struct Plan {
    std::shared_ptr<const linalg::IndexLists> pattern;
    std::shared_ptr<const linalg::EliminationTree> tree;
  };
  /// By the number of matrix entries and the interface unknowns.
  std::map<std::pair<std::size_t, std::vector<int>>, std::vector<Plan>> plans;
};

/// The problem on a subdomain's boundary with its primal coefficients given. Its matrix is
/// K = T^T (S + P) T, with the Schur complement S and the perturbation P.
struct NeumannProblem {
  LocalBasis basis;
  std::vector<linalg::Triplet> perturbation; ///< one triangle, by places in the boundary

  bool operator==(const NeumannProblem &) const = default;
};

/// What factoring a NeumannProblem yields for the rest of the set-up.
struct NeumannBlocks {
  linalg::Split<linalg::Matrix> coarse;                ///< K with the dual functions eliminated
  std::vector<linalg::Split<linalg::Matrix>> energy{}; ///< each object's diagonal block of K
  std::vector<linalg::Matrix> inverse{}; ///< each object's diagonal block of K_dual^-1
  linalg::Matrix coarse_basis{};         ///< transposed, if any object is examined
  double least_pivot = 0; ///< of K_dual, relative to its diagonal entry; zero if unknown
};

/// Which of the NeumannBlocks are wanted. The others are left empty.
struct Wanted {
  bool all_energies = false;
  std::vector<bool> examined; ///< both blocks of these objects; empty for none

  bool inverse(std::size_t block) const { return !examined.empty() && examined[block]; }
  bool energy(std::size_t block) const { return all_energies || inverse(block); }
};

/// One subdomain's factorisations. Boundary, dual and primal vectors are padded to whole tiles.
/// All vectors of a complex subdomain must be complex. Functions that factor throw BreakdownError.
class Substructure {
public:
  Substructure(const Subdomain &part, const Interface::Boundary &shared, const Options &options)
      : subdomain(part), boundary(shared), floor(options.floor)
  {
  }
  virtual ~Substructure() = default;

  GlobalIndex id() const { return subdomain.id; }
  bool is_complex() const { return subdomain.is_complex(); }
  void matrix_changed() { interior_is_factored = false; }

  /// While this is on, the real sum of its parts stands in for a complex matrix. The eigenproblems
  /// need a definite one, and x^H (K + i M) x is within a factor sqrt(2) of x^H (K + M) x in
  /// modulus.
  void use_sum_of_parts(bool on);

  /// Factors the interior unknowns' matrix, unless that has been done.
  void prepare_interior(Workspace &workspace);

  /// Turns a load's boundary entries into the load of S, and prepares the others for recover().
  virtual void condense(const linalg::SplitSpan &x, Workspace &workspace) const = 0;

  /// Completes the solution, once the boundary entries hold their part of it.
  virtual void recover(const linalg::SplitSpan &x, Workspace &workspace) const = 0;

  /// y += S x
  virtual void add_schur_product(const linalg::Split<double *> &x, const linalg::Split<double *> &y,
                                 Workspace &workspace) const = 0;

  virtual NeumannBlocks factor(const NeumannProblem &problem, const Wanted &wanted,
                               Workspace &workspace) = 0;

  /// Must follow the last factor() before an iteration. A further one may then take longer.
  virtual void settle() {}

  /// dual = K_dual^-1 dual
  virtual void solve_neumann(const linalg::Split<double *> &dual, Workspace &workspace) const = 0;

  /// The dual coefficients of least energy for given primal ones: -K_dual^-1 K_dual,primal.
  const linalg::Split<linalg::PackedMatrix> &coarse_basis() const { return phi; }

  /// These serve benchmarks, and are known only for the dense kernels.
  virtual double flops() const { return 0; }
  virtual double bytes_per_iteration() const { return 0; }

protected:
  [[nodiscard]] virtual bool factor_interior(Workspace &workspace) = 0;
  [[noreturn]] void break_down() const;

  /// The subdomain's matrix, or a shifted or summed copy, which lives in the workspace.
  linalg::SplitMatrix matrix_to_factor(Workspace &workspace) const;

  void set_coarse_basis(const linalg::Split<linalg::Matrix> &transposed,
                        linalg::Precision precision);

  const Subdomain &subdomain;
  const Interface::Boundary &boundary;
  bool sums_parts = false;

private:
  linalg::Split<linalg::PackedMatrix> phi;
  decltype(Options::floor) floor;
  bool interior_is_factored = false;
};

/// Gives x this many parts, each of n zeros.
void reset(linalg::Split<linalg::Vector> &x, int parts, std::size_t n);

/// Forms S and K's factor as dense matrices: the fastest way for small subdomains.
std::unique_ptr<Substructure> make_dense_substructure(const Subdomain &subdomain,
                                                      const Interface::Boundary &boundary,
                                                      const Options &options);

/// Never forms S, and has the options' sparse library, or CHOLMOD, factor the interior and the
/// Neumann matrix. UMFPACK factors complex ones.
std::unique_ptr<Substructure> make_sparse_substructure(const Subdomain &subdomain,
                                                       const Interface::Boundary &boundary,
                                                       const Options &options);

} // namespace curlew::bddc
