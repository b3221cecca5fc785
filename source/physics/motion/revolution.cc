#include "pose.h"
#include "revolution.h"

#include <curlew/input/text.h>
#include <curlew/mesh/layers.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <cmath>
#include <complex>

namespace curlew::physics::motion {
namespace {

/// On a body of revolution the velocity runs along the surface, so that its *slip*, v . n / |v|, is
/// zero. Facets have some, but it changes its sign within each. A true fault shows as a face that
/// meets the motion head on, or as a slip that follows a low harmonic around the axis.
class SlipSurvey {
public:
  explicit SlipSurvey(const Spin &spin)
      : axis(1 / norm(spin.angular_velocity) * spin.angular_velocity)
  {
    const Vector3 across =
        cross(axis, std::abs(axis[0]) < 0.7 ? Vector3{1, 0, 0} : Vector3{0, 1, 0});
    first = 1 / norm(across) * across;
  }

  void add_triangle(const std::array<Point, 3> &corners)
  {
    const Vector3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
    const double weight = norm(normal) / 6;
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    for (int k = 0; k < 3; ++k) {
      const Point point = 1.0 / 6 * (4 * corners[k] + corners[(k + 1) % 3] + corners[(k + 2) % 3]);
      const Vector3 velocity = cross(axis, point);
      if (norm(velocity) * weight == 0)
        return;
      const double slip = dot(velocity, normal) / (norm(velocity) * norm(normal));
      least = std::min(least, slip);
      greatest = std::max(greatest, slip);
      add_point(point, weight, slip);
    }
    constexpr double head_on = 0.7;
    sums[n_head_on] += least > head_on || greatest < -head_on ? 1 : 0;
  }

  /// Collective.
  bool is_round(MPI_Comm comm)
  {
    constexpr double negligible = 1e-3, roughest = 0.25, most_coherent = 0.4;
    parallel::reduce<double>(comm, sums, MPI_SUM);
    if (sums[n_head_on] > 0 || sums[total_slip] > roughest * sums[area])
      return false;
    if (sums[total_slip] <= negligible * sums[area])
      return true;
    const auto moment = [&](int place) { return std::complex(sums[place], sums[place + 1]); };
    for (int m = 0; m < n_harmonics; ++m)
      if (std::abs(moment(harmonics + 2 * m)) > most_coherent * sums[total_slip])
        return false;
    // A body that is tilted has opposite slips at its two ends.
    const double middle = sums[height] / sums[total_slip];
    const double spread = sums[height_squared] / sums[total_slip] - middle * middle;
    return spread <= 1e-12 * middle * middle ||
           std::abs(moment(tilt) - middle * moment(harmonics)) <=
               most_coherent * sums[total_slip] * std::sqrt(spread);
  }

private:
  /// Gmsh gives a circle at least seven sides. A polygon with fewer is meant to be one.
  static constexpr int n_harmonics = 6;
  enum Sum { area, total_slip, n_head_on, height, height_squared, tilt, harmonics = tilt + 2 };

  void add_point(const Point &point, double weight, double slip)
  {
    const double z = dot(point, axis);
    const double angle = std::atan2(dot(point, cross(axis, first)), dot(point, first));
    const auto add_moment = [&](int place, double size, int m) {
      sums[place] += size * std::cos(m * angle);
      sums[place + 1] += size * std::sin(m * angle);
    };
    sums[area] += weight;
    sums[total_slip] += weight * std::abs(slip);
    sums[height] += weight * std::abs(slip) * z;
    sums[height_squared] += weight * std::abs(slip) * z * z;
    add_moment(tilt, weight * slip * z, 1);
    for (int m = 0; m < n_harmonics; ++m)
      add_moment(harmonics + 2 * m, weight * slip, m + 1);
  }

  Vector3 axis, first{};
  std::array<double, harmonics + 2 * n_harmonics> sums{};
};

bool has_round_surface(const mesh::Mesh &mesh, const mesh::EntitySets &surface, int material,
                       const Spin &spin)
{
  SlipSurvey survey(spin);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const mesh::ReferenceCell &reference = mesh.reference(cell);
    for (int face = 0; mesh.materials[cell] == material && face < reference.n_faces(); ++face) {
      const auto corner = [&](int k) {
        return mesh.nodes[mesh.vertices_of(cell)[reference.cycles[face][k]]];
      };
      for (int k = 2; surface[cell].has_face(face) && k < reference.n_corners(face); ++k)
        survey.add_triangle({corner(0), corner(k - 1), corner(k)});
    }
  }
  return survey.is_round(mesh.comm);
}

/// Whether the laws at a point, turned by an angle, are those where the point then is.
bool turn_with_point(const materials::Media &media, int material, const Point &point,
                     const mesh::Motion &turn)
{
  const auto are_alike = [&](const Vector3 &here, const Vector3 &there, double scale) {
    return norm(turn.turn(here) - there) <= 1e-4 * scale;
  };
  const materials::MagneticLaw law = media.magnetic_law(material, point),
                               turned = media.magnetic_law(material, turn(point));
  const materials::Conductivity sigma = media.conductivity(material, point);
  return std::ranges::all_of(mesh::Motion().rotation, [&](const Vector3 &unit) {
    const Vector3 H = law.field_strength(unit);
    return are_alike(H, turned.field_strength(turn.turn(unit)),
                     norm(H) + norm(law.field_strength({}))) &&
           are_alike(sigma.current_density(unit),
                     media.conductivity(material, turn(point)).current_density(turn.turn(unit)),
                     sigma.greatest());
  });
}

bool has_round_laws(const mesh::Mesh &mesh, const materials::Media &media, int material,
                    const Spin &spin)
{
  bool is_round = true;
  parallel::collectively(mesh.comm, [&] {
    for (const double angle : {0.3, 2.0}) {
      const mesh::Motion turn{
          rotation_by(angle / norm(spin.angular_velocity) * spin.angular_velocity)};
      for (int cell = 0; is_round && cell < mesh.n_cells(); ++cell)
        is_round = mesh.materials[cell] != material ||
                   turn_with_point(media, material, mesh.centre(cell), turn);
    }
  });
  return !parallel::any(mesh.comm, !is_round);
}

void require_periodic_velocity(const mesh::Mesh &mesh, int material, const Spin &spin)
{
  for (const mesh::PeriodicPair &pair : mesh.periodicity.pairs) {
    const mesh::EntitySets side = faces_on(mesh, pair.surfaces[0]);
    bool jumps = false;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (const Point x = mesh.centre(cell);
          mesh.materials[cell] == material && !side[cell].empty())
        jumps = jumps || norm(pair.motion.turn(spin.velocity(x)) - spin.velocity(pair.motion(x))) >
                             1e-4 * norm(spin.angular_velocity) * norm(x);
    if (parallel::any(mesh.comm, jumps))
      refuse(
          spin.location,
          fmt::format("gives a velocity that does not repeat from {} to {}.\nPeriodic sides must "
                      "differ by a turn about the axis of rotation, or by a shift along it.",
                      input::cite(pair.names[0]), input::cite(pair.names[1])));
  }
}

} // namespace

void require_bodies_of_revolution(const mesh::Mesh &mesh, const materials::Media &media,
                                  std::span<const Spin> spins)
{
  if (std::ranges::none_of(spins, &Spin::turns))
    return;
  mesh::EntitySets surface = material_interfaces(mesh);
  const mesh::EntitySets walls = mesh::walls(mesh);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    surface[cell] |= walls[cell];
  for (int m = 0; m < media.size(); ++m) {
    const Spin &spin = spins[m];
    if (!spin.turns() || mesh.kinds.section == mesh::Section::axisymmetric)
      continue;
    if (!has_round_surface(mesh, surface, m, spin))
      refuse(
          spin.location,
          fmt::format("would not leave {} in place: it is no body of revolution about this axis "
                      "through the origin.\nCentre it on the axis, without holes or slots, and "
                      "mesh all the way round or between periodic sides. If it is round, give it "
                      "finer or curved cells.",
                      input::cite(mesh.material_names[m])));
    if (!has_round_laws(mesh, media, m, spin))
      refuse(
          spin.location,
          fmt::format("would not leave {} as it is: its conductivity, permeability, Normal or "
                      "Remanence changes around the axis.\nMake them symmetric about it. A magnet "
                      "that turns can be one of the Magnets.",
                      input::cite(mesh.material_names[m])));
    require_periodic_velocity(mesh, m, spin);
  }
}

} // namespace curlew::physics::motion
