#pragma once

#include <curlew/mesh/mesh.h>

#include <variant>

// The exterior stands for the empty space beyond the open faces of a mesh. It is made of a few
// layers of cells that grow so fast that they end where the field has died away.

namespace curlew::mesh {

/// Moves each point x of the open faces to x + t stretch (x - centre), for each of the `steps` t.
/// That keeps it on the planes of symmetry and the periodic sides that it lies on.
struct Extrusion {
  Point centre{};
  Matrix3 stretch{};
  std::vector<double> steps; ///< one for each level, ascending from zero
  double reach = 0;          ///< the greatest distance of the result from the centre

  Point operator()(const Point &point, int step) const
  {
    return point + steps[step] * product(stretch, point - centre);
  }
};

/// Finds the extrusion of these walls that suits elements of this order. If there is none, the
/// result is a clause that says why, such as "the mesh has hanging nodes". Collective.
std::variant<Extrusion, std::string> plan_exterior(const Mesh &mesh, const EntitySets &open,
                                                   int order);

/// Adds the exterior. A new cell gets `materials[m]` if it stands on a cell of material m.
/// The surfaces of the open faces move to its far end, and those of the walls beside them are
/// continued along its sides. The subdomains are cut anew. Collective.
Mesh add_exterior(const Mesh &mesh, const Options &options, const EntitySets &open,
                  const Extrusion &extrusion, std::span<const int> materials);

} // namespace curlew::mesh
