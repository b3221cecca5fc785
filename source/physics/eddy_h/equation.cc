#include "equation.h"
#include "steady_state.h"

#include <curlew/fem/data.h>
#include <curlew/linalg/vectors.h>

namespace curlew::physics::eddy_h {
namespace {

std::vector<Point> dirichlet_points(const fem::Space &space)
{
  std::vector<Point> points;
  fem::Field unused = space.zero_field();
  fem::BoundaryInterpolation(space).interpolate(
      [&](const Vector3 &point) {
        points.push_back(point);
        return Vector3{};
      },
      unused);
  return points;
}

} // namespace

Equation::Equation(const fem::Space &the_space, const Media &the_media,
                   const Settings &the_settings, const driver::Settings &shared_settings)
    : space(the_space), media(the_media), settings(the_settings), shared(shared_settings),
      boundary(space, settings), lifting(space, media, shared.solver, shared.time),
      of_step(space, media, settings.source, solvers::needs_mass(shared.solver)), values(space)
{
}

std::vector<solvers::Drive> drives_of(const fem::Space &space, const Settings &settings)
{
  fem::CellValues values(space);
  const input::VectorExpression &imposed = settings.imposed();
  std::vector<Point> on_boundary, inside;
  if (imposed.varies_in_space())
    on_boundary = dirichlet_points(space);
  if (settings.source.varies_in_space())
    for_each_cell(values, [&](int) {
      inside.insert(inside.end(), values.points().begin(), values.points().end());
    });

  std::vector<solvers::Drive> all;
  for (int axis = 0; axis < 3; ++axis) {
    all.push_back({.formula = imposed[axis], .points = on_boundary, .is_imposed = true});
    all.push_back({.formula = settings.source[axis], .points = inside});
  }
  return all;
}

fem::Field Equation::steady_state()
{
  return find_steady_state(space, media, settings, shared.solver);
}

fem::Field Equation::begin_step(const solvers::EulerStep &step)
{
  of_step.set_step(step);
  fem::Field H = lifting.of(boundary.at(step.end_time));
  const fem::Field &last = *step.levels.front().solution;
  linalg::add(H.free, -1, lifting.of(last.fixed).free);
  linalg::add(H.free, 1, last.free);
  return H;
}

void Equation::solve_step(solvers::Newton &newton, fem::Field &H,
                          const std::function<void()> &pause)
{
  of_step.solve(newton, H, pause);
}

fem::Field Equation::induced(const fem::Field &H)
{
  fem::Field rest{H.free, linalg::zeros_like(H.fixed)};
  linalg::add(rest.free, -1, lifting.of(H.fixed).free);
  return rest;
}

} // namespace curlew::physics::eddy_h
