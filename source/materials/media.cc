#include <curlew/fem/data.h>
#include <curlew/input/file.h>
#include <curlew/input/text.h>
#include <curlew/materials/media.h>
#include <curlew/materials/remanence.h>
#include <curlew/materials/sheet_currents.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace curlew::materials {
namespace {

/// The factor of the reluctivity that makes the permeability mu (1 - i tan delta).
std::complex<double> factor_of_loss(const Material &material)
{
  return 1.0 / std::complex(1.0, -material.loss_tangent);
}

} // namespace

Media::Media(MPI_Comm comm, std::vector<Material> materials)
    : all(std::move(materials)), tables(all.size()), uniform_laws(all.size()),
      uniform_conductivities(all.size())
{
  for (int m = 0; m < size(); ++m) {
    const Material &given = all[m];
    if (given.saturates()) {
      input::Location location = given.bh_location;
      const BHReading &reading =
          tables[m].emplace(read_bh_curve(input::read_table(comm, given.bh_file, location)));
      location.key += " = " + given.bh_file;
      check_remanence(given.remanence, reading.curve, location);
    }
    if (given.has_uniform_magnetic_law())
      uniform_laws[m] = evaluate_law(m, {});
    // A resistivity of zero has no inverse, and is refused only if that is asked for.
    if (const auto &rho = given.ohms_law.resistivity;
        has_uniform_conductivity(m) && !(rho && rho->is_zero()))
      uniform_conductivities[m] = conductivity(m, {});
  }
}

bool Media::any_saturates() const
{
  return std::ranges::any_of(all, &Material::saturates);
}

Vector3 Media::normal(int material, const Point &point) const
{
  const std::optional<input::VectorExpression> &formulas = all[material].normal;
  if (!formulas)
    return {};
  const Vector3 direction = (*formulas)(point);
  const double length = norm(direction);
  if (!(length > 0 && std::isfinite(length)))
    refuse(formulas->location(),
           fmt::format("is ({:g}) at ({:.6g}), but must give a direction throughout the material.",
                       fmt::join(direction, ", "), fmt::join(point, ", ")));
  return 1 / length * direction;
}

MagneticLaw Media::evaluate_law(int material, const Point &point) const
{
  const Material &given = all[material];
  const std::optional<BHReading> &reading = tables[material];
  const BHCurve *curve = reading ? &reading->curve : nullptr;
  const auto [x, y, z] = mu0 * given.relative_permeability.at(point, input::Sign::positive);
  const LinearLaw linear{{1 / x, 1 / y, 1 / z}};

  MagneticLaw law{linear};
  if (given.is_magnet())
    law.remanence = remanence_at(given.remanence, curve, point);
  if (given.normal)
    law.kind = LaminatedLaw{linear, curve, normal(material, point), given.stacking_factor};
  else if (curve != nullptr && curve->remanence() > 0)
    law.kind = DemagnetisingLaw{curve, 1 / curve->remanence() * law.remanence};
  else if (curve != nullptr)
    law.kind = SaturatingLaw{curve};
  return law;
}

MagneticLaw Media::magnetic_law(int material, const Point &point) const
{
  const std::optional<MagneticLaw> &uniform = uniform_laws[material];
  return uniform ? *uniform : evaluate_law(material, point);
}

std::complex<double> Media::drag(int material, const Point &point, double omega,
                                 const LaminatedLaw &law) const
{
  return sheet_drag(factor_of_loss(all[material]) * law.tangential_reluctivity({}),
                    sluggishness(material, point), omega);
}

ComplexReluctivity Media::reluctivity(int material, const Point &point, double omega) const
{
  const MagneticLaw law = magnetic_law(material, point);
  const std::complex<double> factor = factor_of_loss(all[material]);
  if (const auto *laminated = std::get_if<LaminatedLaw>(&law.kind))
    return laminated->for_phasors(factor, drag(material, point, omega, *laminated));
  const fem::SymmetricTensor nu = law.derivative({});
  return {scaled(factor.real(), nu), scaled(factor.imag(), nu)};
}

bool Media::is_lossy(int material) const
{
  return all[material].loss_tangent != 0 || all[material].has_sheet_currents();
}

std::array<Vector3, 2> Media::phasor_in_material(int material, const Point &point, double omega,
                                                 const std::array<Vector3, 2> &B) const
{
  const MagneticLaw law = magnetic_law(material, point);
  const auto *laminated = std::get_if<LaminatedLaw>(&law.kind);
  return laminated == nullptr
             ? B
             : laminated->phasor_in_metal(factor_of_loss(all[material]),
                                          drag(material, point, omega, *laminated), B);
}

Conductivity Media::conductivity(int material, const Point &point) const
{
  if (const std::optional<Conductivity> &uniform = uniform_conductivities[material])
    return *uniform;
  const Material &given = all[material];
  return {given.stacking_factor * given.ohms_law.at(point).along_axes, normal(material, point)};
}

bool Media::has_uniform_conductivity(int material) const
{
  const Material &given = all[material];
  return given.ohms_law.is_constant() && (!given.normal || given.normal->is_constant());
}

double Media::sluggishness(int material, const Point &point) const
{
  const Material &given = all[material];
  const double thickness = given.lamination_thickness.value_or(0);
  return thickness == 0 ? 0 : given.ohms_law.at(point).greatest() * thickness * thickness;
}

} // namespace curlew::materials
