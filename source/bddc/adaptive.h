#pragma once

#include "substructure.h"

namespace curlew::bddc {

/// Finds the jumps between subdomains that cost far more energy after averaging than before, and
/// forbids them by further constraints. On an object's dual functions they solve
///
///     (sum_i N_i) w = lambda (sum_i S_i^-1) w,   lambda > threshold,
///
/// where N_i is the object's block of subdomain i's Neumann inverse, and S_i that of its energy.
/// Under a diagonal scaling d_i among n subdomains, the inverse of sum_i ((1 - d_i) / (n - 1))^2
/// S_i stands on the right.
class AdaptiveConstraints {
public:
  /// One subdomain's terms of one object's eigenproblem.
  struct Terms {
    linalg::Matrix left, right;
  };

  /// Examines the objects around the suspect subdomains. Collective.
  AdaptiveConstraints(ChangeOfBasis &change_of_basis, const std::vector<bool> &suspect,
                      bool deluxe_scaling);

  /// Which of a subdomain's objects are examined. Empty if none is.
  std::vector<bool> examined(int subdomain) const;

  /// From the blocks of a subdomain's examined objects, and its diagonal weights.
  std::vector<Terms> terms(int subdomain, NeumannBlocks &blocks, std::span<const double> weights);

  void add(int subdomain, std::span<const Terms> terms);

  /// Once all terms are added: changes the basis, and returns the number of new constraints on the
  /// objects that this rank owns. Collective.
  int impose(double threshold);

private:
  ChangeOfBasis &change;
  bool deluxe;
  std::vector<bool> is_examined;
  std::vector<Terms> sums;
  linalg::Matrix work;
};

} // namespace curlew::bddc
