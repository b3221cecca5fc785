#include "applied_field.h"
#include "physics/common/periodic_data.h"

#include <curlew/fem/cell_values.h>
#include <curlew/fem/data.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

namespace curlew::physics::magnetic {
namespace {

/// Of the field's derivatives. It allows for an expansion that is cut short, and for few digits.
constexpr double largest_defect = 0.01;

/// The integrals of |div B|, of |curl B|, and of the sum of the magnitudes of B's derivatives.
std::array<double, 3> integrate_derivatives(const fem::Space &space, const fem::VectorFunction &B)
{
  std::array<double, 3> integrals{};
  fem::CellValues values(space, 1);
  for_each_cell(values, [&](int) {
    const double step = 1e-3 * values.geometry().edge_lengths()[0];
    double divergence = 0, variation = 0;
    Vector3 curl{};
    for (int axis = 0; axis < 3; ++axis) {
      Vector3 unit{};
      unit[axis] = 1;
      const Vector3 derivative =
          0.5 / step * (B(values.point(0) + step * unit) - B(values.point(0) - step * unit));
      divergence += derivative[axis];
      curl += cross(unit, derivative);
      variation += norm(derivative);
    }
    const double round_off = 1e-12 / step * norm(B(values.point(0)));
    integrals += values.JxW(0) * Vector3{std::abs(divergence), norm(curl), variation + round_off};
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

  const auto [divergence, curl, variation] = integrate_derivatives(space, B);
  if (divergence > largest_defect * variation)
    refuse(
        formulas->location(),
        fmt::format("has a divergence, of {:.0f}% of its derivatives, and no flux density can."
                    "\nComplete the formulas: a gradient of Bz along z, say, needs -x/2; -y/2; z.",
                    100 * divergence / variation));
  if (curl > largest_defect * variation)
    refuse(formulas->location(),
           fmt::format("has a curl, of {:.0f}% of its derivatives, which only currents inside the "
                       "mesh can give it.\nComplete the formulas, or give those currents as a "
                       "material's Current density.",
                       100 * curl / variation));
  return B;
}

} // namespace curlew::physics::magnetic
