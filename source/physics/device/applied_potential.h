#pragma once

#include "device.h"
#include "physics/coils/conduction.h"

#include <curlew/fem/interpolation.h>
#include <curlew/results/log.h>

#include <span>
#include <vector>

namespace curlew::physics::device {

/// Vector potentials of applied fields, whose rate is the electric field that comes with them.
///
/// The gauge matters where conductors touch flux-parallel faces, since currents cross those at
/// right angles: A x n must vanish there. Poincare's gauge about a point on all those faces does
/// that for planes of symmetry. The gradient of a quadratic, fitted by least squares, serves
/// parallel planes too. What the fit leaves open is settled by the other flux-parallel faces that
/// the field runs along. Likewise A x n must repeat where conductors cross periodic sides. All
/// functions are collective.
class AppliedPotential {
public:
  AppliedPotential(const fem::Space &space, std::span<const mesh::EntitySet> flux_parallel,
                   const coils::Conductor &conductor, const Device &device,
                   input::Location field_location, results::Log &log);

  /// Returns a potential of B that holds in the conductors. Throws InputError if no gauge suits the
  /// faces that they touch, and warns once if the other faces do not agree on a voltage between
  /// those.
  fem::VectorFunction operator()(const fem::VectorFunction &B);

private:
  /// A point of the quadrature on a flux-parallel face, or on the first of two periodic ones.
  struct Patch {
    Point point;
    Vector3 normal;
    double area = 0;
    const mesh::PeriodicPair *pair = nullptr;

    /// A x n, less that of its image: what a gauge should cancel.
    Vector3 defect(const fem::VectorFunction &A) const;
  };

  /// The point with the least mean square distance from the planes of the touched faces. If there
  /// are many, this is the one nearest to `start`.
  Point nearest_to_touched_planes(const Point &start) const;

  /// Whether A x n is more than negligible on the patches.
  bool runs_along(std::span<const Patch> patches, const fem::VectorFunction &A,
                  const fem::VectorFunction &B) const;

  MPI_Comm comm;
  mesh::Section section;
  results::Log &log;
  input::Location location;
  std::vector<Patch> touched, others; ///< this rank's
  Point apex{};
  /// Whether the voltage between the touched faces matters, and no warning has been given yet.
  bool may_be_doubtful = false;
  double size = 0; ///< of the conductors, in m
};

} // namespace curlew::physics::device
