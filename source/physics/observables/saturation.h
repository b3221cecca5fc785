#pragma once

#include "field_view.h"
#include "physics/device/model.h"

namespace curlew::physics::observables {

/// Where saturating iron lies on its effective curve, at the quadrature points of its cells.
struct OperatingPoints {
  /// Gives the index into `products` of the stored point that is nearest to point q of `values`.
  std::size_t nearest(const fem::CellValues &values, int q) const;

  fem::Quadratures quadratures;
  std::vector<std::size_t> starts; ///< the index of each cell's first point
  std::vector<Point> centres;      ///< of the cells; they tell whether a later mesh is the same
  std::vector<double> products;    ///< the product of the amplitudes of B and H at each point
};

/// Finds the phasors in saturating iron by linear solves, in any formulation. Each solve takes the
/// reluctivities as given, and each point then moves along B H = constant onto its curve.
///
/// Moving along a constant B would diverge where the currents impose H, and conversely. This move
/// shrinks an error by |s - 1| / (s + 1) in either case, where s = d log H / d log B. Anderson's
/// mixing speeds it up. All functions are collective.
class Saturation {
public:
  /// `last` carries the operating points from one simulation of a device to the next, as a first
  /// guess.
  Saturation(device::Device given, std::shared_ptr<OperatingPoints> last);
  Saturation(const Saturation &) = delete; // The laws of the device point to this object.

  /// The device whose laws are linear, with the reluctivities that are found here.
  const device::Device &device() const { return linearised; }

  /// Sets the first reluctivities. The model must be that of device(), and both must outlive this.
  void start(const device::Model &model, const fem::Space &space);

  /// How the reluctivities differ from those for which the preconditioner was last chosen.
  enum class Change { none, mild, strong };

  /// Solves for the present reluctivities, and gives the views of the phasors.
  using Solve = std::function<Views(Change change)>;

  /// Calls `solve` until its phasors lie on the curves; only once if nothing saturates. Throws
  /// ConvergenceError.
  void settle(double frequency, results::Log &log, const Solve &solve);

private:
  /// Sets `misfits` to the logarithms of the reluctivities that a solution asks for, less the
  /// present ones. Sets `weights` to each point's share of its material's energy. Returns the root
  /// mean square of the misfits in the material where that is greatest.
  double find_misfits(const Views &views, double frequency, std::vector<double> &misfits,
                      std::vector<double> &weights);

  device::Device linearised;
  std::shared_ptr<OperatingPoints> last;
  const device::Model *model = nullptr;
  const fem::Space *space = nullptr;

  OperatingPoints points;
  std::vector<double> logarithms; ///< of the reluctivities at the points
};

} // namespace curlew::physics::observables
