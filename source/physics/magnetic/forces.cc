#include "forces.h"

#include <curlew/fem/face_values.h>
#include <curlew/input/text.h>
#include <curlew/mesh/distances.h>
#include <curlew/mesh/lagrange_shapes.h>
#include <curlew/mesh/shared_entities.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::magnetic {
namespace {

void add_force(Wrench &sum, const Point &point, const Vector3 &force)
{
  sum.force += force;
  sum.torque += cross(point, force);
}

/// 1 for each vertex of a material's cells on any rank, and not for their periodic images.
std::vector<int> vertices_of_body(const mesh::Mesh &mesh, int body)
{
  std::vector<int> marks(mesh.nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (mesh.materials[cell] == body)
      for (const int node : mesh.carriers_of(cell))
        marks[node] = 1;
  mesh::combine(mesh.shared_vertices, marks, std::bit_or());
  return marks;
}

double volume_of_body(const fem::Space &space, int body)
{
  fem::CellValues values(space);
  double volume = 0;
  for (const int cell : space.cells())
    if (space.mesh().materials[cell] == body) {
      values.reinit(cell);
      for (int q = 0; q < values.n_points(); ++q)
        volume += values.JxW(q);
    }
  return parallel::sum(space.comm(), volume);
}

/// By node: 1 on a body, and falling smoothly to 0 at half its size, or at the next material that
/// is magnetic or conducts. It is level at both, where the field is singular and least accurate.
std::vector<double> displacement_at_nodes(const fem::Space &space, const Media &media, int body)
{
  const mesh::Mesh &mesh = space.mesh();
  std::vector<bool> moves(media.size()), stays(moves.size());
  for (int m = 0; m < media.size(); ++m) {
    moves[m] = m == body;
    stays[m] = m != body && (media.is_magnetic(m) || media[m].conducts());
  }
  const double range = std::cbrt(volume_of_body(space, body)) / 2;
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
struct Displacement {
  const fem::Space &space;
  std::span<const double> at_nodes;

  bool reaches(int cell) const
  {
    return std::ranges::any_of(space.mesh().carriers_of(cell),
                               [&](int node) { return at_nodes[node] != 0; });
  }

  mesh::ValueAndGradient at(const fem::CellValues &values, int q) const
  {
    const int cell = values.cell();
    const mesh::CellType type = space.mesh().cell_types[cell];
    const std::span<const int> nodes = space.mesh().carriers_of(cell);
    std::array<double, 8> at_vertices{};
    for (std::size_t v = 0; v < nodes.size(); ++v)
      at_vertices[v] = at_nodes[nodes[space.frame(cell).nodes[v]]];
    if (const mesh::Hanging *hanging = space.mesh().hanging(cell))
      at_vertices = hanging->at_vertices(at_vertices);

    mesh::ValueAndGradient g{.value = 0};
    for (int v = 0; v < std::ssize(nodes); ++v)
      if (at_vertices[v] != 0)
        g = g + at_vertices[v] * mesh::lagrange(type, 1, mesh::reference_vertex(type, v),
                                                values.quadrature().points[q]);
    g.gradient = product(values.geometry().jacobian(q).covariant, g.gradient);
    return g;
  }
};

/// The traction in a thin gap of vacuum along a surface, which keeps B . n and H x n.
Vector3 traction_in_gap(const MagneticLaw &law, const Vector3 &B, const Vector3 &n)
{
  const Vector3 H = law.field_strength(B);
  return MagneticLaw().traction(dot(B, n) * n + mu0 * (H - dot(H, n) * n), n);
}

/// Sums the work of a virtual displacement, cell by cell.
class VirtualWork {
public:
  VirtualWork(const Model &the_model, const fem::Field &unknown, const coils::CurrentDensity *J)
      : model(the_model), A(unknown), values(model.space), faces(model.space), field(model)
  {
    if (J != nullptr)
      densities.emplace(*J, values.quadratures());
  }

  /// J x B is all that acts on a body that is not magnetic.
  void add_currents_of(int body)
  {
    const mesh::Mesh &mesh = model.space.mesh();
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (mesh.materials[cell] == body)
        add_lorentz_force(cell);
  }

  /// The work is done in the cells around the body, which the displacement deforms.
  void add_magnetic_body(int body, const Displacement &displacement)
  {
    const mesh::Mesh &mesh = model.space.mesh();
    const mesh::EntitySets walls = mesh::walls(mesh);
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (mesh.materials[cell] == body)
        add_walls(cell, walls[cell]);
      else if (displacement.reaches(cell)) {
        add_stress(cell, displacement);
        add_faces(cell, displacement);
      }
  }

  Wrench sum;

private:
  void add_lorentz_force(int cell)
  {
    const std::span<const Vector3> J = enter(cell);
    for (int q = 0; q < values.n_points(); ++q)
      add_force(sum, values.point(q), values.JxW(q) * cross(J[q], field.B[q]));
  }

  /// -T grad g in a cell beside the body, less what g moves of the cell's own currents and magnets.
  void add_stress(int cell, const Displacement &displacement)
  {
    const std::span<const Vector3> J = enter(cell);
    for (int q = 0; q < values.n_points(); ++q) {
      const auto [g, gradient] = displacement.at(values, q);
      const MagneticLaw &law = field.laws[q];
      const Vector3 &B = field.B[q];
      add_force(sum, values.point(q),
                -values.JxW(q) * (law.traction(B, gradient) + g * cross(J[q], B)));
      sum.torque -= values.JxW(q) * g * cross(B, law.field_strength(B));
    }
  }

  /// Takes back what add_stress() has counted of the outer boundary, and of the forces on the
  /// surface of a neighbour that is magnetic itself.
  void add_faces(int cell, const Displacement &displacement)
  {
    const mesh::Mesh &mesh = model.space.mesh();
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
      const bool is_outer = mesh.outer_faces[cell].has_face(face);
      if (!is_outer && !model.media.is_magnetic(mesh.materials[cell]))
        continue;
      faces.reinit(cell, face);
      field.evaluate(faces.basis(), A);
      for (int q = 0; q < faces.n_points(); ++q) {
        Vector3 traction = field.laws[q].traction(field.B[q], faces.normal(q));
        if (!is_outer)
          traction -= traction_in_gap(field.laws[q], field.B[q], faces.normal(q));
        add_force(sum, faces.point(q),
                  faces.JxW(q) * displacement.at(faces.basis(), q).value * traction);
      }
    }
  }

  /// Where the body lies on the outer boundary, it faces its own image across a gap of no width.
  void add_walls(int cell, mesh::EntitySet walls)
  {
    for (int face = 0; !walls.empty() && face < model.space.mesh().reference(cell).n_faces();
         ++face)
      if (walls.has_face(face)) {
        faces.reinit(cell, face);
        field.evaluate(faces.basis(), A);
        for (int q = 0; q < faces.n_points(); ++q)
          add_force(sum, faces.point(q),
                    faces.JxW(q) * traction_in_gap(field.laws[q], field.B[q], faces.normal(q)));
      }
  }

  /// Returns J.
  std::span<const Vector3> enter(int cell)
  {
    values.reinit(cell);
    field.evaluate(values, A);
    return densities ? densities->at(cell) : field.curl;
  }

  const Model &model;
  const fem::Field &A;
  fem::CellValues values;
  fem::FaceValues faces;
  FieldValues field;
  std::optional<coils::DensityValues> densities;
};

bool ends_on_periodic_side(const mesh::Mesh &mesh, int body)
{
  if (mesh.periodicity.empty())
    return false;
  const std::vector<int> own = vertices_of_body(mesh, body);
  std::vector<int> with_images = own;
  mesh::combine_at_vertices(mesh, with_images, std::bit_or());
  return parallel::any(mesh.comm, own != with_images);
}

} // namespace

Body::Body(const fem::Space &space, const Media &media, int material) : own_material(material)
{
  if (media.is_magnetic(material))
    displacement = displacement_at_nodes(space, media, material);
}

Wrench Body::wrench(const Model &model, const fem::Field &A,
                    const coils::CurrentDensity &current_density) const
{
  return sum_work(model, A, &current_density);
}

Wrench Body::wrench_in_field(const Model &model, const fem::Field &H) const
{
  assert(model.is_field_strength);
  return sum_work(model, H, nullptr);
}

Wrench Body::sum_work(const Model &model, const fem::Field &unknown,
                      const coils::CurrentDensity *J) const
{
  const MPI_Comm comm = model.space.comm();
  VirtualWork work(model, unknown, J);
  parallel::collectively(comm, [&] {
    if (displacement)
      work.add_magnetic_body(own_material, {model.space, *displacement});
    else
      work.add_currents_of(own_material);
  });
  parallel::reduce<double>(comm, work.sum.force, MPI_SUM);
  parallel::reduce<double>(comm, work.sum.torque, MPI_SUM);
  return work.sum;
}

std::vector<Body> make_bodies(const Device &device, const Media &media, const fem::Space &space)
{
  std::vector<Body> bodies;
  for (const int material : device.bodies) {
    if (media.is_magnetic(material) && ends_on_periodic_side(space.mesh(), material))
      refuse(device.forces_location,
             fmt::format(
                 "names {}, whose surface lies on a periodic side, where the force on it would be "
                 "missed.\nPut the sides through the material or away from it.",
                 input::cite(space.mesh().material_names[material])));
    bodies.emplace_back(space, media, material);
  }
  return bodies;
}

std::vector<std::string> wrench_columns(std::span<const Body> bodies, const mesh::Mesh &mesh)
{
  std::vector<std::string> all;
  for (const Body &body : bodies)
    for (const char *stem : {"force", "torque"})
      for (const char axis : {'x', 'y', 'z'})
        all.push_back(fmt::format("{}_{}_{}", stem, axis, mesh.material_names[body.material()]));
  return all;
}

} // namespace curlew::physics::magnetic
