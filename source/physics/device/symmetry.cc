#include "magnets.h"
#include "physics/coils/periodic_loop.h"
#include "physics/coils/route.h"
#include "physics/coils/terminals.h"
#include "physics/motion/magnet_field.h"
#include "symmetry.h"

#include <curlew/input/time_bounds.h>
#include <curlew/mesh/cohomology.h>
#include <curlew/mesh/surfaces.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::physics::device {
namespace {

/// A field runs along a plane if at most this share of its square is normal to it, and crosses it
/// at right angles if at most this share is tangential. That allows for about six degrees.
constexpr double slight_share = 0.01;

/// On the facets of a curved wall, even a current that follows the wall has some normal part.
constexpr double share_on_facets = 0.2;

/// How a field meets some faces: the integrals of its square and of that of its normal part.
struct Incidence {
  double square = 0, normal_square = 0;

  void add(const Wall &wall, const Vector3 &field)
  {
    square += wall.area * dot(field, field);
    normal_square += wall.area * std::pow(dot(field, wall.normal), 2);
  }

  Incidence total(MPI_Comm comm) const
  {
    return {parallel::sum(comm, square), parallel::sum(comm, normal_square)};
  }

  bool is_zero() const { return square == 0; }
  double normal_share() const { return normal_square / square; }
  bool is_along() const { return normal_share() <= slight_share; }
  bool is_across() const { return normal_share() >= 1 - slight_share; }
};

class Inquiry {
public:
  Inquiry(const mesh::Mesh &the_mesh, const Walls &the_walls, const Device &the_device,
          const solvers::TimeOptions &time_options)
      : mesh(the_mesh), walls(the_walls), device(the_device), times(time_options),
        n_planes(static_cast<int>(walls.planes.size())),
        lies_on(n_planes + 1, std::vector<int>(device.materials.size()))
  {
    evidence.claims.resize(n_planes);
    for (const Wall &wall : walls.faces)
      lies_on[place_of(wall)][material_of(wall)] = 1;
    for (std::vector<int> &materials : lies_on)
      parallel::reduce<int>(mesh.comm, materials, MPI_MAX);
    for (int plane = 0; plane < n_planes; ++plane)
      evidence.is_surface_of_current.push_back(
          !has(plane, [&](int material) { return !device.has_given_current(material); }));
  }

  void ask_remanence(int material)
  {
    const input::VectorExpression &Br = device.materials[material].remanence;
    if (Br.is_zero())
      return;
    const std::vector<Incidence> incidences = incidences_of(Br, material);
    for (int plane = 0; plane < n_planes; ++plane)
      if (!incidences[plane].is_zero())
        claim_by_field(plane, incidences[plane],
                       "the remanence of " + mesh.material_names[material], Br.location());
  }

  void ask_impressed_density(int material)
  {
    const input::VectorExpression &J = device.impressed[material].density;
    if (J.is_zero())
      return;
    const std::vector<Incidence> incidences = incidences_of(J, material);
    for (int plane = 0; plane < n_planes; ++plane)
      if (!incidences[plane].is_zero()) {
        claim_by_current(plane, !incidences[plane].is_along(), material, J.location());
        evidence.driven_current_leaves |= !incidences[plane].is_along();
      }
    if (const Incidence &rest = incidences.back();
        !rest.is_zero() && rest.normal_share() > share_on_facets)
      evidence.current_crosses_rest = true;

    evidence.driven_current_leaves |= mesh.kinds.is_section();
    for (int pair = 0; pair < std::ssize(mesh.periodicity.pairs); ++pair) {
      const std::vector<Wall> side =
          measure_faces(mesh, faces_on(mesh, mesh.periodicity.pairs[pair].surfaces[0]));
      if (const Incidence through = incidences_of(J, material, side).back();
          !through.is_zero() && !through.is_along())
        cross_periodic_sides(pair);
    }
  }

  void ask_coil(const coils::Coil &coil, const mesh::EntitySets &flux_normal)
  {
    // An entry for each plane, and a last one for the rest.
    const std::vector<int> is_crossed = mesh.kinds.is_section()  ? std::vector<int>(n_planes + 1)
                                        : coil.terminals.empty() ? cuts_of_loop(coil, flux_normal)
                                                                 : terminals_of(coil);
    for (int plane = 0; plane < n_planes; ++plane)
      if (lies_on[plane][coil.material] != 0)
        claim_by_current(plane, is_crossed[plane] != 0, coil.material, coil.location);
    // A winding in a section has a flux linkage only if its current could return.
    evidence.driven_current_leaves |= mesh.kinds.is_section() && coil.type == coils::Type::stranded;
    evidence.current_crosses_rest |= is_crossed.back() != 0;
    evidence.driven_current_leaves |=
        is_driven(coil) && (mesh.kinds.is_section() || std::ranges::count(is_crossed, 1) > 0);
  }

  /// The face of a slab is where the field is imposed, and a plane through air alone may be a far
  /// wall. So the field counts only on a plane that cuts both a body and an insulator beside it.
  void ask_applied_field()
  {
    const std::optional<input::VectorExpression> &B = device.boundary.applied_flux_density;
    if (!B || B->is_zero())
      return;
    const bool was_always_there =
        times.initial_field == solvers::InitialField::applied && !B->depends_on(input::Variable::t);
    const bool induces_currents = device.regime != Regime::steady && !was_always_there;
    const auto responds = [&](int material) {
      return device.materials[material].is_magnetic() ||
             (induces_currents && device.has_eddy_currents[material]);
    };
    const std::vector<Incidence> incidences = incidences_of(*B, std::nullopt);
    for (int plane = 0; plane < n_planes; ++plane) {
      const Incidence &incidence = incidences[plane];
      const bool cuts_model =
          std::ranges::count(lies_on[plane], 1) > 1 && has(plane, responds) &&
          has(plane, [&](int material) { return !device.has_eddy_currents[material]; });
      const bool is_mirror = walls.planes[plane].mirror >= 0;
      if (!incidence.is_zero() &&
          (is_mirror || (cuts_model && (incidence.is_along() || incidence.is_across()))))
        claim_by_field(plane, incidence, "the applied field", B->location());
    }
  }

  /// Unmeshed magnets count on a plane that cuts a body, and on a mirror.
  void ask_magnets()
  {
    if (device.magnets.empty())
      return;
    const std::vector<motion::Answer> answers = answers_to_magnets(device);
    std::vector<Incidence> incidences(n_planes + 1);
    for (const double time : motion::spread_times(device.magnets, times.end, 8)) {
      const std::vector<motion::Pose> poses =
          motion::poses_at(device.magnets, time, mesh.kinds.section);
      for (const Wall &wall : walls.faces)
        if (wall.plane != Wall::on_no_plane &&
            (answers[material_of(wall)] != motion::Answer::none ||
             walls.planes[wall.plane].mirror >= 0))
          incidences[wall.plane].add(wall, motion::field_of(poses, wall.centre).B);
    }
    for (int plane = 0; plane < n_planes; ++plane)
      if (const Incidence incidence = incidences[plane].total(mesh.comm);
          !incidence.is_zero() && (incidence.is_along() || incidence.is_across()))
        claim_by_field(plane, incidence, "the field of the magnets",
                       device.magnets.front().location);
  }

  Evidence evidence;

private:
  int place_of(const Wall &wall) const
  {
    return wall.plane == Wall::on_no_plane ? n_planes : wall.plane;
  }

  int material_of(const Wall &wall) const { return mesh.materials[wall.cell]; }

  bool is_driven(const coils::Coil &coil) const
  {
    return device.has_coil_matrix || coil.is_driven();
  }

  /// Whether a material on the plane passes the test.
  template <typename Test>
  bool has(int plane, Test test) const
  {
    for (int material = 0; material < std::ssize(device.materials); ++material)
      if (lies_on[plane][material] != 0 && test(material))
        return true;
    return false;
  }

  void claim_by_field(int plane, const Incidence &incidence, const std::string &field,
                      const input::Location &source)
  {
    evidence.claims[plane].push_back(
        incidence.is_along()    ? Claim{Condition::flux_parallel, field + " runs along it", source}
        : incidence.is_across() ? Claim{Condition::flux_normal, field + " crosses it", source}
                                : Claim{std::nullopt, field + " meets it at a slant", source});
  }

  /// A lead may end on a wall at any angle, and only a flux-parallel one lets its current through.
  void claim_by_current(int plane, bool crosses, int material, const input::Location &source)
  {
    evidence.claims[plane].push_back(
        {crosses ? Condition::flux_parallel : Condition::flux_normal,
         fmt::format("the current of {} {} it", mesh.material_names[material],
                     crosses ? "crosses" : "runs along"),
         source});
  }

  void cross_periodic_sides(int pair)
  {
    evidence.driven_current_leaves = true;
    if (std::ranges::count(evidence.crossed_pairs, pair) == 0)
      evidence.crossed_pairs.push_back(pair);
  }

  std::vector<Incidence> incidences_of(const input::VectorExpression &formulas,
                                       std::optional<int> material) const
  {
    return incidences_of(formulas, material, walls.faces);
  }

  /// The incidence on each plane, and last that on the rest. Only the faces of the material count,
  /// if there is one.
  std::vector<Incidence> incidences_of(const input::VectorExpression &formulas,
                                       std::optional<int> material,
                                       std::span<const Wall> faces) const
  {
    const auto counts = [&](const Wall &wall) {
      return material.value_or(material_of(wall)) == material_of(wall);
    };
    std::vector<Wall> counted;
    std::ranges::copy_if(faces, std::back_inserter(counted), counts);
    std::vector<Incidence> incidences(n_planes + 1);
    if (!parallel::any(mesh.comm, !counted.empty()))
      return incidences;

    const Point middle = centroid_of(mesh.comm, counted);
    for (const double time : telling_times(formulas, middle, times.end))
      for (const Wall &wall : counted) {
        // The point lies just inside, for formulas that jump at the boundary.
        const Vector3 field =
            formulas(wall.centre + 1e-6 * (mesh.centre(wall.cell) - wall.centre), time);
        if (std::isfinite(dot(field, field)))
          incidences[place_of(wall)].add(wall, field);
      }
    for (Incidence &incidence : incidences)
      incidence = incidence.total(mesh.comm);
    return incidences;
  }

  /// Whether the coil ends on each plane, and last whether it does on the rest.
  std::vector<int> terminals_of(const coils::Coil &coil)
  {
    const mesh::EntitySets terminals = coils::terminal_surfaces(mesh, coil);
    std::vector<int> is_crossed(n_planes + 1);
    for (const Wall &wall : walls.faces)
      if (material_of(wall) == coil.material && terminals[wall.cell].has_face(wall.face))
        is_crossed[place_of(wall)] = 1;
    parallel::reduce<int>(mesh.comm, is_crossed, MPI_MAX);

    for (int pair = 0; is_driven(coil) && pair < std::ssize(mesh.periodicity.pairs); ++pair) {
      const mesh::EntitySets side = faces_on(mesh, mesh.periodicity.pairs[pair].surfaces[0]);
      bool ends_there = false;
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        ends_there |= mesh.materials[cell] == coil.material && side[cell].meets(terminals[cell]);
      if (parallel::any(mesh.comm, ends_there))
        cross_periodic_sides(pair);
    }
    return is_crossed;
  }

  bool is_closed_loop(const coils::Coil &coil) const
  {
    const std::vector<int> cells = coils::cells_of(mesh, coil);
    return mesh::cohomology(mesh, cells).size() > coils::periodic_exits(mesh, cells).size();
  }

  /// Whether a coil without terminals crosses each plane, and last whether it crosses the rest. If
  /// it is not closed in the mesh, it ends twice on one plane, or else on two planes that meet. It
  /// may also lie on further planes, along its current.
  std::vector<int> cuts_of_loop(const coils::Coil &coil, const mesh::EntitySets &flux_normal) const
  {
    std::vector<int> is_crossed(n_planes + 1), touched;
    for (int plane = 0; plane < n_planes; ++plane)
      if (lies_on[plane][coil.material] != 0)
        touched.push_back(plane);
    if ((touched.empty() && lies_on.back()[coil.material] == 0) || is_closed_loop(coil))
      return is_crossed;

    const auto count_patches = [&](int first, int second) {
      const auto may_be_end = [&](const Wall &wall) {
        return material_of(wall) == coil.material &&
               (wall.plane == first || wall.plane == second) &&
               !flux_normal[wall.cell].has_face(wall.face);
      };
      return surface_components(mesh, walls.where(mesh, may_be_end)).count();
    };
    for (const int plane : touched)
      if (count_patches(plane, plane) == 2) {
        is_crossed[plane] = 1;
        return is_crossed;
      }

    std::array<int, 2> best{n_planes, n_planes};
    double best_alignment = -1;
    for (const int first : touched)
      for (const int second : touched) {
        const Vector3 line = cross(walls.planes[first].normal, walls.planes[second].normal);
        if (first >= second || norm(line) < 1e-3 || count_patches(first, second) != 2)
          continue;
        if (const double alignment = std::abs(dot(line, coil.axis)) / norm(line);
            alignment > best_alignment + 1e-6) {
          best_alignment = alignment;
          best = {first, second};
        }
      }
    is_crossed[best[0]] = is_crossed[best[1]] = 1;
    return is_crossed;
  }

  const mesh::Mesh &mesh;
  const Walls &walls;
  const Device &device;
  const solvers::TimeOptions &times;
  int n_planes;
  /// For each plane, and last for the rest: 1 for each material that has a face there.
  std::vector<std::vector<int>> lies_on;
};

} // namespace

std::vector<double> telling_times(const input::VectorExpression &formulas, const Point &point,
                                  double end_time)
{
  if (!formulas.depends_on(input::Variable::t))
    return {0};
  std::vector<double> times;
  for (const double fraction : {0.0, 0.0731, 0.2917, 0.5393, 0.7723, 1.0})
    times.push_back(fraction * end_time);
  for (int axis = 0; axis < 3; ++axis) {
    const input::TimeBounds bounds(formulas[axis]);
    const auto reach = [&](input::Interval span) {
      const input::Interval value = bounds(point, span).value;
      return std::max(-value.low, value.high);
    };
    input::Interval span{0, end_time};
    for (int halving = 0; halving < 40; ++halving) {
      const double middle = std::midpoint(span.low, span.high);
      const input::Interval early{span.low, middle}, late{middle, span.high};
      span = reach(early) > reach(late) ? early : late;
    }
    times.insert(times.end(), {span.low, span.high});
  }
  return times;
}

Evidence gather_evidence(const mesh::Mesh &mesh, const Walls &walls, const Device &device,
                         const mesh::EntitySets &flux_normal, const solvers::TimeOptions &time)
{
  Inquiry inquiry(mesh, walls, device, time);
  for (const coils::Coil &coil : device.coils)
    inquiry.ask_coil(coil, flux_normal);
  for (int material = 0; material < std::ssize(device.materials); ++material) {
    inquiry.ask_impressed_density(material);
    inquiry.ask_remanence(material);
  }
  inquiry.ask_applied_field();
  inquiry.ask_magnets();
  return std::move(inquiry.evidence);
}

} // namespace curlew::physics::device
