#include "clearance.h"
#include "magnet_field.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::motion {
namespace {

bool any_moves(std::span<const Magnet> magnets)
{
  return std::ranges::any_of(magnets, [](const Magnet &magnet) {
    return std::ranges::any_of(magnet.formulas(), [](const input::VectorExpression *formulas) {
      return formulas->depends_on(input::Variable::t);
    });
  });
}

void require_fit_to_section(const Magnet &magnet, mesh::Section section)
{
  const auto &[Br, position, rotation] = magnet.formulas();
  if (section == mesh::Section::planar &&
      (magnet.shape != Shape::box || !(*Br)[2].is_zero() || !(*position)[2].is_zero() ||
       !(*rotation)[0].is_zero() || !(*rotation)[1].is_zero()))
    refuse(magnet.location,
           "does not fit a planar section, along whose z nothing varies.\nMake it a box, with a "
           "Remanence and a Position in the plane, and a Rotation about z.");
  if (section == mesh::Section::axisymmetric &&
      (magnet.shape != Shape::cylinder ||
       std::ranges::any_of(magnet.formulas(), [](const input::VectorExpression *formulas) {
         return !(*formulas)[0].is_zero() || !(*formulas)[2].is_zero();
       })))
    refuse(magnet.location,
           "does not fit an axisymmetric section.\nMake it a cylinder on the axis, "
           "whose Remanence, Position and Rotation have only a component y.");
}

} // namespace

MagnetField::MagnetField(std::span<const Magnet> magnets, const mesh::Mesh &the_mesh,
                         std::vector<Answer> its_answers, double end_time)
    : all(magnets), mesh(the_mesh), answers(std::move(its_answers)), moves(any_moves(all))
{
  for (int cell = 0; cell < mesh.n_cells() && !empty(); ++cell)
    if (reaches(cell))
      bodies.push_back(cell);
  for (const Magnet &magnet : all) {
    require_fit_to_section(magnet, mesh.kinds.section);
    require_clear_path(magnet, mesh, bodies, 0, moves ? end_time : 0);
  }
}

void MagnetField::set_time(double time)
{
  if (moves && time != now)
    for (const Magnet &magnet : all)
      require_clear_path(magnet, mesh, bodies, time, time);
  now = time;
}

std::vector<MagnetField::RateTerm> MagnetField::rate_in(const solvers::EulerStep &step) const
{
  if (!moves)
    return {};
  std::vector<RateTerm> terms{{step.end_time, 1 / step.size}};
  for (const solvers::EulerStep::Level &level : step.levels)
    terms.push_back({level.time, -level.weight / step.size});
  return terms;
}

MagnetField::Moment &MagnetField::moment(double at) const
{
  constexpr std::size_t most_moments = 4; // the end of a step, its two levels, and one more
  const double time = moves ? at : 0;
  if (const auto known = std::ranges::find(moments, time, &Moment::time); known != moments.end()) {
    moments.splice(moments.begin(), moments, known);
    return moments.front();
  }
  if (moments.size() >= most_moments)
    moments.pop_back();
  return moments.emplace_front(Moment{time, poses_at(all, time, mesh.kinds.section)});
}

MagnetSample MagnetField::field(const Point &point, double at) const
{
  return field_of(poses(at), point);
}

std::span<const MagnetSample> MagnetField::samples(const fem::CellValues &values, double at) const
{
  // Only the points of a quadrature come again.
  const bool is_quadrature = !values.quadrature().weights.empty();
  CellMoment &own = moment(at).cells[is_quadrature ? values.cell() : -1];
  if (!is_quadrature || std::ssize(own.samples) != values.n_points() ||
      own.first_point != values.point(0)) {
    own.first_point = values.point(0);
    own.samples.resize(values.n_points());
    std::ranges::transform(values.points(), own.samples.begin(),
                           [&](const Point &point) { return field(point, at); });
  }
  return own.samples;
}

std::vector<double> MagnetField::interpolate(const fem::Space &space, int cell, double at,
                                             Vector3 MagnetSample::*field_name) const
{
  if (!interpolation)
    interpolation.emplace(space, fem::CellInterpolation::Unknowns::all);
  const std::span<const double> coefficients =
      (*interpolation)(cell, [&](const Point &point) { return field(point, at).*field_name; });
  return {coefficients.begin(), coefficients.end()};
}

std::span<const double> MagnetField::potential(const fem::Space &space, int cell, double at) const
{
  std::vector<double> &coefficients = moment(at).cells[cell].potential;
  if (coefficients.empty())
    coefficients = interpolate(space, cell, at, &MagnetSample::A);
  return coefficients;
}

std::span<const double> MagnetField::field_strength(const fem::Space &space, int cell,
                                                    double at) const
{
  std::vector<double> &coefficients = moment(at).cells[cell].field_strength;
  if (coefficients.empty())
    coefficients = interpolate(space, cell, at, &MagnetSample::H);
  return coefficients;
}

void MagnetField::add_flux_density(const fem::CellValues &values, std::span<Vector3> B) const
{
  if (answer_of(values.cell()) == Answer::linkage) {
    std::ranges::transform(
        B, samples(values, now), B.begin(),
        [](const Vector3 &sum, const MagnetSample &more) { return sum + more.B; });
    return;
  }
  values.curls(potential(values.space(), values.cell(), now), at_points);
  for (std::size_t q = 0; q < B.size(); ++q)
    B[q] += at_points[q];
}

void MagnetField::add_field_strength(const fem::CellValues &values, double at,
                                     std::span<Vector3> H) const
{
  if (answer_of(values.cell()) != Answer::magnetism) {
    std::ranges::transform(
        H, samples(values, at), H.begin(),
        [](const Vector3 &sum, const MagnetSample &more) { return sum + more.H; });
    return;
  }
  values.values(field_strength(values.space(), values.cell(), at), at_points);
  for (std::size_t q = 0; q < H.size(); ++q)
    H[q] += at_points[q];
}

std::vector<double> spread_times(std::span<const Magnet> magnets, double end_time, int count)
{
  std::vector<double> times(any_moves(magnets) ? count : 1);
  for (std::size_t k = 0; k < times.size(); ++k)
    times[k] = end_time * std::fmod(static_cast<double>(k) * std::numbers::phi, 1);
  return times;
}

} // namespace curlew::physics::motion
