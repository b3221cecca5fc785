#include "antiperiodic.h"
#include "periodic_loop.h"
#include "route.h"
#include "section.h"
#include "terminals.h"

#include <curlew/fem/face_values.h>
#include <curlew/input/text.h>
#include <curlew/mesh/symmetry.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <utility>

namespace curlew::physics::coils {
namespace {

/// Planes are told apart to this angle, which allows for coordinates of seven digits.
constexpr double plane_tolerance = 1e-4;

/// The cosine of 87 degrees. An axis nearer than that to a loop's plane is taken for a mistake.
constexpr double least_alignment = 0.05;

/// The least magnetic moment, as a share of that of a circle. Below it, the facets of the mesh may
/// decide the moment's sign.
constexpr double least_moment = 1e-3;

struct Patch {
  Point point{};    ///< the centroid
  Vector3 normal{}; ///< the mean one; of length 1 if the patch is plane

  bool is_plane() const { return norm(normal) >= 1 - plane_tolerance * plane_tolerance; }
};

Patch patch_of(const fem::Space &space, const mesh::EntitySets &faces)
{
  fem::FaceValues values(space);
  double area = 0;
  Patch integrals;
  for (const int cell : space.cells())
    for (int face = 0; face < space.mesh().reference(cell).n_faces(); ++face)
      if (faces[cell].has_face(face)) {
        values.reinit(cell, face);
        for (int q = 0; q < values.n_points(); ++q) {
          area += values.JxW(q);
          integrals.point += values.JxW(q) * values.point(q);
          integrals.normal += values.JxW(q) * values.normal(q);
        }
      }
  area = parallel::sum(space.comm(), area);
  parallel::reduce(space.comm(), std::span<double>(integrals.point), MPI_SUM);
  parallel::reduce(space.comm(), std::span<double>(integrals.normal), MPI_SUM);
  return {1 / area * integrals.point, 1 / area * integrals.normal};
}

/// Two planes are the mirrors of a loop if they meet, or are one.
std::optional<Mirrors> mirrors_at(const Patch &first, const Patch &second)
{
  if (!first.is_plane() || !second.is_plane())
    return std::nullopt;
  const Vector3 chord = second.point - first.point;
  const Vector3 line = cross(first.normal, second.normal);
  if (norm(line) > plane_tolerance) {
    const Vector3 inwards = cross(line, first.normal); // within the first plane
    const double distance = dot(chord, second.normal) / dot(inwards, second.normal);
    return Mirrors{{first.normal, second.normal}, first.point + distance * inwards};
  }
  if (std::abs(dot(chord, first.normal)) > plane_tolerance * norm(chord))
    return std::nullopt;
  return Mirrors{{first.normal, first.normal}, first.point + 0.5 * chord};
}

/// The apex lies in the planes of both terminals if it can, so that a current returns along the
/// boundary.
Point apex_between(const Patch &first, const Patch &second)
{
  const std::optional<Mirrors> mirrors = mirrors_at(first, second);
  return mirrors ? mirrors->common_point : 0.5 * (first.point + second.point);
}

/// The two separate patches that the faces make, if they make two.
std::optional<Terminals> two_patches(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
{
  const mesh::Components patches = mesh::surface_components(mesh, faces);
  if (patches.count() != 2)
    return std::nullopt;
  Terminals ends{mesh::EntitySets(faces.size()), mesh::EntitySets(faces.size())};
  auto patch = patches.member_components.begin();
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (faces[cell].has_face(face))
        ends[*patch++][cell].add_face(face);
  return ends;
}

Point mean_centre(const mesh::Mesh &mesh, std::span<const int> cells)
{
  Point sum{};
  for (const int cell : cells)
    sum += mesh.centre(cell);
  parallel::reduce(mesh.comm, std::span<double>(sum), MPI_SUM);
  return 1 / parallel::sum(mesh.comm, static_cast<double>(cells.size())) * sum;
}

void require_one_loop(const Coil &coil, std::size_t n_loops)
{
  if (n_loops == 0)
    refuse(coil.location,
           "is not a loop and has no Terminals, so no current can flow in it.\nName the two "
           "surfaces where it ends as its Terminals. A loop must be closed in the mesh, or cut "
           "open by flux-parallel planes of symmetry.");
  if (n_loops > 1)
    refuse(coil.location,
           fmt::format("has {} independent loops and no Terminals, which leaves its current "
                       "undecided.\nGive each loop a material and a coil of its own, fill holes "
                       "and channels that do not matter, or name two Terminals.",
                       n_loops));
}

/// Whether the conductor encloses a cavity that is too large for a cooling channel.
bool encloses_core(const fem::Space &space, const Conductor &conductor)
{
  constexpr double least_share = 0.1; // of the conductor's own volume
  const mesh::Mesh &mesh = space.mesh();
  std::vector<int> others;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (conductor.piece_of(cell) < 0)
      others.push_back(cell);
  Conductor rest{{}, others, mesh::connected_components(mesh, others)};
  const std::vector<int> is_outside = pieces_that_touch(mesh, rest, mesh.outer_faces);
  double excess = 0;
  fem::CellValues values(space, 1);
  fem::for_each_cell(values, [&](int cell) {
    const int piece = rest.piece_of(cell);
    for (int q = 0; q < values.n_points(); ++q)
      excess += values.JxW(q) * (piece < 0 ? -least_share : 1 - is_outside[piece]);
  });
  return parallel::sum(mesh.comm, excess) > 0;
}

/// The route of a ring, a toroidal shell, or a tube that goes on across periodic sides.
Route route_of_closed_loop(const fem::Space &space, const Coil &coil, Conductor conductor)
{
  const mesh::Mesh &mesh = space.mesh();
  std::vector<mesh::Cut> cuts = mesh::cohomology(mesh, conductor.cells);
  conductor.electrodes.resize(mesh.n_cells());
  const Point centre = mean_centre(mesh, conductor.cells);
  const std::vector<mesh::EntitySets> exits = periodic_exits(mesh, conductor.cells);
  if (exits.empty() && cuts.size() == 2 && coil.type == Type::stranded &&
      encloses_core(space, conductor)) {
    mesh::Cut along = cut_along_ring(mesh, conductor, cuts);
    mesh::Cut around = cut_around_tube(mesh, conductor, cuts, along);
    conductor.barrier = std::move(along);
    return {std::move(conductor), std::move(around), {}, centre, "a toroid", 1, true};
  }
  if (exits.empty()) {
    require_one_loop(coil, cuts.size());
    return {std::move(conductor), std::move(cuts[0]), {}, centre, "a closed loop"};
  }
  if (exits.size() > 1 || cuts.size() < 2)
    refuse(coil.location,
           "crosses periodic sides and has no Terminals.\nIf its current runs from one side to the "
           "other, name those as its Terminals; else put the sides between the coils.");
  require_one_loop(coil, cuts.size() - 1);
  mesh::Cut along = route_between(mesh, conductor, {exits[0], exits[0]}).cut;
  mesh::Cut around = cut_around_tube(mesh, conductor, cuts, along);
  conductor.barrier = std::move(along);
  return {std::move(conductor),
          std::move(around),
          {},
          centre,
          "a closed loop that goes on across periodic sides"};
}

/// The route of a coil without terminals, which is closed or is cut open by planes of symmetry.
Route route_of_loop(const fem::Space &space, std::span<const mesh::EntitySet> flux_parallel,
                    const Coil &coil, Conductor conductor)
{
  const mesh::Mesh &mesh = space.mesh();
  if (conductor.pieces.count() > 1)
    refuse(coil.location,
           fmt::format("has no Terminals and is in {} separate pieces, one {} and one {}, which "
                       "leaves its current undecided.\nGive each piece a material and a coil of "
                       "its own, or join them in the mesh.",
                       conductor.pieces.count(), locate_piece(mesh, conductor, 0),
                       locate_piece(mesh, conductor, 1)));

  const mesh::EntitySets contacts = faces_of_cells(mesh, conductor.cells, flux_parallel);
  if (const std::optional<Terminals> ends = two_patches(mesh, contacts))
    if (const std::optional<Mirrors> mirrors =
            mirrors_at(patch_of(space, (*ends)[0]), patch_of(space, (*ends)[1]))) {
      require_one_loop(coil, mesh::cohomology(mesh, conductor.cells, contacts).size());
      Route route = route_between(mesh, std::move(conductor), *ends);
      route.mirrors = mirrors;
      route.apex = mirrors->common_point;
      route.description = "a loop that planes of symmetry cut open";
      return route;
    }
  return route_of_closed_loop(space, coil, std::move(conductor));
}

Route route_in_mesh(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                    const Coil &coil, std::vector<int> cells)
{
  const mesh::Mesh &mesh = edge_space.mesh();
  Conductor conductor{coil.location, std::move(cells)};
  conductor.pieces = mesh::connected_components(mesh, conductor.cells);
  const int n_pieces = conductor.pieces.count();
  if (n_pieces == 0)
    refuse(coil.location, "is made of a material that has no cell. Remove the coil, or name it "
                          "after a material of the mesh.");
  conductor.reversed = reversed_cells(mesh, coil, conductor.cells);
  if (mesh.kinds.is_section())
    return route_across_section(mesh, coil, std::move(conductor));
  if (coil.terminals.empty())
    return route_of_loop(edge_space, flux_parallel, coil, std::move(conductor));

  const Terminals terminals = named_terminals(mesh, flux_parallel, coil, conductor);
  Route route = route_between(mesh, std::move(conductor), terminals);
  route.apex = apex_between(patch_of(edge_space, terminals[0]), patch_of(edge_space, terminals[1]));
  route.description = fmt::format("from {} to {}", coil.terminals[0], coil.terminals[1]);
  if (coil.has_gap)
    route.description += " across a gap";
  if (n_pieces > 1)
    route.description += fmt::format(" in {} parallel pieces", n_pieces);
  return route;
}

/// What the images leave of a moment: its part that lies in both planes.
Vector3 symmetric_part(const Vector3 &moment, const Mirrors &mirrors)
{
  const auto &[first, second] = mirrors.normals;
  if (first == second)
    return moment - dot(moment, first) * first;
  const Vector3 line = cross(first, second);
  return dot(moment, line) / dot(line, line) * line;
}

} // namespace

std::string describe_joined(const mesh::Mesh &mesh, const Coil &coil)
{
  std::string list;
  for (const int material : coil.joined)
    list.append(list.empty() ? ", together with " : ", ").append(mesh.material_names[material]);
  return list;
}

std::vector<int> cells_of(const mesh::Mesh &mesh, const Coil &coil)
{
  std::vector<int> cells;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (const int m = mesh.materials[cell];
        m == coil.material || std::ranges::count(coil.joined, m) > 0)
      cells.push_back(cell);
  if (coil.joined.empty())
    return cells;

  // Those materials may have further bodies.
  const Conductor all{{}, cells, mesh::connected_components(mesh, cells)};
  std::vector<int> is_own(all.pieces.count());
  for (const int cell : cells)
    is_own[all.piece_of(cell)] |= static_cast<int>(mesh.materials[cell] == coil.material);
  parallel::reduce<int>(mesh.comm, is_own, MPI_MAX);
  std::erase_if(cells, [&](int cell) { return is_own[all.piece_of(cell)] == 0; });
  return cells;
}

Route find_route(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                 const Coil &coil)
{
  return find_route(edge_space, flux_parallel, coil, cells_of(edge_space.mesh(), coil));
}

// A flux-normal mirror that the conductor touches halves its section.
double copies_in_series(const mesh::Mesh &mesh, std::span<const mesh::EntitySet> flux_parallel,
                        std::span<const int> cells)
{
  std::vector<int> halves(mesh.symmetry.mirrors.size());
  for (const int cell : halves.empty() ? std::span<const int>() : cells)
    for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
      if (const int mirror = mirror_of(mesh, cell, face);
          mirror >= 0 && !flux_parallel[cell].has_face(face))
        halves[mirror] = -1;
  parallel::reduce<int>(mesh.comm, halves, MPI_MIN);
  return 1.0 * mesh.symmetry.copies * mesh.symmetry.sectors /
         double(copies_of(mesh, halves).size());
}

void require_no_other_contact(const mesh::Mesh &mesh,
                              std::span<const mesh::EntitySet> flux_parallel, const Coil &coil,
                              const Route &route)
{
  const Conductor &body = route.conductor;
  const bool leaks = std::ranges::any_of(body.cells, [&](int cell) {
    return (flux_parallel[cell].bits & ~body.electrodes[cell].bits) != 0;
  });
  if (parallel::any(mesh.comm, leaks))
    refuse(coil.location,
           "touches the flux-parallel boundary away from its ends, or a conductor that is joined "
           "to it does, and its current would leave there.\nLet the Terminals cover both ends "
           "whole, and make a plane of symmetry along the current flux normal.");
}

Route find_route(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
                 const Coil &coil, std::vector<int> cells)
{
  Route route = route_in_mesh(edge_space, flux_parallel, coil, std::move(cells));
  route.n_in_series = copies_in_series(edge_space.mesh(), flux_parallel, route.conductor.cells);
  return route;
}

double sense_along_axis(const fem::Space &lagrange, const Flow &flow, const Route &route,
                        const Coil &coil)
{
  if (lagrange.mesh().kinds.is_section())
    return 1; // The cut has the sense already.

  // Of a coil that antiperiodic sides cut, the part at the first side counts.
  Flow counted{{}, std::cref(flow.density)};
  std::ranges::set_difference(flow.cells, route.conductor.reversed,
                              std::back_inserter(counted.cells));
  const Point centre = parallel::any(lagrange.comm(), counted.cells != flow.cells)
                           ? mean_centre(lagrange.mesh(), counted.cells)
                           : route.apex;
  Vector3 moment{}; // a multiple of the magnetic or the toroidal one
  double bound = 0;
  for_each_cell(lagrange, counted, [&](const fem::CellValues &values, std::span<const Vector3> J) {
    for (int q = 0; q < values.n_points(); ++q) {
      const Vector3 arm = values.point(q) - centre, turning = cross(arm, J[q]);
      moment += values.JxW(q) * (route.is_toroidal ? cross(arm, turning) : turning);
      bound += values.JxW(q) * norm(arm) * norm(J[q]) * (route.is_toroidal ? norm(arm) : 1);
    }
  });
  parallel::reduce(lagrange.comm(), std::span<double>(moment), MPI_SUM);
  if (route.mirrors)
    moment = symmetric_part(moment, *route.mirrors);

  if (norm(moment) < least_moment * parallel::sum(lagrange.comm(), bound))
    refuse(coil.axis_location,
           "cannot decide which way the current runs, as the loop has no magnetic moment.\nCut it "
           "open at a flux-parallel boundary and name its Terminals, or give the material a "
           "Current density instead.");
  Vector3 direction = 1 / norm(moment) * moment;
  const double alignment =
      dot(direction, coil.axis) / std::hypot(coil.axis[0], coil.axis[1], coil.axis[2]);
  if (std::abs(alignment) < least_alignment) {
    // Of the two directions, the message shows the same one on any number of ranks.
    const double sign = std::copysign(1.0, dot(direction, {1, 2.1, 4.3}));
    for (double &component : direction)
      component = std::round(100 * sign * component) / 100 + 0.0; // + 0.0 turns -0 into 0
    refuse(coil.axis_location,
           fmt::format("is {:g}, which lies in the plane of the loop and so does not decide which "
                       "way the current runs.\nSet it to {:g}, or to the opposite.",
                       fmt::join(coil.axis, ", "), fmt::join(direction, ", ")));
  }
  return std::copysign(1.0, alignment);
}

} // namespace curlew::physics::coils
