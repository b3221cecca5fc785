#pragma once

#include "field_view.h"
#include "physics/device/model.h"

namespace curlew::physics::observables {

/// Where saturating iron lies on its effective curve, at the quadrature points of its cells.
struct OperatingPoints {
  /// The place in the lists below of the point that is nearest to one of `values`.
  std::size_t nearest(const fem::CellValues &values, int q) const;

  fem::Quadratures quadratures;
  std::vector<std::size_t> starts; ///< of each cell's points
  std::vector<Point> centres;      ///< of the cells, by which a mesh is known again
  std::vector<double> products;    ///< B H of the amplitudes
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
  Saturation(const Saturation &) = delete; // the device points to it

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
  /// The logarithms of the reluctivities that a solution asks for, less the present ones, and each
  /// point's share of its material's energy. Returns the greatest root mean square of a material.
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
