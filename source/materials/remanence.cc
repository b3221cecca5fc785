#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/materials/remanence.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace curlew::materials {
namespace {

/// Two values are taken as the same if they differ by no more than a data sheet's rounding.
bool agrees(double value, double reference)
{
  return std::abs(value - reference) <= 0.02 * reference;
}

bool is_straight(const BHCurve &curve)
{
  const BHCurve::Point last = curve.points().back();
  return std::ranges::all_of(curve.points().subspan(1), [&](const BHCurve::Point &point) {
    return agrees(point.B / point.H, last.B / last.H);
  });
}

} // namespace

void check_remanence(const input::VectorExpression &given, const BHCurve &curve,
                     const input::Location &curve_location)
{
  if (curve.remanence() > 0 && given.is_zero())
    refuse(curve_location, "is the demagnetisation curve of a magnet, which needs a direction. "
                           "Give that as the material's Remanence, such as 0; 0; 1.");
  // Some programs shift a magnet's curve by its coercivity, and others measure it from its
  // remanence. Only a straight line is the same in both forms.
  if (curve.remanence() == 0 && !given.is_zero() && !is_straight(curve))
    refuse(curve_location,
           "lies in the first quadrant, but the material has a Remanence, and the table does not "
           "tell how it was moved there. Give the magnet's demagnetisation curve in the second "
           "quadrant, from the negative coercivity up to H = 0.");
  if (given.is_constant())
    remanence_at(given, &curve, {});
}

Vector3 remanence_at(const input::VectorExpression &given, const BHCurve *curve, const Site &site)
{
  Vector3 Br{};
  for (int axis = 0; axis < 3; ++axis)
    if (!given[axis].is_zero())
      Br[axis] = fem::evaluate_at(given[axis], input::Sign::any, site);
  if (curve == nullptr || curve->remanence() == 0)
    return Br;
  const double length = norm(Br);
  if (!agrees(length, 1) && !agrees(length, curve->remanence()))
    refuse(given.location(),
           fmt::format("has the length {:.4g}, but the material's BH curve has a remanence of "
                       "{:.4g} T. Give it that length, or the length 1 for a direction alone.",
                       length, curve->remanence()));
  return curve->remanence() / length * Br;
}

} // namespace curlew::materials
