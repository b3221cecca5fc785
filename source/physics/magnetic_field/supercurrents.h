#pragma once

#include "cell_state.h"
#include "lagged_jc.h"
#include "operating_point.h"

#include <optional>

namespace curlew::physics::magnetic_field {

/// The term (E(curl H), curl v) of the superconductors in a step.
///
/// Each quadrature point has a tangent of its law, and the residual and the Jacobian are those of
/// the tangents. As a rule they touch the law at the present J, as in Newton's method. While the
/// points *settle*, they touch it where settle() says, which takes far fewer iterations. A
/// subdomain then also keeps its slopes, and so its factors, for as long as they are nearly right.
class Supercurrents {
public:
  /// The arguments must outlive this. The joint space may be null. Collective.
  Supercurrents(const fem::Space &space, const fem::JointSpace *joint, const Laws &laws);

  void begin_step(double size);

  /// Lets the points settle, starting from the electric field that this H has. Collective.
  void begin_settling(const fem::Field &H);

  void end_settling() { settling.reset(); }

  /// Settling ends by itself if it makes no progress, since only Newton's method is sure to
  /// converge.
  bool is_settling() const { return settling.has_value(); }

  struct Sums {
    double dissipation = 0;       ///< W
    std::optional<double> defect; ///< W; see solvers::Residual; empty unless the points settle
  };

  /// Chooses the tangents for a new iterate, and subtracts their term from the load. Collective.
  Sums add_load(const fem::Field &H, bddc::SubdomainVectors &load);

  /// Chooses the tangents for the Jacobian at H, unless add_load() has. Collective.
  void linearise(const fem::Field &H);

  bool lie_in(int subdomain) const { return curls.n_points(subdomain) > 0; }

  /// Whether a subdomain's slopes have changed since they were last added to its matrix.
  bool have_moved(int subdomain) const { return parts[subdomain].has_moved; }

  /// Adds the factor times the matrix of the slopes, as fem::PointCurls::add_matrix() does.
  void add_matrix(int subdomain, double factor, bddc::Subdomain &target);

  /// By how much this rank's points raise the energy's slope from H to H + s direction.
  std::function<double(double s)> rise(const fem::Field &H, const fem::Field &direction) const;

  /// Gives the laws of a cell's points the Jc of the last residual.
  void apply_lag(int cell, std::span<Conduction> own) const { lagged_jc.apply(cell, own); }

private:
  /// The points of one subdomain. Their tangents are E = offset + slope J.
  struct Part {
    std::vector<Conduction> laws;
    std::vector<double> inductances; ///< the impedances times the step's size, in H m
    std::vector<Vector3> offsets;
    std::vector<fem::UniaxialTensor> slopes;
    bool has_moved = false;
  };

  struct Settling {
    /// While this is false, the offsets hold the E to start from.
    bool has_tangents = false;

    double least_defect = HUGE_VAL;
    int idle_iterations = 0; ///< since the least defect was reached
  };

  /// Evaluates the laws that may have changed. An iteration lets Jc follow the field.
  void renew_laws(const fem::Field &H, bool is_iteration);
  void renew_laws(int subdomain, const fem::PointCurls::Cell &cell, const fem::Field &H,
                  bool is_iteration);

  // These two set `points` from `J`, and renew the subdomain's slopes. The second returns the
  // defect.
  void touch_at_currents(int subdomain);
  double let_settle(int subdomain);

  void take_slopes(int subdomain);
  void watch_progress(double defect);

  const fem::Space &space;
  const Laws &laws;
  fem::PointCurls curls;
  fem::CellValues values;
  CellState state;
  LaggedJc lagged_jc;
  std::vector<Part> parts;

  double step_size = 0;
  bool has_laws = false; ///< whether the laws have ever been evaluated
  bool has_laws_of_step = false;
  bool has_new_size = false; ///< whether the slopes come from a step of another size
  std::optional<Settling> settling;

  // Scratch, for the points of one subdomain.
  std::vector<Vector3> J, E;
  std::vector<OperatingPoint> points;
};

} // namespace curlew::physics::magnetic_field
