#include "open_space.h"

#include <curlew/input/text.h>
#include <curlew/mesh/bounding_box.h>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace curlew::physics::fitting {
namespace {

using device::Wall;

/// Whether the material has neither sources nor a law, except perhaps that of Ohm.
bool is_passive(const device::Device &device, int material)
{
  return !device.materials[material].is_magnetic() && !device.materials[material].is_magnet() &&
         !device.materials[material].is_superconductor() && !device.has_given_current(material);
}

/// The middle of the box around all that is not empty space.
Point middle_of_device(const device::Model &model)
{
  const mesh::Mesh &mesh = model.mesh;
  const std::vector<bool> is_empty =
      model.cells_where([&](int material) { return is_empty_space(model.device, material); });
  mesh::BoundingBox extent;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (!is_empty[cell])
      extent.add(mesh.centre(cell));
  extent.reduce(mesh.comm);
  return extent.middle();
}

/// The far wall, if it is curved and lies in empty space. Its planes are open too if they are lids,
/// which only air touches and which are nearly as far away. Any other may be one of symmetry.
std::vector<Wall> open_by_default(const device::Model &model)
{
  const device::FarWall &far = model.sides.far_wall;
  const Point middle = middle_of_device(model);
  if (far.carries_current || !std::isfinite(middle[0]))
    return {};

  // For the curved part and then for each plane: the least distance, or zero if a body touches it.
  std::vector<double> gaps(1 + far.n_planes, HUGE_VAL);
  for (const Wall &wall : far.faces) {
    const bool is_in_air = is_empty_space(model.device, model.mesh.materials[wall.cell]);
    double &gap = gaps[1 + wall.plane];
    gap = std::min(gap, is_in_air ? dot(wall.centre - middle, wall.normal) : 0);
  }
  parallel::reduce<double>(model.comm(), gaps, MPI_MIN);
  constexpr double nearest_lid = 0.49; // half of the curved part's distance, less round-off
  std::vector<Wall> open;
  if (std::isfinite(gaps[0]) && gaps[0] > 0)
    std::ranges::copy_if(far.faces, std::back_inserter(open), [&](const Wall &wall) {
      return gaps[1 + wall.plane] > nearest_lid * gaps[0];
    });
  return open;
}

/// For each material, the material of the exterior beyond it. That is the same one if it is like
/// air, and else the first that is. The result is empty if none is like air.
std::vector<int> exterior_materials(const device::Model &model, std::span<const Penetration> bodies,
                                    double reach)
{
  // A field changes by about (reach / depth)^2 / 3 across a conducting ball, and only in its phase.
  constexpr double least_depth = 5; // in units of the reach
  const auto is_like_air = [&](int material) {
    const auto body = std::ranges::find(bodies, material, &Penetration::material);
    return is_empty_space(model.device, material) ||
           (is_passive(model.device, material) && body != bodies.end() &&
            body->least > least_depth * reach);
  };
  std::vector<int> candidates;
  for (int material = 0; material < model.device.n_materials(); ++material)
    if (is_like_air(material))
      candidates.push_back(material);
  std::vector<int> materials;
  for (int material = 0; !candidates.empty() && material < model.device.n_materials(); ++material)
    materials.push_back(is_like_air(material) ? material : candidates.front());
  return materials;
}

/// Why the drives do not allow these open faces, with the cure; or nothing.
std::string obstacle_to_opening(const device::Model &model, std::span<const Wall> faces,
                                bool is_asked, bool has_insulating_air)
{
  const device::Device &device = model.device;
  const input::VectorExpression &value = device.field_data.boundary_value;
  if (!is_asked && !(value.is_zero() && device.field_data.source.is_zero()))
    return "a Boundary/Value or a Source may be meant for that very wall";
  if (value.varies_in_space())
    return "a Boundary/Value that varies in space gives the whole field on a wall, and says "
           "nothing about the space beyond it.\nGive an Applied flux density instead";
  if (device.imposed_field().varies_in_space() && !has_insulating_air)
    return "the applied field varies in space, and would drive currents in the large cells of "
           "an exterior that conducts.\nSet Formulation = h-phi or a, or take a wall at five to "
           "ten times the device's size";
  if (parallel::any(model.comm(), std::ranges::any_of(faces, [&](const Wall &wall) {
                      const coils::Coil *coil = device.coil_of(model.mesh.materials[wall.cell]);
                      return coil != nullptr && !coil->terminals.empty();
                    })))
    return "a coil with Terminals reaches them, and no current can go on into empty space.\nName "
           "the sides on which it ends in Boundary/Flux parallel";
  return {};
}

} // namespace

bool is_empty_space(const device::Device &device, int material)
{
  return is_passive(device, material) && !device.materials[material].conducts();
}

std::optional<Opening> plan_opening(const device::Model &model, std::span<const Penetration> bodies,
                                    int order, bool has_insulating_air, results::Log &log)
{
  const mesh::Mesh &mesh = model.mesh;
  const device::Boundary &boundary = model.device.boundary;
  const bool is_all_open = boundary.unnamed == device::Condition::open;
  const bool is_asked = is_all_open || !boundary.open.empty();
  std::vector<Wall> faces = device::measure_faces(mesh, named_faces(mesh, boundary).open);
  if (is_all_open)
    faces.insert(faces.end(), model.sides.far_wall.faces.begin(), model.sides.far_wall.faces.end());
  else if (!is_asked)
    faces = open_by_default(model);

  const input::Location &key =
      boundary.open.empty() ? boundary.unnamed_location : boundary.open_location;
  if (!parallel::any(mesh.comm, !faces.empty())) {
    if (is_asked)
      refuse(key, "opens no face: each is named, periodic, or a plane that the sources make one of "
                  "symmetry.\nPut air around the device, or name the faces in Boundary/Open.");
    return {};
  }
  const auto give_up = [&](const std::string &reason) {
    if (is_asked)
      refuse(key, fmt::format("cannot open its faces: {}.", reason));
    log.info("The curved far wall is not opened: {}.", reason.substr(0, reason.find(".\n")));
    return std::nullopt;
  };
  if (const std::string obstacle = obstacle_to_opening(model, faces, is_asked, has_insulating_air);
      !obstacle.empty())
    return give_up(obstacle);

  Opening opening{mesh::EntitySets(mesh.n_cells()), {}, {}};
  for (const Wall &wall : faces)
    opening.faces[wall.cell].add_face(wall.face);
  const auto plan = plan_exterior(mesh, opening.faces, order);
  if (const std::string *reason = std::get_if<std::string>(&plan))
    return give_up(*reason + ".\nOpen whole sides of a plain box, cylinder or ball of air");
  opening.extrusion = std::get<mesh::Extrusion>(plan);
  opening.materials = exterior_materials(model, bodies, opening.extrusion.reach);
  if (opening.materials.empty())
    return give_up("no material is like air, with the permeability of vacuum, no source, and next "
                   "to no conductivity.\nSurround the device with such a material");
  return opening;
}

std::optional<mesh::Mesh> with_open_far_wall(const mesh::Mesh &mesh, const device::Device &device,
                                             const device::FarWall &far_wall,
                                             const mesh::Options &options)
{
  mesh::EntitySets faces(mesh.n_cells());
  bool is_hindered = mesh.additions.has_exterior || !mesh.hanging_cells.empty();
  for (const Wall &wall : far_wall.faces) {
    faces[wall.cell].add_face(wall.face);
    is_hindered = is_hindered || mesh.film(wall.cell) != nullptr ||
                  !is_empty_space(device, mesh.materials[wall.cell]);
  }
  if (parallel::any(mesh.comm, is_hindered) || !parallel::any(mesh.comm, !far_wall.faces.empty()))
    return {};
  const auto plan = plan_exterior(mesh, faces, 1);
  if (!std::holds_alternative<mesh::Extrusion>(plan))
    return {};
  std::vector<int> own_materials(device.n_materials());
  std::iota(own_materials.begin(), own_materials.end(), 0);
  return add_exterior(mesh, options, faces, std::get<mesh::Extrusion>(plan), own_materials);
}

} // namespace curlew::physics::fitting
