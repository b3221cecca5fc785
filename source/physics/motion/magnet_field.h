#pragma once

#include "pose.h"

#include <curlew/fem/cell_values.h>
#include <curlew/fem/interpolation.h>
#include <curlew/solvers/euler_step.h>

#include <list>
#include <unordered_map>

namespace curlew::physics::motion {

/// How a material responds to the field of the magnets.
enum class Answer {
  none,      ///< air
  linkage,   ///< a winding only links its flux
  currents,  ///< a conductor may screen it
  magnetism, ///< a material that is magnetic, whether it conducts or not
};

/// The field that the unmeshed magnets have in vacuum, as the cells of bodies see it.
///
/// The unknown of each formulation is what the bodies add to that field. In air, this has the
/// equations of vacuum, so the magnets are never sampled there and the mesh need not resolve them.
/// The values of the last few times are kept. They are valid until several other times are asked
/// for.
class MagnetField {
public:
  /// `answers` is by material. The magnets and the mesh must outlive this. Collective; throws
  /// InputError for a magnet that enters a body before the end.
  MagnetField(std::span<const Magnet> magnets, const mesh::Mesh &mesh, std::vector<Answer> answers,
              double end_time);

  bool empty() const { return all.empty(); }
  std::span<const Magnet> magnets() const { return all; }

  /// The answer of a cell's material. It is `none` in every cell if there are no magnets.
  Answer answer_of(int cell) const
  {
    return empty() ? Answer::none : answers[mesh.materials[cell]];
  }
  bool reaches(int cell) const { return answer_of(cell) != Answer::none; }

  /// This rank's cells whose material responds, ascending.
  std::span<const int> cells() const { return bodies; }

  /// Moves the magnets. Collective; throws as the constructor does.
  void set_time(double time);
  double time() const { return now; }

  /// A step takes the rate of a field as the sum of its values at some times, each with a factor.
  /// There are none if the magnets rest.
  struct RateTerm {
    double time = 0, factor = 0;
  };
  std::vector<RateTerm> rate_in(const solvers::EulerStep &step) const;

  const std::vector<Pose> &poses(double at) const { return moment(at).poses; }

  /// The sum of the magnets' fields at any point, at the time `at`.
  MagnetSample field(const Point &point, double at) const;

  /// The same at the points of a cell.
  std::span<const MagnetSample> samples(const fem::CellValues &values, double at) const;

  // A body can cancel a field only if that lies in the space of the unknown. The next
  // functions therefore take interpolants in the model's edge space, where the body may do so.

  /// The coefficients of H, and of A, in a cell.
  std::span<const double> field_strength(const fem::Space &space, int cell, double at) const;
  std::span<const double> potential(const fem::Space &space, int cell, double at) const;

  /// Adds B at the points, for a formulation in A.
  void add_flux_density(const fem::CellValues &values, std::span<Vector3> B) const;

  /// Adds H at the points, for a formulation in H.
  void add_field_strength(const fem::CellValues &values, double at, std::span<Vector3> H) const;

private:
  struct CellMoment {
    Point first_point{}; ///< of the samples
    std::vector<MagnetSample> samples;
    std::vector<double> potential, field_strength;
  };

  struct Moment {
    double time = 0;
    std::vector<Pose> poses;
    std::unordered_map<int, CellMoment> cells = {};
  };

  Moment &moment(double at) const;
  std::vector<double> interpolate(const fem::Space &space, int cell, double at,
                                  Vector3 MagnetSample::*field_name) const;

  std::span<const Magnet> all;
  const mesh::Mesh &mesh;
  std::vector<Answer> answers;
  std::vector<int> bodies;
  bool moves = false;
  double now = 0;
  mutable std::list<Moment> moments; ///< the one that was last asked for comes first
  mutable std::optional<fem::CellInterpolation> interpolation;
  mutable std::vector<Vector3> at_points;
};

/// Times that are spread over a run, and fall in step with no period. There is one if nothing
/// moves.
std::vector<double> spread_times(std::span<const Magnet> magnets, double end_time, int count);

} // namespace curlew::physics::motion
