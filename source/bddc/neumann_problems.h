#pragma once

#include "adaptive/adaptive.h"
#include "local/schur_complement.h"
#include "local/triangles.h"
#include "scaling/averaging.h"

namespace curlew::bddc {

/// The factored Neumann problems of this rank's subdomains. Each remembers what it was factored
/// for, so that setting up again costs only where a matrix or a basis has changed.
class NeumannProblems {
public:
  NeumannProblems(const SchurComplement &schur, bool keep_for_updates);

  void matrix_changed(int subdomain);

  /// Must precede a set-up with a new basis or perturbation. The perturbation has a list of entries
  /// for each subdomain.
  void pose_anew(std::vector<std::vector<linalg::Triplet>> perturbation);

  /// Adds every subdomain's sides to the eigenproblems.
  void examine(const ChangeOfBasis &change, const ByObject<double> &weights, bool deluxe,
               AdaptiveConstraints &constraints);

  /// Factors a subdomain's problem in the final basis, unless that has been done. Returns its
  /// coarse matrix. Under `deluxe` scaling it also returns at least the energies of the wanted
  /// objects.
  NeumannBlocks factor(const ChangeOfBasis &change, int subdomain, bool deluxe,
                       const std::vector<bool> &wanted_energies);

  GlobalIndex factorizations() const { return count; }

private:
  /// The part of the NeumannBlocks that is kept, with the problem that they came from.
  struct Factored {
    Factored(NeumannProblem posed, NeumannBlocks blocks);

    NeumannProblem problem;
    linalg::Split<linalg::Matrix> coarse;
    linalg::Split<Triangles> energies;
    bool has_all_energies = true;
    double least_pivot = 0;
  };

  struct Examination {
    NeumannProblem problem;
    std::vector<bool> objects;
    Triangles sides; ///< an energy and a response for each object
  };

  struct State {
    std::optional<Factored> factored;
    std::optional<Examination> examination;
    bool is_final = false; ///< `factored` is known to be that of the final basis
  };

  NeumannProblem pose(const ChangeOfBasis &change, int subdomain) const;
  std::vector<Side> sides_of(const ChangeOfBasis &change, int subdomain, const Wanted &wanted,
                             AdaptiveConstraints &constraints);
  void factor_finally(const ChangeOfBasis &change, int subdomain, bool deluxe);
  NeumannBlocks factor_anew(int subdomain, const NeumannProblem &problem, const Wanted &wanted);

  const SchurComplement &substructures;
  bool updatable;
  std::vector<std::vector<linalg::Triplet>> perturbations;
  std::vector<State> states;
  GlobalIndex count = 0;
};

} // namespace curlew::bddc
