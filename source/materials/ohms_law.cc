#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/materials/ohms_law.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace curlew::materials {

// E has whatever part along the barred direction n keeps the current out of it, which leaves
// sigma - (sigma n) (sigma n)^T / (n . sigma n).
fem::SymmetricTensor Conductivity::tensor() const
{
  const auto [x, y, z] = along_axes;
  const Vector3 leak{x * barred[0], y * barred[1], z * barred[2]};
  const double weight = dot(leak, barred);
  const fem::SymmetricTensor whole =
      fem::SymmetricTensor{x, y, z} + fem::uniaxial(normal, along_normal - x, 0);
  return weight == 0 ? whole : whole + fem::uniaxial(leak, -dot(leak, leak) / weight, 0);
}

Vector3 Conductivity::current_density(const Vector3 &E) const
{
  return is_isotropic() ? along_axes[0] * E : product(tensor(), E);
}

Vector3 Conductivity::electric_field(const Vector3 &J) const
{
  Vector3 E{};
  for (int axis = 0; axis < 3; ++axis)
    E[axis] = along_axes[axis] > 0 ? J[axis] / along_axes[axis] : 0;
  if (along_normal > 0)
    E += (1 / along_normal - 1 / along_axes[0]) * dot(J, normal) * normal;
  return E;
}

double Conductivity::loss_density(const Vector3 &J) const
{
  return dot(J, electric_field(J));
}

fem::SymmetricTensor Conductivity::resistivity(double contrast) const
{
  const double highest = contrast / greatest();
  const auto along = [&](int axis) { return 1 / std::max(along_axes[axis], 1 / highest); };
  if (normal != Vector3{})
    return fem::uniaxial(normal, 1 / along_normal, 1 / along_axes[0]);
  return fem::SymmetricTensor{along(0), along(1), along(2)} + fem::uniaxial(barred, highest, 0);
}

// The conductivity across the contact is at most `most_across` times that of the bodies, and the
// one along it at most `most_along` times the one across. A resistance that the first bound raises
// is still negligible beside that of a cell.
Conductivity ContactLaw::at(const Site &site, double body_conductivity) const
{
  constexpr double most_along = 1e5, most_across = 1e3;
  const double R = fem::evaluate_at(resistance, input::Sign::non_negative, site);
  const double across = thickness / std::max(R, thickness / (most_across * body_conductivity));
  const double along = std::min(body_conductivity, most_along * across);
  return {{along, along, along}, {}, site.normal, across};
}

Conductivity OhmsLaw::at(const Site &site) const
{
  if (resistivity) {
    const auto [x, y, z] = resistivity->at(site, input::Sign::positive);
    return {{1 / x, 1 / y, 1 / z}};
  }
  if (!conducts())
    return {};
  const Conductivity sigma{formulas().at(site, input::Sign::non_negative)};
  if (!(sigma.greatest() >= std::numeric_limits<double>::min()))
    refuse(formulas().location(),
           fmt::format("is zero at ({:.6g}), but a conductor must conduct throughout.\nMake the "
                       "part that insulates a material of its own, without a conductivity.",
                       fmt::join(site.point, ", ")));
  return sigma;
}

std::vector<input::Key> keys_of(OhmsLaw &law)
{
  return {{"Resistivity",
           axis_formulas(law.resistivity, input::Sign::non_negative, input::material_variables),
           "rho in ohm m. In a superconductor it is the normal state, in parallel with the power "
           "law."},
          {"Conductivity",
           axis_formulas(law.conductivity, input::Sign::non_negative, input::material_variables),
           "1 / rho in S/m, in place of Resistivity."}};
}

void check(const OhmsLaw &law)
{
  if (law.resistivity && law.conductivity)
    refuse(law.conductivity->location(),
           fmt::format("and {} are both given. Keep one; each is the inverse of the other.",
                       law.resistivity->location().key));
}

} // namespace curlew::materials
