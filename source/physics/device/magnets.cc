#include "magnets.h"

#include <curlew/input/text.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/mesh/symmetry.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace curlew::physics::device {
namespace {

/// By how much the magnets may miss a condition, relative to the greatest field in the bodies.
constexpr double tolerated_misfit = 0.02;

class MagnetInspection {
public:
  MagnetInspection(const Model &the_model, double the_time)
      : model(the_model), mesh(model.mesh), time(the_time)
  {
    parallel::collectively(mesh.comm, [&] {
      for (const int cell : model.magnets.cells())
        greatest = std::max(greatest, norm(field(mesh.centre(cell))));
    });
    greatest = parallel::max(mesh.comm, greatest);
  }

  void inspect_walls() const
  {
    for (const bool is_parallel : {true, false}) {
      const auto misfit = [&](const Wall &wall, const Vector3 &B) {
        const bool counts =
            (model.magnets.reaches(wall.cell) || mirror_of(mesh, wall.cell, wall.face) >= 0) &&
            model.flux_parallel[wall.cell].has_face(wall.face) == is_parallel &&
            !is_on_axis(mesh, wall.cell, wall.face);
        return !counts       ? 0
               : is_parallel ? std::abs(dot(B, wall.normal))
                             : norm(cross(B, wall.normal));
      };
      inspect(mesh::walls(mesh), misfit,
              fmt::format("{} a flux-{} side that cuts a body or is a mirror",
                          is_parallel ? "crosses" : "runs along",
                          is_parallel ? "parallel" : "normal"),
              "If that is a plane of symmetry, put the magnet on it, or add its image as a further "
              "magnet. Otherwise mesh what lies beyond, and air around it");
    }
  }

  void inspect_periodic_sides() const
  {
    for (const mesh::PeriodicPair &pair : mesh.periodicity.pairs)
      inspect(
          faces_on(mesh, pair.surfaces[0]),
          [&](const Wall &wall, const Vector3 &B) {
            return norm(field(pair.motion(wall.centre)) - pair.sign * pair.motion.turn(B));
          },
          fmt::format("does not repeat from {} to {}", input::cite(pair.names[0]),
                      input::cite(pair.names[1])),
          "Magnets are not repeated by themselves. List those of the other periods too");
  }

private:
  Vector3 field(const Point &point) const { return model.magnets.field(point, time).B; }

  /// Whether the point lies on the surface of a magnet, where the field jumps.
  bool is_on_magnet(const Point &point) const
  {
    return std::ranges::any_of(model.magnets.poses(time), [&](const motion::Pose &pose) {
      return std::abs(pose.distance(point).value) < 1e-3 * pose.least_side();
    });
  }

  void inspect(const mesh::EntitySets &faces,
               const std::function<double(const Wall &, const Vector3 &B)> &misfit,
               const std::string &fault, const char *cure) const
  {
    double worst = 0;
    for (const Wall &wall : measure_faces(mesh, faces))
      if (!is_on_magnet(wall.centre)) {
        const Vector3 B = field(wall.centre);
        worst = std::fmax(worst, misfit(wall, B) / std::max(greatest, norm(B)));
      }
    if (worst = parallel::max(mesh.comm, worst); worst > tolerated_misfit)
      refuse(model.device.magnets.front().location,
             fmt::format("{} a field that {}, by {:.0f}%{}.\n{}.",
                         model.device.magnets.size() > 1 ? "and the other magnets have" : "has",
                         fault, 100 * worst, time > 0 ? fmt::format(" at t = {:.4g} s", time) : "",
                         cure));
  }

  const Model &model;
  const mesh::Mesh &mesh;
  double time, greatest = 0;
};

/// A magnet on a straight path has no feature in its formulas, but gives each body that it passes a
/// pulse. This drive has such a pulse at points that are spread through the bodies.
solvers::Drive nearness_of(const motion::Magnet &magnet, const mesh::Mesh &mesh,
                           std::span<const motion::Answer> answers)
{
  const double reach = motion::Pose(magnet, 0, mesh.kinds.section == mesh::Section::planar).reach();
  const input::VectorExpression &at = magnet.position;
  const std::string text =
      fmt::format("1 / (1 + ((x - ({}))^2 + (y - ({}))^2 + (z - ({}))^2) / {})", at[0].text(),
                  at[1].text(), at[2].text(), reach * reach);
  std::set<Point> points;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (answers[mesh.materials[cell]] != motion::Answer::none) {
      Point point = mesh.centre(cell);
      for (double &coordinate : point)
        coordinate = reach * std::round(coordinate / reach);
      points.insert(point);
    }
  return {.formula = input::Expression(text, {input::Variable::t}, at.location()),
          .points = {points.begin(), points.end()},
          .is_imposed = true,
          .is_permanent = true};
}

} // namespace

std::vector<motion::Answer> answers_to_magnets(const Device &device)
{
  using enum motion::Answer;
  std::vector<motion::Answer> answers(device.n_materials());
  for (int m = 0; m < device.n_materials(); ++m) {
    const materials::Material &material = device.materials[m];
    const bool screens =
        device.has_eddy_currents[m] && (device.regime != Regime::steady || device.turns(m));
    // A film holds only a part of the magnets' field, as if it were magnetic.
    answers[m] = material.is_magnetic() || (screens && material.is_sheet()) ? magnetism
                 : screens                                                  ? currents
                 : material.conducts() || device.has_given_current(m)       ? linkage
                                                                            : none;
  }
  return answers;
}

std::vector<solvers::Drive> drives_of_magnets(const Device &device, const mesh::Mesh &mesh)
{
  using input::Variable;
  std::vector<solvers::Drive> all;
  const auto add = [&](const input::Expression &formula) {
    all.push_back({.formula = formula, .is_imposed = true, .is_permanent = true});
  };
  for (const motion::Magnet &magnet : device.magnets) {
    for (int axis = 0; axis < 3; ++axis) {
      add(magnet.remanence[axis]);
      add(magnet.position[axis]);
      // The field follows the sine and the cosine of an angle, which itself may grow for ever.
      if (const input::Expression &angle = magnet.rotation[axis]; angle.depends_on(Variable::t))
        for (const char *function : {"sin", "cos"})
          add(input::Expression(fmt::format("{}({})", function, angle.text()), {Variable::t},
                                angle.location()));
    }
    if (magnet.position.depends_on(Variable::t))
      all.push_back(nearness_of(magnet, mesh, answers_to_magnets(device)));
  }
  return all;
}

double linkage_of_magnets(const motion::MagnetField &magnets,
                          const coils::CurrentDensity &per_ampere, double time)
{
  if (magnets.empty())
    return 0;
  const auto &[factor, flow] = per_ampere.terms.front();
  const coils::Flow potential{
      flow->cells, [&](const fem::CellValues &values, std::span<Vector3> A) {
        std::ranges::transform(magnets.samples(values, time), A.begin(), &motion::MagnetSample::A);
      }};
  return factor * inner_product(*per_ampere.lagrange, *flow, potential);
}

void require_symmetric_magnets(const Model &model)
{
  if (model.magnets.empty())
    return;
  for (const double time :
       motion::spread_times(model.device.magnets, model.context.settings.time.end, 16)) {
    const MagnetInspection inspection(model, time);
    inspection.inspect_walls();
    inspection.inspect_periodic_sides();
  }
}

} // namespace curlew::physics::device
