#pragma once

#include "route.h"

#include <curlew/fem/interpolation.h>

namespace curlew::physics::coils {

/// The route of a coil in a section: from one cap to the other, in all of its pieces. Collective;
/// throws InputError for a solid coil on the axis.
Route route_across_section(const mesh::Mesh &mesh, const Coil &coil, Conductor conductor);

/// A with curl A = B, for a B in the plane of a section. It runs along z. It is zero at the apex of
/// a planar section, and on the axis of an axisymmetric one.
Vector3 potential_across_section(mesh::Section section, const fem::VectorFunction &B,
                                 const Point &apex, const Point &point);

/// The flux-parallel walls of a planar section, along which a coil's current returns.
class WayBack {
public:
  WayBack() = default;
  WayBack(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel);

  /// The mean of that potential of B whose apex is the origin. Only the walls that B runs along
  /// count, if there are any, since those are planes of symmetry. Collective.
  double mean_potential(MPI_Comm comm, const fem::VectorFunction &B) const;

private:
  std::vector<std::array<Point, 2>> lines; ///< the ends of this rank's
};

} // namespace curlew::physics::coils
