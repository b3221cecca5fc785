#include "applied_field.h"
#include "physics/coils/winding.h"
#include "physics/common/derivatives.h"
#include "physics/common/periodic_data.h"
#include "section.h"
#include "singularities.h"

#include <curlew/fem/cell_values.h>
#include <curlew/fem/data.h>
#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace curlew::physics::device {
namespace {

/// The greatest divergence or curl, as a share of the field's derivatives. It allows for an
/// expansion that is cut short, and for numbers with few digits.
constexpr double largest_defect = 0.01;

/// The integrals of |div B|, of |curl B|, and of the sum of the magnitudes of B's derivatives.
std::array<double, 3> integrate_derivatives(const fem::Space &space, const fem::VectorFunction &B)
{
  std::array<double, 3> integrals{};
  fem::CellValues values(space, 1);
  for_each_cell(values, [&](int cell) {
    if (space.mesh().is_exterior(cell))
      return;
    const double step = 1e-3 * values.geometry().edge_lengths()[0];
    const auto [divergence, curl, variation] = differentiate(B, values.point(0), step);
    integrals += values.JxW(0) * Vector3{divergence, curl, variation};
  });
  parallel::reduce<double>(space.comm(), integrals, MPI_SUM);
  return integrals;
}

} // namespace

fem::VectorFunction applied_field(const fem::Space &space,
                                  const std::optional<input::VectorExpression> &formulas,
                                  double time)
{
  if (!formulas || formulas->is_zero())
    return {};
  require_periodic_field(space.mesh(), *formulas, time);
  fem::VectorFunction B = fem::vector_function(*formulas, time);
  if (!formulas->varies_in_space())
    return [uniform = B({})](const Point &) { return uniform; };

  const fem::VectorFunction in_space = continued_off_section(space.mesh().kinds.section, B);
  const auto [divergence, curl, variation] = integrate_derivatives(space, in_space);
  if (divergence > largest_defect * variation)
    refuse(formulas->location(),
           fmt::format(
               "has a divergence, of {:.0f}% of its derivatives, and no flux density can."
               "\nComplete the formulas: a gradient of Bz along z, say, needs -x/2; -y/2; z.{}",
               100 * divergence / variation,
               space.mesh().kinds.section == mesh::Section::axisymmetric
                   ? " About the axis of a section, that is -x/2; y; 0."
                   : ""));
  if (curl > largest_defect * variation)
    refuse(formulas->location(),
           fmt::format("has a curl, of {:.0f}% of its derivatives, which only currents inside the "
                       "mesh can give it.\nComplete the formulas, or give those currents as a "
                       "material's Current density.",
                       100 * curl / variation));
  if (const std::optional<Point> source = find_concentrated_source(space.mesh(), in_space))
    refuse(formulas->location(),
           fmt::format("has a source inside the mesh: it jumps or peaks near ({:.4g}).\nAn applied "
                       "field must come from outside. Mesh the source as a coil or a magnet, or "
                       "end the mesh before it.",
                       fmt::join(*source, ", ")));
  return B;
}

std::shared_ptr<const Interpolant>
interpolate_potential(const fem::Space &space, const fem::VectorFunction &B, bool is_uniform)
{
  std::vector<int> cells;
  fem::Geometry geometry(space, std::vector<Vector3>{{0.25, 0.25, 0.25}});
  for (const int cell : space.cells()) {
    geometry.reinit(cell);
    if (!space.mesh().is_exterior(cell) && (!is_uniform || !geometry.is_affine()))
      cells.push_back(cell);
  }
  return std::make_shared<const Interpolant>(space, std::move(cells), [&](int cell) {
    return [&B, section = space.mesh().kinds.section, centre = space.mesh().centre(cell)](
               const Point &point) { return coils::vector_potential(section, B, centre, point); };
  });
}

} // namespace curlew::physics::device
