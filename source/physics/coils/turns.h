#pragma once

#include "conduction.h"
#include "options.h"

#include <curlew/fem/interpolation.h>

/// The turns of a solid coil, which are in series. All functions are collective.
///
/// Eddy currents must not move any current from one turn to another. An *exchange* is a density
/// that does just that: the coil's own, times a function that is constant within each turn and has
/// no mean. A formulation gives each exchange a port that stays open.
namespace curlew::physics::coils {

/// This rank's cells of each separate piece of the coil.
std::vector<std::vector<int>> pieces_of(const mesh::Mesh &mesh, const Coil &coil);

/// Whether the coil is solid, and each of its turns is a separate piece. This does not communicate.
bool has_separate_turns(const mesh::Mesh &mesh, const Coil &coil);

/// The pieces if each is a turn, and else the whole coil. Each has a route of its own.
std::vector<std::vector<int>> conductors_in_series(const mesh::Mesh &mesh, const Coil &coil);

/// The number of pieces in the section of the whole coil, with the images that Mirrors add to it.
double count_pieces(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel,
                    const Coil &coil);

/// The distance across the layers of a stack.
struct Levels {
  /// Throws InputError unless the normal is that of layers which can be counted.
  Levels(const mesh::Mesh &mesh, int order, const Coil &coil, const fem::VectorFunction &normal,
         const solvers::LinearOptions &solver);

  Conductor conductor;
  std::optional<Potential> height; ///< in m

  /// For each piece, the heights that part it into slices. Each slice holds a whole cell, so where
  /// the cells lie in layers those are the slices.
  std::vector<std::vector<double>> knots;

  double thickness() const; ///< of all pieces together
};

/// How the functions across a stack pass from slice to slice. A voltage is continuous, and a
/// current density has one degree less.
enum class Across { voltage, current };

/// The exchanges between separate pieces. They are orthogonal to each other and to the coil's own
/// density under the resistivity, and each has a resistance of one ohm.
std::vector<CurrentDensity::Term> exchanges_between_pieces(const fem::Space &lagrange,
                                                           const Coil &coil,
                                                           const std::shared_ptr<const Flow> &flow,
                                                           const Conductivity &sigma);

/// The same between the slices of a stack. Throws InputError if the normal runs along the flow.
std::vector<CurrentDensity::Term> exchanges_in_stack(const fem::Space &lagrange, const Coil &coil,
                                                     const std::shared_ptr<const Flow> &flow,
                                                     const Conductivity &sigma,
                                                     const fem::VectorFunction &normal,
                                                     Across across,
                                                     const solvers::LinearOptions &solver);

/// The normal of those faces of a hexahedron or a prism that lie most nearly across a direction. A
/// field H can keep its current from crossing them, which it cannot for any other direction.
Vector3 nearest_face_normal(const fem::CellValues &values, int q, const Vector3 &direction);

} // namespace curlew::physics::coils
