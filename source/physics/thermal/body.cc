#include "body.h"

#include <curlew/fem/data.h>
#include <curlew/fem/face_values.h>
#include <curlew/fem/interpolation.h>
#include <curlew/input/text.h>
#include <curlew/mesh/cohomology.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::thermal {
namespace {

/// The faces whose surfaces pass the test, with their edges and vertices. Collective.
template <typename Test>
mesh::EntitySets closure_of_faces(const mesh::Mesh &mesh, std::span<const Face> faces, Test test)
{
  mesh::EntitySets marked(mesh.n_cells());
  for (const Face &face : faces)
    if (test(face.surface))
      marked[face.cell].add_face(face.face);
  return mesh::closure(mesh, std::move(marked));
}

} // namespace

void Range::include(const bddc::SubdomainVectors &values)
{
  for (const std::vector<double> &subdomain_values : values)
    for (const double T : subdomain_values)
      include(T);
}

Range Range::on_all_ranks(MPI_Comm comm) const
{
  std::array ends{-low, high};
  parallel::reduce<double>(comm, ends, MPI_MAX);
  return {-ends[0], ends[1]};
}

Range range_of(MPI_Comm comm, const fem::Field &T)
{
  Range range;
  range.include(T.free);
  range.include(T.fixed);
  return range.on_all_ranks(comm);
}

Body::Body(Options its_options, std::vector<materials::Material> its_materials,
           const mesh::Mesh &its_mesh, int order)
    : mesh(its_mesh), options(std::move(its_options)), materials(std::move(its_materials)),
      faces(find_faces(mesh, options, materials, warm_cells())), space(make_space(order)),
      quadratures(fem::CellValues(space).quadratures()), point_starts(mesh.n_cells() + 1),
      function_starts(mesh.n_cells())
{
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const bool is_watched = space.contains(cell) || material_of(cell).is_magnetoresistive();
    point_starts[cell + 1] =
        point_starts[cell] + (is_watched ? quadratures[mesh.cell_types[cell]].size() : 0);
  }
  fem::CellValues values(space);
  for_each_cell(values, [&](int cell) {
    function_starts[cell] = function_weights.size();
    function_weights.resize(function_starts[cell] + values.n_functions());
    values.integrate_values(std::vector<double>(values.n_points(), 1.0),
                            std::span(function_weights).last(values.n_functions()));
  });
  find_fixed_nodes();
}

std::vector<bool> Body::warm_cells() const
{
  std::vector<bool> is_warm(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    is_warm[cell] = material_of(cell).has_temperature() && !mesh.is_exterior(cell);
  return is_warm;
}

fem::Space Body::make_space(int order) const
{
  fem::Basis basis = fem::Basis::lagrange(order);
  basis.is_even = true;
  const auto is_fixed = [&](int s) { return options.surfaces[s].temperature.has_value(); };
  return {mesh, basis, closure_of_faces(mesh, faces, is_fixed), warm_cells()};
}

// Where two surfaces meet, the later one holds.
void Body::find_fixed_nodes()
{
  fem::Field owners = space.zero_field();
  for (int s = 0; s < std::ssize(options.surfaces); ++s)
    if (options.surfaces[s].temperature)
      fem::assign(space, owners, closure_of_faces(mesh, faces, [s](int own) { return own == s; }),
                  s);
  std::array<fem::Field, 3> places;
  for (int axis = 0; axis < 3; ++axis)
    places[axis] = fem::interpolate(
        space, fem::ScalarFunction([axis](const Point &point) { return point[axis]; }));
  for (int s = 0; s < space.n_subdomains(); ++s)
    for (int k = 0; k < std::ssize(owners.fixed[s]); ++k)
      fixed_nodes.push_back(
          {s,
           k,
           static_cast<int>(owners.fixed[s][k]),
           {places[0].fixed[s][k], places[1].fixed[s][k], places[2].fixed[s][k]}});
}

std::span<const Face> Body::faces_of(int cell) const
{
  return {std::ranges::lower_bound(faces, cell, {}, &Face::cell),
          std::ranges::upper_bound(faces, cell, {}, &Face::cell)};
}

fem::Field Body::initial_temperature() const
{
  fem::Field T;
  parallel::collectively(mesh.comm, [&] {
    T = fem::interpolate(space, fem::ScalarFunction([&](const Point &point) {
                           return fem::evaluate(options.initial_temperature.value(),
                                                input::Sign::positive, point);
                         }));
  });
  return T;
}

void Body::fix(fem::Field &T, double time) const
{
  parallel::collectively(mesh.comm, [&] {
    for (const Node &node : fixed_nodes)
      T.fixed[node.subdomain][node.place] =
          fem::evaluate(options.surfaces[node.surface].temperature.value(), input::Sign::positive,
                        node.point, time);
  });
}

// The steps must see the pulses and jumps of a formula. They look for them at the initial T.
std::vector<solvers::Drive> Body::drives() const
{
  std::vector<solvers::Drive> all;
  const auto add = [&](const input::Expression &formula, const std::vector<Point> &points) {
    if (!formula.depends_on(input::Variable::t))
      return;
    const input::Expression without_T(
        formula.text_with(input::Variable::T, options.initial_temperature.value().text()),
        {input::Variable::t}, formula.location());
    all.push_back({without_T, without_T.depends_on_position() ? points : std::vector<Point>()});
  };

  std::vector<std::vector<Point>> points(materials.size());
  for (const int cell : space.cells())
    points[mesh.materials[cell]].push_back(mesh.centre(cell));
  for (std::size_t m = 0; m < materials.size(); ++m)
    add(materials[m].thermal.source, points[m]);

  points.assign(options.surfaces.size(), {});
  fem::FaceValues middle(space, 1);
  for (const Face &face : faces) {
    middle.reinit(face.cell, face.face);
    points[face.surface].push_back(middle.point(0));
  }
  for (std::size_t s = 0; s < points.size(); ++s) {
    const Surface &surface = options.surfaces[s];
    add(surface.temperature.value_or(surface.ambient.value_or(input::Expression())), points[s]);
    add(surface.transfer_coefficient, points[s]);
  }
  return all;
}

void Body::require_cooling() const
{
  std::vector<int> cells(space.cells().begin(), space.cells().end());
  std::ranges::sort(cells);
  const mesh::Components pieces = mesh::connected_components(mesh, cells);
  std::vector<int> is_cooled(pieces.count()), material(pieces.count());
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const int cell = cells[k], piece = pieces.member_components[k];
    material[piece] = std::max(material[piece], mesh.materials[cell]);
    const auto cools = [&](const Face &face) {
      const Surface &surface = options.surfaces[face.surface];
      return surface.temperature || surface.exchanges();
    };
    if (std::ranges::any_of(faces_of(cell), cools) ||
        material_of(cell).thermal.source.depends_on(input::Variable::T))
      is_cooled[piece] = 1;
  }
  parallel::reduce<int>(mesh.comm, is_cooled, MPI_MAX);
  parallel::reduce<int>(mesh.comm, material, MPI_MAX);
  for (int piece = 0; piece < pieces.count(); ++piece)
    if (is_cooled[piece] == 0)
      refuse(materials[material[piece]].thermal.conductivity.value().location(),
             fmt::format("gives a temperature to a body from which no heat can leave, so it has no "
                         "steady state.\nGive it a subsection such as Heat/Surfaces/{} with a "
                         "Temperature, a Transfer coefficient or an Emissivity. Or follow it in "
                         "time, or leave the key empty to keep the initial temperature.",
                         mesh.material_names[material[piece]]));
}

} // namespace curlew::physics::thermal
