#include "antiperiodic.h"
#include "section.h"

#include <curlew/input/text.h>
#include <curlew/mesh/section.h>

#include <cmath>

namespace curlew::physics::coils {

Route route_across_section(const mesh::Mesh &mesh, const Coil &coil, Conductor conductor)
{
  // A current that has its moment along y runs against z.
  const bool is_loop = mesh.kinds.section == mesh::Section::axisymmetric;
  bool touches_axis = false;
  mesh::Cut cut;
  conductor.electrodes = mesh::EntitySets(mesh.n_cells());
  for (const int cell : conductor.cells) {
    const mesh::ReferenceCell &reference = mesh.reference(cell);
    conductor.electrodes[cell].add_face(0);
    conductor.electrodes[cell].add_face(reference.n_faces() - 1);
    mesh::CutCell &piece = cut.emplace_back(mesh::CutCell{.cell = cell});
    for (int vertex = 0; vertex < reference.n_vertices; ++vertex)
      piece.potential[vertex] = static_cast<int>((reference.vertices[vertex][2] == 0) == is_loop);
    for (int face = 0; face < reference.n_faces(); ++face)
      touches_axis = touches_axis || is_on_axis(mesh, cell, face);
  }
  if (coil.type == Type::solid && parallel::any(mesh.comm, touches_axis))
    refuse(coil.location, "is solid and reaches the axis, where a turn has no length and would "
                          "short it.\nLeave a hole around the axis, make the coil stranded, or "
                          "remove the subsection to leave a passive conductor.");
  reverse_in(cut, conductor.reversed);
  return {std::move(conductor), std::move(cut), {}, {}, is_loop ? "around the axis" : "along z"};
}

// Along a ray, the potential grows by the flux that crosses it. The rule is Gauss's of five points.
Vector3 potential_across_section(mesh::Section section, const fem::VectorFunction &B,
                                 const Point &apex, const Point &point)
{
  constexpr std::array<std::array<double, 2>, 5> rule{{{0.046910077030668004, 0.11846344252809454},
                                                       {0.23076534494715845, 0.23931433524968324},
                                                       {0.5, 0.28444444444444444},
                                                       {0.76923465505284155, 0.23931433524968324},
                                                       {0.95308992296933200, 0.11846344252809454}}};
  const bool is_loop = section == mesh::Section::axisymmetric;
  const Point start = is_loop ? Point{0, point[1], 0} : Point{apex[0], apex[1], 0};
  const Vector3 ray = Point{point[0], point[1], 0} - start;
  double A = 0;
  for (const auto &[t, weight] : rule)
    A += weight * (is_loop ? t : 1) * cross(B(start + t * ray), ray)[2];
  return {0, 0, A};
}

WayBack::WayBack(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel)
{
  for (int cell = 0; mesh.kinds.section == mesh::Section::planar && cell < mesh.n_cells(); ++cell)
    for (int face = 1; face + 1 < mesh.reference(cell).n_faces(); ++face)
      if (flux_parallel[cell].has_face(face)) {
        const auto end = [&](int k) {
          return mesh.nodes[mesh.vertices_of(cell)[mesh.reference(cell).faces[face][k]]];
        };
        lines.push_back({end(0), end(1)});
      }
}

double WayBack::mean_potential(MPI_Comm comm, const fem::VectorFunction &B) const
{
  // The integrals of 1 and of A, over all walls and over those that B runs along.
  std::array<double, 2> all{}, along{};
  for (const auto &[from, to] : lines) {
    const Point middle{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2, 0};
    const Vector3 field = B(middle);
    const double length = norm(to - from),
                 A = potential_across_section(mesh::Section::planar, B, {}, middle)[2];
    all = {all[0] + length, all[1] + length * A};
    if (norm(cross(field, to - from)) <= 1e-9 * norm(field) * length)
      along = {along[0] + length, along[1] + length * A};
  }
  parallel::reduce<double>(comm, all, MPI_SUM);
  parallel::reduce<double>(comm, along, MPI_SUM);

  // A few facets of a round wall may lie along the field by chance.
  constexpr double least_share_along = 0.1;
  if (along[0] > least_share_along * all[0])
    return along[1] / along[0];
  return all[0] > 0 ? all[1] / all[0] : 0;
}

} // namespace curlew::physics::coils
