#include "section.h"
#include "sides.h"
#include "slit.h"

#include <curlew/input/text.h>
#include <curlew/mesh/cohomology.h>
#include <curlew/mesh/section.h>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace curlew::physics::device {
namespace {

struct Decision {
  Condition condition = Condition::flux_parallel;
  std::string reason;
};

/// Whether the mesh has fields without curl that vanish along these faces and are no gradients.
/// If the faces are flux parallel, each stands for a net current that cannot flow. If they are
/// flux normal, it stands for a net flux that cannot pass.
bool has_cuts_relative_to(const mesh::Mesh &mesh, const mesh::EntitySets &faces)
{
  const mesh::Sizes &n = mesh.sizes;
  if (mesh.periodicity.empty() && n.vertices - n.edges + n.faces - n.cells == 1)
    return surface_components(mesh, faces).count() > 1; // the mesh is like a ball
  std::vector<int> cells(mesh.n_cells());
  std::iota(cells.begin(), cells.end(), 0);
  return !mesh::cohomology(mesh, cells, faces).empty();
}

/// Gives each side its condition. The sides are the planes, then the rest of the boundary, and last
/// the open faces.
class Sides {
public:
  Sides(const mesh::Mesh &the_mesh, const Boundary &the_boundary)
      : mesh(the_mesh), boundary(the_boundary), named(named_faces(mesh, boundary)),
        walls(find_walls(mesh)), decisions(walls.planes.size() + 2), has_named(decisions.size()),
        slit(mesh.n_cells()), is_within(walls.planes.size() + 1)
  {
    for (const Wall &wall : walls.faces)
      is_within[place_of(wall)] |= static_cast<int>(!mesh.is_exterior(wall.cell));
    parallel::reduce<int>(mesh.comm, is_within, MPI_MAX);
    for (const Wall &wall : walls.faces)
      has_named[side_of(wall)][static_cast<int>(named.condition_of(wall.cell, wall.face))] = 1;
    for (std::array<int, 3> &kinds : has_named)
      parallel::reduce<int>(mesh.comm, kinds, MPI_MAX);
  }

  void decide(const Device &device, const solvers::TimeOptions &time)
  {
    if (boundary.unnamed != Condition::automatic && boundary.unnamed != Condition::open)
      std::fill(decisions.begin(), decisions.end() - 1,
                Decision{boundary.unnamed, "Boundary/Unnamed says so"});
    if (!has_far_wall())
      return;
    const Evidence evidence = gather_evidence(mesh, walls, device, named.flux_normal, time);
    for (std::size_t plane = 0; plane < walls.planes.size(); ++plane)
      if (!decisions[plane] && has_faces(plane, Condition::automatic))
        decisions[plane] = decide_plane(plane, evidence.claims[plane]);
    for (std::size_t plane = 0; plane < walls.planes.size(); ++plane)
      if (walls.planes[plane].mirror >= 0 && !decisions[plane] &&
          has_faces(plane, Condition::automatic))
        refuse_mirror(plane, "no source meets, so that its images could have either sign");
    decide_far_wall(device, evidence, time);
  }

  mesh::EntitySets faces_with(Condition condition) const
  {
    mesh::EntitySets faces =
        walls.where(mesh, [&](const Wall &wall) { return condition_of(wall) == condition; });
    return condition == Condition::flux_parallel ? with_caps_and_axis(mesh, std::move(faces))
                                                 : faces;
  }

  std::vector<int> mirror_signs() const
  {
    std::vector<int> signs(mesh.symmetry.mirrors.size());
    for (std::size_t plane = 0; plane < walls.planes.size(); ++plane) {
      const auto has_any = [&](Condition condition) {
        return has_faces(plane, condition) ||
               (has_faces(plane, Condition::automatic) && decisions[plane]->condition == condition);
      };
      if (walls.planes[plane].mirror < 0)
        continue;
      if (has_any(Condition::flux_parallel) && has_any(Condition::flux_normal))
        refuse_mirror(plane, "is flux parallel in one part and flux normal in another");
      signs[walls.planes[plane].mirror] = has_any(Condition::flux_parallel) ? 1 : -1;
    }
    return signs;
  }

  void report(results::Log &log) const
  {
    log.info("Boundary:");
    for (std::size_t side = 0; side < decisions.size(); ++side) {
      if (side < walls.planes.size() && walls.planes[side].is_axis) {
        log.info("  the line x = 0 is the axis");
        continue;
      }
      std::vector<std::string> parts;
      for (const Condition condition : {Condition::flux_parallel, Condition::flux_normal})
        if (has_faces(side, condition))
          parts.push_back(fmt::format("{} where it is named", name_of(condition)));
      if (const auto &decision = decisions[side]; decision && has_faces(side, Condition::automatic))
        parts.push_back(fmt::format("{}, as {}", name_of(decision->condition), decision->reason));
      if (!parts.empty())
        log.info("  {} is {}", name_of_side(side), fmt::join(parts, ", and elsewhere "));
    }
  }

  FarWall far_wall;

private:
  [[noreturn]] void refuse_mirror(std::size_t plane, std::string_view fault) const
  {
    refuse(mesh.symmetry.mirrors_location,
           fmt::format("names {}, which {}.\nName all of it in Boundary/Flux parallel if the flux "
                       "runs along it, or in Boundary/Flux normal if the flux crosses it.",
                       input::cite(mesh.symmetry.mirrors[walls.planes[plane].mirror].name), fault));
  }

  std::size_t open_side() const { return walls.planes.size() + 1; }

  /// The index of the wall's plane, or the one after all planes if it lies on none.
  std::size_t place_of(const Wall &wall) const
  {
    return wall.plane == Wall::on_no_plane ? walls.planes.size() : wall.plane;
  }

  /// The exterior's sides are open, unless they continue a side of the user's mesh.
  std::size_t side_of(const Wall &wall) const
  {
    const bool is_beyond = is_within[place_of(wall)] == 0 &&
                           named.condition_of(wall.cell, wall.face) == Condition::automatic;
    return is_beyond || named.open[wall.cell].has_face(wall.face) ? open_side() : place_of(wall);
  }

  std::string name_of_side(std::size_t side) const
  {
    if (side == open_side())
      return "the far end of open space";
    return side < walls.planes.size() ? "the plane " + walls.planes[side].name
           : walls.planes.empty()     ? "the boundary"
                                      : "the rest";
  }

  /// Whether the side has faces that are named so; `automatic` stands for the unnamed ones.
  bool has_faces(std::size_t side, Condition condition) const
  {
    return has_named[side][static_cast<int>(condition)] != 0;
  }

  /// The far wall is what has no condition yet.
  bool has_far_wall() const
  {
    for (std::size_t side = 0; side < decisions.size(); ++side)
      if (!decisions[side] && has_faces(side, Condition::automatic))
        return true;
    return false;
  }

  Condition condition_of(const Wall &wall) const
  {
    if (const Condition own = named.condition_of(wall.cell, wall.face); own != Condition::automatic)
      return own;
    if (slit[wall.cell].has_face(wall.face))
      return Condition::flux_normal;
    const std::optional<Decision> &decision = decisions[side_of(wall)];
    return decision ? decision->condition : Condition::automatic;
  }

  std::optional<Decision> decide_plane(std::size_t plane, std::span<const Claim> claims) const
  {
    if (claims.empty())
      return std::nullopt;
    const Claim &first = claims.front();
    const auto other = std::ranges::find_if(claims, [&](const Claim &claim) {
      return !claim.condition || claim.condition != first.condition;
    });
    if (other == claims.end() && first.condition)
      return Decision{*first.condition, first.reason};
    if (has_faces(plane, Condition::flux_parallel) || has_faces(plane, Condition::flux_normal))
      return std::nullopt; // the user has attended to this plane
    refuse(other->source,
           fmt::format("leaves the condition on {} undecided: {}{}. So that is no plane of "
                       "symmetry.\nMesh what lies beyond it too. If it stands for a wall, name it "
                       "in Boundary/Flux parallel or Flux normal, or set Boundary/Unnamed.",
                       name_of_side(plane), other->condition ? first.reason + ", but " : "",
                       other->reason));
  }

  void decide_far_wall(const Device &device, const Evidence &evidence,
                       const solvers::TimeOptions &time)
  {
    const bool has_boundary_data =
        !device.field_data.boundary_value.is_zero() || !device.field_data.source.is_zero();
    const bool needs_way_back = evidence.driven_current_leaves && !has_boundary_data &&
                                has_cuts_relative_to(mesh, faces_with(Condition::flux_parallel));
    if (needs_way_back && !has_far_wall()) // as for a bar without air, whose surface is the wall
      for (std::size_t plane = 0; plane < walls.planes.size(); ++plane)
        if (evidence.is_surface_of_current[plane] && walls.planes[plane].mirror < 0 &&
            decisions[plane] && decisions[plane]->condition == Condition::flux_normal)
          decisions[plane].reset();
    if (!has_far_wall())
      return;

    // Where the currents of a planar section cancel, the wall returns none, and may be opened.
    const bool returns_current = needs_way_back && (mesh.kinds.section != mesh::Section::planar ||
                                                    may_drive_net_current(device, mesh, time));
    far_wall = {{},
                static_cast<int>(walls.planes.size()),
                returns_current || evidence.current_crosses_rest};
    std::ranges::copy_if(walls.faces, std::back_inserter(far_wall.faces), [&](const Wall &wall) {
      return condition_of(wall) == Condition::automatic;
    });

    // Someone who names only the flux-normal faces has said where the field is imposed.
    const bool names_only_flux_normal = !mesh.additions.has_exterior &&
                                        !boundary.flux_normal.empty() &&
                                        boundary.flux_parallel.empty() && boundary.natural.empty();
    Decision far{Condition::flux_parallel, "it is a far wall"};
    if (needs_way_back) {
      far.reason += returns_current ? " along which a current returns" : "";
      if (evidence.crossed_pairs.size() == 1 &&
          cut_slit(mesh.periodicity.pairs[evidence.crossed_pairs.front()], device))
        far.reason += ", with a slit that lets the flux pass";
    } else if (evidence.current_crosses_rest)
      far.reason += " that a current may cross";
    else if (has_boundary_data || (device.has_applied_field() && !names_only_flux_normal))
      far = {Condition::flux_normal, "it is a far wall on which the field is imposed"};
    else if (has_cuts_relative_to(mesh, faces_with(Condition::flux_normal)))
      far = {Condition::flux_normal, "it is a far wall that must let the flux pass"};
    const bool is_normal = far.condition == Condition::flux_normal;
    const bool may_reverse = !far_wall.carries_current && !has_boundary_data &&
                             (needs_way_back || is_normal == device.has_applied_field());
    give_to_undecided_sides(far, may_reverse);
  }

  /// `may_reverse` says that the other condition would do as well, so that a trial may take it.
  void give_to_undecided_sides(const Decision &far, bool may_reverse)
  {
    for (std::size_t side = 0; side < decisions.size(); ++side) {
      if (decisions[side])
        continue;
      Decision &decision = decisions[side].emplace(far);
      if (!may_reverse || side == open_side() || !has_faces(side, Condition::automatic))
        continue;
      far_wall.is_a_guess = true;
      if (boundary.reverses_far_wall)
        decision.condition = far.condition == Condition::flux_normal ? Condition::flux_parallel
                                                                     : Condition::flux_normal;
    }
  }

  /// Makes one line of the far wall flux normal along the period, and returns whether it could.
  bool cut_slit(const mesh::PeriodicPair &sides, const Device &device)
  {
    if (sides.sign < 0 || !has_cuts_relative_to(mesh, faces_with(Condition::flux_normal)))
      return false;
    // A slit between sides that are turned would be a helix, and make the wall a solenoid. Without
    // iron the flux is small, and it returns through the large section of the air.
    const Matrix3 &rotation = sides.motion.rotation;
    if (rotation[0][0] + rotation[1][1] + rotation[2][2] < 3 - 1e-10) {
      if (std::ranges::any_of(device.materials, &materials::Material::is_permeable))
        refuse(sides.location,
               "joins sides that are turned against each other, and both a current and the flux in "
               "iron may pass through them. No far wall can return the one without shorting the "
               "other.\nMesh a whole pitch, so that the sides differ by a translation. If no net "
               "flux passes, set Boundary/Unnamed = flux parallel.");
      return false;
    }
    slit = slit_along_period(mesh, far_wall.faces, sides.motion.shift);
    return parallel::any(mesh.comm, !std::ranges::all_of(slit, &mesh::EntitySet::empty));
  }

  const mesh::Mesh &mesh;
  const Boundary &boundary;
  const NamedFaces named;
  const Walls walls;
  std::vector<std::optional<Decision>> decisions; ///< for the unnamed faces of each side
  std::vector<std::array<int, 3>> has_named;      ///< by side, and by what its faces are named
  mesh::EntitySets slit;
  std::vector<int> is_within; ///< for each plane and the rest: 1 if not only the exterior is on it
};

} // namespace

SideConditions settle_sides(const mesh::Mesh &mesh, const Device &device,
                            const solvers::TimeOptions &time, results::Log &log)
{
  Sides sides(mesh, device.boundary);
  sides.decide(device, time);
  sides.report(log);
  return {sides.faces_with(Condition::flux_parallel), std::move(sides.far_wall),
          sides.mirror_signs()};
}

} // namespace curlew::physics::device
