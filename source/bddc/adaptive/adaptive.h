#pragma once

#include "eigenproblem.h"
#include "local/substructure.h"

namespace curlew::bddc {

/// Finds the jumps between subdomains that cost far more energy after averaging than before, and
/// forbids them by further constraints.
class AdaptiveConstraints {
public:
  /// Examines the objects whose slots are marked.
  AdaptiveConstraints(ChangeOfBasis &change_of_basis, const std::vector<bool> &marks,
                      double eigenvalue_threshold);

  /// Which of a subdomain's objects are examined. Empty if none is.
  std::vector<bool> examined(int subdomain) const;

  /// A subdomain's side of each of its examined objects, but for its id and its weight.
  std::vector<Side> sides(int subdomain, const LocalBasis &basis, const NeumannBlocks &blocks);

  /// Takes a subdomain's side of each of its objects; only the examined ones count. An object that
  /// no other rank holds changes its basis as soon as its last side has come. Returns the
  /// subdomains whose basis is thereby final.
  std::vector<int> add(int subdomain, std::vector<Side> sides);

  /// Once all sides are added: changes the rest of the basis, and returns the number of new
  /// constraints on the objects that this rank owns. Collective.
  int impose();

private:
  /// Returns whether this was the object's last side. It then also solves the eigenproblem.
  bool add_side(int object, Side side);
  void impose_on(int object);

  ChangeOfBasis &change;
  double threshold;
  std::vector<bool> is_examined;
  std::vector<std::vector<Side>> waiting; ///< for each object, until its last side has come
  std::vector<linalg::Matrix> constraints;
  std::vector<int> n_open; ///< for each subdomain, its objects whose basis may still change
  int n_found = 0;
  linalg::Matrix work;
};

} // namespace curlew::bddc
