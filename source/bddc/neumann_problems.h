#pragma once

#include "adaptive/adaptive.h"
#include "local/schur_complement.h"
#include "scaling/averaging.h"

namespace curlew::bddc {

/// The factored Neumann problems of this rank's subdomains. Each remembers what it was factored
/// for, so that setting up again costs only where a matrix or a basis has changed.
class NeumannProblems {
public:
  NeumannProblems(const SchurComplement &schur, bool keep_for_updates);

  void matrix_changed(int subdomain);

  /// For each subdomain, or empty for no perturbation.
  void set_perturbation(std::vector<std::vector<linalg::Triplet>> entries);

  /// Adds every subdomain's sides to the eigenproblems.
  void examine(const ChangeOfBasis &change, const ByObject<double> &weights, bool deluxe,
               AdaptiveConstraints &constraints);

  /// Factors a subdomain's problem in the final basis, unless that has been done. Returns its
  /// coarse matrix and, under deluxe scaling, its energies.
  NeumannBlocks factor(const ChangeOfBasis &change, int subdomain, bool deluxe);

  GlobalIndex factorizations() const { return count; }

private:
  struct Examination {
    NeumannProblem problem;
    std::vector<bool> objects;

    bool operator==(const Examination &) const = default;
  };

  struct Factored {
    NeumannProblem problem;
    NeumannBlocks blocks;
  };

  struct State {
    std::optional<Factored> factored;
    std::optional<Examination> examination;
    std::vector<Side> sides; ///< that it gave
  };

  NeumannProblem pose(const ChangeOfBasis &change, int subdomain) const;
  void factor_finally(const ChangeOfBasis &change, int subdomain, bool deluxe);
  NeumannBlocks factor_anew(int subdomain, const NeumannProblem &problem, const Wanted &wanted);

  const SchurComplement &substructures;
  bool updatable;
  std::vector<std::vector<linalg::Triplet>> perturbation;
  std::vector<State> states;
  GlobalIndex count = 0;
};

} // namespace curlew::bddc
