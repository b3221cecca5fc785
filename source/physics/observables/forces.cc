#include "forces.h"
#include "magnet_forces.h"
#include "whole.h"

#include <curlew/fem/cuts.h>
#include <curlew/fem/face_values.h>
#include <curlew/input/text.h>
#include <curlew/mesh/distances.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/symmetry.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::observables {
namespace {

/// Marks with 1 each vertex that belongs to a cell of the body on any rank. Periodic images are not
/// marked.
std::vector<int> vertices_of_body(const mesh::Mesh &mesh, const std::vector<bool> &body)
{
  std::vector<int> marks(mesh.nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (body[cell])
      for (const int node : mesh.carriers_of(cell))
        marks[node] = 1;
  mesh::combine(mesh.shared_vertices, marks, std::bit_or());
  return marks;
}

/// The side of a cube that has the volume of the body's meshed part. In a section, it is the side
/// of a square with its area.
double size_of_body(const fem::Space &space, const std::vector<bool> &body)
{
  if (space.mesh().kinds.is_section())
    return std::sqrt(base_area(space.mesh(), body));
  fem::CellValues values(space);
  double volume = 0;
  for (const int cell : space.cells())
    if (body[cell]) {
      values.reinit(cell);
      for (int q = 0; q < values.n_points(); ++q)
        volume += values.JxW(q);
    }
  return std::cbrt(parallel::sum(space.comm(), volume) / space.mesh().symmetry.copies);
}

/// Gives the virtual displacement g at each node. It is 1 on the body, and falls smoothly to 0 at
/// the distance `range`, or at the next material that is magnetic or conducts. Its slope vanishes
/// at both ends, where the field is singular and least accurate.
std::vector<double> displacement_at_nodes(const fem::Space &space, const materials::Media &media,
                                          const device::Group &group, double range)
{
  const mesh::Mesh &mesh = space.mesh();
  std::vector<bool> moves(media.size()), stays(moves.size());
  for (int m = 0; m < media.size(); ++m) {
    moves[m] = std::ranges::binary_search(group.materials, m);
    stays[m] = !moves[m] && (media[m].is_magnetic() || media[m].conducts());
  }

  std::vector<double> g = mesh::distances_from(mesh, moves, range);
  const std::vector<double> to_others = mesh::distances_from(mesh, stays, range);
  std::ranges::transform(g, to_others, g.begin(), [=](double behind, double ahead) {
    const double t = behind >= range ? 0
                     : behind == 0   ? 1
                                     : 1 - behind / std::min(range, behind + ahead);
    return t * t * (3 - 2 * t);
  });
  return g;
}

/// The virtual displacement g.
class Displacement {
public:
  Displacement(const fem::Space &the_space, std::span<const double> nodal_values)
      : space(the_space), at_nodes(nodal_values)
  {
  }

  bool reaches(int cell) const
  {
    return std::ranges::any_of(space.mesh().carriers_of(cell),
                               [&](int node) { return at_nodes[node] != 0; });
  }

  /// Gives g and its gradient at all points of the values. The result holds until the next call.
  std::span<const mesh::ValueAndGradient> at(const fem::CellValues &values)
  {
    const int cell = values.cell();
    const std::span<const int> nodes = space.mesh().carriers_of(cell);
    std::array<double, 8> at_vertices{};
    for (std::size_t v = 0; v < nodes.size(); ++v)
      at_vertices[v] = at_nodes[nodes[space.frame(cell).nodes[v]]];
    if (const mesh::Hanging *hanging = space.mesh().hanging(cell))
      at_vertices = hanging->at_vertices(at_vertices);

    tabulate(space.mesh().cell_types[cell], values.quadrature().points);
    samples.resize(values.n_points());
    for (int q = 0; q < values.n_points(); ++q) {
      mesh::ValueAndGradient g{.value = 0};
      for (std::size_t v = 0; v < nodes.size(); ++v)
        g = g + at_vertices[v] * hats[q * nodes.size() + v];
      samples[q] = {g.value, product(values.geometry().jacobian(q).covariant, g.gradient)};
    }
    return samples;
  }

private:
  void tabulate(mesh::CellType cell_type, const std::vector<Vector3> &reference_points)
  {
    if (type == cell_type && points == reference_points)
      return;
    type = cell_type;
    points = reference_points;
    hats.clear();
    for (const Vector3 &point : points)
      for (int v = 0; v < mesh::reference_cell(type).n_vertices; ++v)
        hats.push_back(mesh::lagrange(type, 1, mesh::reference_vertex(type, v), point));
  }

  const fem::Space &space;
  std::span<const double> at_nodes;
  mesh::CellType type{};
  std::vector<Vector3> points;

  /// The vertex functions of that type at those points, by point and then by vertex.
  std::vector<mesh::ValueAndGradient> hats;

  std::vector<mesh::ValueAndGradient> samples;
};

/// Maxwell's stress times a vector: H (B . n) - (B . H - energy density) n.
Vector3 traction(const Vector3 &B, const Vector3 &H, double energy_density, const Vector3 &n)
{
  return dot(B, n) * H - (dot(B, H) - energy_density) * n;
}

/// Sums the work of a virtual displacement, cell by cell.
class VirtualWork {
public:
  VirtualWork(const device::Model &the_model, const fem::Space &space, FieldView &the_view,
              const std::vector<bool> &mirrors)
      : model(the_model), view(the_view), touches_mirror(mirrors), values(space), faces(space)
  {
  }

  /// J x B is all that acts on a body that is not magnetic.
  void add_currents_of(const std::vector<bool> &body)
  {
    for (int cell = 0; cell < model.mesh.n_cells(); ++cell)
      if (body[cell]) {
        enter(cell);
        for (int q = 0; q < values.n_points(); ++q)
          sum.add(values.point(q), values.JxW(q) * cross(view.J[q], view.B[q]));
      }
  }

  /// The work is done in the cells around the body, which the displacement deforms. Unmeshed
  /// magnets may lie there. So the stress is that of the bodies' own field, and the magnets act on
  /// the body directly.
  void add_magnetic_body(const std::vector<bool> &body, Displacement displacement)
  {
    const mesh::EntitySets walls = mesh::walls(model.mesh);
    for (int cell = 0; cell < model.mesh.n_cells(); ++cell)
      if (body[cell]) {
        add_walls(cell, walls[cell]);
        if (model.magnets.reaches(cell)) {
          enter(cell);
          add_pull_of_magnets(model.magnets, values, view, sum);
        }
      } else if (displacement.reaches(cell)) {
        add_stress(cell, displacement);
        add_faces(cell, displacement);
      }
  }

  Wrench sum;

private:
  /// Whether the body and its displacement go on unchanged behind the face.
  bool is_seamless(int cell, int face) const
  {
    const int mirror = mirror_of(model.mesh, cell, face);
    return is_cap(model.mesh, cell, face) || is_on_axis(model.mesh, cell, face) ||
           (mirror >= 0 && touches_mirror[mirror]);
  }

  void enter(int cell)
  {
    values.reinit(current = cell);
    view.evaluate_magnetic(values);
    view.evaluate_electric(values);
  }

  void enter(int cell, int face)
  {
    faces.reinit(current = cell, face);
    view.evaluate_magnetic(faces.basis());
  }

  /// The flux density of the unmeshed magnets, in those cells in which the view includes it.
  Vector3 field_of_magnets(const Point &point) const
  {
    return model.magnets.reaches(current) ? model.magnets.field(point, model.magnets.time()).B
                                          : Vector3{};
  }

  /// Takes that field out of the view, in a cell that is not magnetic. In a magnetic one, the
  /// stress in the material only cancels itself, and may keep it.
  void leave_out_magnets(const fem::CellValues &at)
  {
    if (model.magnets.answer_of(current) == motion::Answer::magnetism ||
        !model.magnets.reaches(current))
      return;
    for (int q = 0; q < at.n_points(); ++q) {
      view.B[q] -= field_of_magnets(at.point(q));
      view.H[q] = 1 / materials::mu0 * view.B[q];
    }
  }

  Vector3 traction_in_material(int q, const Vector3 &n) const
  {
    return traction(view.B[q], view.H[q], view.energy_density(q), n);
  }

  /// The traction in a thin gap of vacuum along the face. Such a gap keeps B . n and H x n.
  Vector3 traction_in_gap(int q) const
  {
    using materials::mu0;
    const Vector3 &n = faces.normal(q);
    const Vector3 B = dot(view.B[q], n) * n + mu0 * (view.H[q] - dot(view.H[q], n) * n) -
                      field_of_magnets(faces.point(q));
    return traction(B, 1 / mu0 * B, dot(B, B) / (2 * mu0), n);
  }

  /// Adds -T grad g in a cell beside the body, less the work that g does on the cell's own currents
  /// and magnets.
  void add_stress(int cell, Displacement &displacement)
  {
    enter(cell);
    leave_out_magnets(values);
    const std::span<const mesh::ValueAndGradient> samples = displacement.at(values);
    for (int q = 0; q < values.n_points(); ++q) {
      const auto &[g, gradient] = samples[q];
      sum.add(values.point(q), -values.JxW(q) * (traction_in_material(q, gradient) +
                                                 g * cross(view.J[q], view.B[q])));
      sum.torque -= values.JxW(q) * g * cross(view.B[q], view.H[q]);
    }
  }

  /// Takes back what add_stress() has counted of the outer boundary, and of the forces on the
  /// surface of a neighbour that is magnetic itself.
  void add_faces(int cell, Displacement &displacement)
  {
    const mesh::Mesh &mesh = model.mesh;
    const bool is_magnetic = model.media[mesh.materials[cell]].is_magnetic();
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
      const bool is_outer = mesh.outer_faces[cell].has_face(face);
      if ((!is_outer && !is_magnetic) || is_seamless(cell, face))
        continue;
      enter(cell, face);
      leave_out_magnets(faces.basis());
      const std::span<const mesh::ValueAndGradient> g = displacement.at(faces.basis());
      for (int q = 0; q < faces.n_points(); ++q) {
        Vector3 counted = traction_in_material(q, faces.normal(q));
        if (!is_outer)
          counted -= traction_in_gap(q);
        sum.add(faces.point(q), faces.JxW(q) * g[q].value * counted);
      }
    }
  }

  /// Where the body lies on the outer boundary, it faces its own image across a gap of no width.
  void add_walls(int cell, mesh::EntitySet walls)
  {
    for (int face = 0; !walls.empty() && face < model.mesh.reference(cell).n_faces(); ++face)
      if (walls.has_face(face) && !is_seamless(cell, face)) {
        enter(cell, face);
        for (int q = 0; q < faces.n_points(); ++q)
          sum.add(faces.point(q), faces.JxW(q) * traction_in_gap(q));
      }
  }

  const device::Model &model;
  FieldView &view;
  const std::vector<bool> &touches_mirror;
  fem::CellValues values;
  fem::FaceValues faces;
  int current = 0; ///< the cell that was last entered
};

bool ends_on_periodic_side(const mesh::Mesh &mesh, const std::vector<bool> &body)
{
  if (mesh.periodicity.empty())
    return false;
  const std::vector<int> own = vertices_of_body(mesh, body);
  std::vector<int> with_images = own;
  mesh::combine_at_vertices(mesh, with_images, std::bit_or());
  return parallel::any(mesh.comm, own != with_images);
}

} // namespace

void Wrench::add(const Point &point, const Vector3 &term)
{
  force += term;
  torque += cross(point, term);
  gross_force += norm(term);
  gross_torque += norm(point) * norm(term);
}

void Wrench::move_torque_to(const Point &centre)
{
  torque -= cross(centre, force);
  gross_torque += norm(centre) * gross_force;
}

void Wrench::sum_over_ranks(MPI_Comm comm)
{
  parallel::reduce<double>(comm, force, MPI_SUM);
  parallel::reduce<double>(comm, torque, MPI_SUM);
  gross_force = parallel::sum(comm, gross_force);
  gross_torque = parallel::sum(comm, gross_torque);
}

Body::Body(const device::Model &the_model, const fem::Space &the_space, const device::Group &group)
    : model(the_model), space(the_space),
      has_cell(
          model.cells_where([&](int m) { return std::ranges::binary_search(group.materials, m); })),
      touches_mirror(mirrors_touched(model.mesh, fem::marked_cells(has_cell)))
{
  if (std::ranges::none_of(group.materials, [&](int m) { return model.media[m].is_magnetic(); }))
    return;
  if (ends_on_periodic_side(model.mesh, has_cell))
    refuse(
        model.device.forces_location,
        fmt::format("names {}, whose surface lies on a periodic side, where the force on it would "
                    "be missed.\nPut the sides through the material or away from it.",
                    input::cite(group.name)));
  displacement =
      displacement_at_nodes(space, model.media, group, size_of_body(space, has_cell) / 2);
}

Wrench Body::wrench(const Views &views) const
{
  Wrench mean;
  parallel::collectively(model.comm(), [&] {
    for (const auto &view : views) {
      VirtualWork work(model, space, *view, touches_mirror);
      if (displacement)
        work.add_magnetic_body(has_cell, {space, *displacement});
      else
        work.add_currents_of(has_cell);
      mean.force += 1.0 / views.size() * work.sum.force;
      mean.torque += 1.0 / views.size() * work.sum.torque;
      mean.gross_force += work.sum.gross_force / views.size();
      mean.gross_torque += work.sum.gross_torque / views.size();
    }
  });
  mean.sum_over_ranks(model.comm());
  return wrench_of_whole(model, mean, touches_mirror);
}

} // namespace curlew::physics::observables
