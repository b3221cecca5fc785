#pragma once

#include <curlew/bddc/subdomain.h>

#include <functional>
#include <span>
#include <vector>

namespace curlew::solvers {

/// Beyond this stiffness, factorisations no longer keep the beta term apart from their round-off.
inline constexpr double critical_stiffness = 1e13;

/// The largest ratio of an edge's diagonal entry to the beta term in it: about alpha / (beta h^2)
/// for the cells' least width h, and infinite where beta is zero. It is zero for subdomains that
/// bring no edges or no cells. Collective.
double stiffness(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains);

/// Estimates the relative residual down to which a floor on the interface serves. The worst case is
/// a closed ring of the least alpha, whose large potential meets the round-off of the largest
/// alpha. Collective.
double reach_on_interface(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains);

/// The subdomains that a preconditioner is built from: the problem's own if those can be factored,
/// and otherwise copies with a floor under beta, as an addition to the diagonal.
///
/// Where beta is negligible the floor is high, which costs nothing because the load has no part in
/// the gradients there. Where beta matters it is as low as round-off allows. All functions that
/// change the floor are collective.
///
/// A nodal problem needs a floor only if it leaves a constant free, as the potential across a
/// section may. One unknown is then held by doubling its diagonal entry.
class Floor {
public:
  enum class Extent {
    none,
    interface, ///< BDDC adds it by itself, which is cheaper; see suits_interface()
    everywhere
  };

  /// The subdomains must outlive the floor. If the interface is preferred, no floor is laid below
  /// ten times the critical stiffness. A caller who does not check the true residual must then
  /// raise() it.
  Floor(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains, double negligible_beta,
        Extent preferred = Extent::everywhere);

  Extent extent() const { return shift > 0 ? extent_if_needed : Extent::none; }

  /// Whether the floor is less than is always safe, so that raise() is the answer to a failure.
  bool is_sparing() const
  {
    return extent() == Extent::interface ||
           (extent() == Extent::none && greatest_stiffness > critical_stiffness);
  }

  /// The subdomains to factor. They keep their addresses for as long as extent() keeps its value.
  std::span<const bddc::Subdomain> subdomains() const
  {
    return extent() == Extent::everywhere ? copies : originals;
  }

  /// The function for bddc::Options::floor. It is empty unless the extent is the interface.
  std::function<std::vector<double>(const bddc::Subdomain &)> interface_additions() const;

  /// Follows new values at these places of the span. Returns those at which subdomains() changed.
  std::vector<int> update(std::span<const int> changed);

  /// Makes the floor safer after a failure. A sparing floor is spread everywhere and stays so, and
  /// any other is raised until the next update. Returns false if that can be of no help.
  bool raise();

  /// By how much the floor may make a preconditioned residual understate the error's energy norm.
  double understatement() const;

private:
  double floor_in(const bddc::Cell &cell) const;
  bool follow_ceiling();
  bool suits_interface() const;
  bool is_floating() const;
  void renew_copy(int place);

  MPI_Comm communicator;
  std::span<const bddc::Subdomain> originals;
  std::vector<bddc::Subdomain> copies;
  double negligible;
  Extent extent_if_needed;
  double bearable_stiffness; ///< the greatest stiffness that needs no floor
  double height = 0;         ///< the floor under a negligible beta, in units of alpha / h^2
  double ceiling = 0;        ///< a cap on that floor, from the least beta that is not negligible
  double shift = 0;          ///< the fraction of itself that is added to every diagonal entry

  bool floats = false; ///< the problem is nodal, and leaves a constant free

  std::vector<double> stiffnesses; ///< of each subdomain, with the floor under a negligible beta
  double greatest_stiffness = 0;   ///< the greatest of those on all ranks
};

} // namespace curlew::solvers
