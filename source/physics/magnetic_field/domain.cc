#include "domain.h"

#include <curlew/fem/boundary_values.h>
#include <curlew/fem/data.h>
#include <curlew/fem/interpolation.h>
#include <curlew/fem/system.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::magnetic_field {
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

Domain::Domain(device::Device as_read, const mesh::Mesh &its_mesh, const driver::Context &run)
    : Model(std::move(as_read), its_mesh, run), laws(*this),
      has_flux_parallel_faces(
          parallel::any(mesh.comm, !std::ranges::all_of(flux_parallel, &mesh::EntitySet::empty))),
      space(fem::make_space(mesh, context.settings.space,
                            device::flux_normal_faces(mesh, flux_parallel)))
{
}

std::vector<bool> Domain::insulating_cells() const
{
  return cells_where([&](int m) { return !laws.has_eddy_currents(m); });
}

bool Domain::is_winding(int material) const
{
  return device.regime == device::Regime::steady ? device.has_given_current(material)
                                                 : device.is_winding(material);
}

bool Domain::is_wound(const coils::Coil &coil) const
{
  return coil.type == coils::Type::stranded || coil.has_gap ||
         device.regime == device::Regime::steady;
}

std::vector<solvers::Drive> Domain::outer_drives() const
{
  const input::VectorExpression &imposed = device.imposed_field(),
                                &source = device.field_data.source;
  std::vector<Point> field_points, source_points;
  if (has_sources_in_open_space()) {
    for (const int cell : space.cells())
      if (!mesh.is_exterior(cell))
        field_points.push_back(mesh.centre(cell));
  } else if (imposed.varies_in_space())
    field_points = dirichlet_points(space);
  if (source.varies_in_space()) {
    fem::CellValues values(space);
    for_each_cell(values, [&](int) {
      source_points.insert(source_points.end(), values.points().begin(), values.points().end());
    });
  }

  std::vector<solvers::Drive> all;
  for (int axis = 0; axis < 3; ++axis) {
    all.push_back({.formula = imposed[axis], .points = field_points, .is_imposed = true});
    all.push_back({.formula = source[axis], .points = source_points});
  }
  return all;
}

bool Domain::has_sources_in_open_space() const
{
  return mesh.additions.has_exterior && device.imposed_field().varies_in_space();
}

fem::Field Domain::interpolate_applied(const fem::VectorFunction &B) const
{
  fem::Field H;
  parallel::collectively(comm(), [&] {
    H = fem::interpolate(
        space, fem::VectorFunction([&](const Point &point) { return 1 / mu0 * B(point); }));
  });
  return H;
}

bddc::SubdomainVectors load_of(const fem::Space &space, const fem::VectorFunction &f)
{
  std::vector<Vector3> samples;
  return fem::assemble_load(space, [&](const fem::CellValues &values, std::span<double> integrals) {
    samples.resize(values.n_points());
    std::ranges::transform(values.points(), samples.begin(), std::cref(f));
    values.integrate_values(samples, integrals);
  });
}

} // namespace curlew::physics::magnetic_field
