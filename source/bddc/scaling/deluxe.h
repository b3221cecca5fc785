#pragma once

#include "averaging.h"

namespace curlew::bddc {

/// Gives an Averaging the weights D_i = (sum_j S_j)^-1 S_i, from the subdomains' energies S_j of
/// each object's functions. Of all averages this one adds the least energy. An object with no dual
/// function keeps its diagonal weights. The weights are complex where an energy is.
///
/// Forming weights throws BreakdownError if the energies are not positive definite.
class DeluxeScaling {
public:
  using Energy = linalg::Split<linalg::Matrix>;

  /// When the weights of an object are formed.
  enum class Timing {
    eager,   ///< as soon as its last energy comes, so that few energies are held at a time
    deferred ///< in finish()
  };

  DeluxeScaling(const ChangeOfBasis &change_of_basis, Averaging &target, Timing the_timing);

  /// Keeps the weights of an object whose energies have not changed. All its ranks must agree.
  void keep_weights(int object) { is_kept[object] = true; }

  /// Which of a subdomain's objects add() needs the energies of.
  std::vector<bool> wanted(int subdomain) const;

  /// Takes the energies of a subdomain's objects, and its NeumannBlocks::least_pivot. Subdomains
  /// must come in their order.
  void add(int subdomain, std::vector<Energy> energies, double least_pivot);

  /// Once all subdomains have been added, this fetches the energies that other ranks hold.
  /// Collective.
  void exchange();

  /// Forms the remaining weights.
  void finish();

private:
  bool is_wanted(int object) const
  {
    return change.objects()[object].n_dual() > 0 && !is_kept[object];
  }
  void sum_own_energies(int object);
  void add_to_sum(const Energy &energy);
  linalg::Precision precision_for(int object) const;
  void weigh(int object);

  const ChangeOfBasis &change;
  Averaging &averaging;
  Timing timing;
  std::vector<bool> is_kept;
  std::vector<std::vector<Energy>> waiting; ///< for each object
  std::multimap<int, Energy> received;      ///< by object, a sum from each other rank
  std::vector<double> least_pivots;         ///< by subdomain
  Energy sum;
};

} // namespace curlew::bddc
