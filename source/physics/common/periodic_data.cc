#include "periodic_data.h"

#include <curlew/input/text.h>
#include <curlew/mesh/surfaces.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace curlew::physics {
namespace {

/// What an edge of a first side adds to the misfit, given by how much the field is off there.
using Misfit =
    std::function<double(int cell, int edge, const Vector3 &tangent, const Vector3 &jump)>;

void require_repetition(const mesh::Mesh &mesh, const input::VectorExpression &field, double time,
                        const Misfit &misfit)
{
  constexpr double tolerance = 1e-4;
  if (field.is_zero())
    return;
  for (const mesh::PeriodicPair &pair : mesh.periodicity.pairs) {
    const mesh::EntitySets faces = faces_on(mesh, pair.surfaces[0]);
    std::array<double, 2> largest{}; // misfit and field
    const auto note = [&](int k, double value) {
      largest[k] = std::isfinite(value) ? std::max(largest[k], value) : largest[k];
    };
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      const mesh::ReferenceCell &reference = mesh.reference(cell);
      for (int face = 0; !faces[cell].empty() && face < reference.n_faces(); ++face)
        for (int edge = 0; faces[cell].has_face(face) && edge < reference.n_edges(); ++edge) {
          const auto [a, b] = reference.edges[edge];
          if (std::ranges::count(reference.faces[face], a) +
                  std::ranges::count(reference.faces[face], b) <
              2)
            continue;
          const Point &from = mesh.nodes[mesh.vertices_of(cell)[a]],
                      &to = mesh.nodes[mesh.vertices_of(cell)[b]];
          const Point x = 0.5 * (from + to);
          const Vector3 there =
              transposed_product(pair.motion.rotation, field(pair.motion(x), time));
          note(0, misfit(cell, edge, 1 / norm(to - from) * (to - from),
                         field(x, time) - pair.sign * there));
          note(1, std::max(norm(field(x, time)), norm(field(mesh.centre(cell), time))));
        }
    }
    parallel::reduce<double>(mesh.comm, largest, MPI_MAX);
    if (largest[0] > tolerance * largest[1])
      refuse(
          field.location(),
          fmt::format(
              "does not repeat from {} to {} as {} asks: it is off by {:.3g}{}.\nGive a field with "
              "the symmetry of the sides, or mesh the whole device.",
              input::cite(pair.names[0]), input::cite(pair.names[1]), pair.location.key, largest[0],
              time > 0 ? fmt::format(" at t = {:.6g}", time) : ""));
  }
}

} // namespace

void require_periodic_field(const mesh::Mesh &mesh, const input::VectorExpression &field,
                            double time)
{
  require_repetition(mesh, field, time,
                     [](int, int, const Vector3 &, const Vector3 &jump) { return norm(jump); });
}

void require_periodic_trace(const fem::Space &space, const input::VectorExpression &field,
                            double time)
{
  require_repetition(space.mesh(), field, time,
                     [&](int cell, int edge, const Vector3 &tangent, const Vector3 &jump) {
                       const auto &edges = space.frame(cell).edges;
                       const int function = space.element(cell).first_on_edge(
                           static_cast<int>(std::ranges::find(edges, edge) - edges.begin()));
                       const bool is_imposed = space.fixed(cell).has_edge(edge) &&
                                               space.cell_signs(cell)[function] != 0;
                       return is_imposed ? std::abs(dot(tangent, jump)) : 0;
                     });
}

} // namespace curlew::physics
