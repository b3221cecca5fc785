#include <curlew/fem/cell_values.h>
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
    : all(std::move(materials)), needs(all.size()), tables(all.size()), curves(all.size()),
      uniform_laws(all.size()), uniform_conductivities(all.size())
{
  for (int m = 0; m < size(); ++m) {
    const Material &given = all[m];
    const std::vector<const input::Expression *> formulas = given.formulas();
    needs[m] = {
        .temperature = std::ranges::any_of(
            formulas, [](const auto *formula) { return formula->depends_on(input::Variable::T); }),
        .normal = std::ranges::any_of(formulas, &input::Expression::depends_on_normal),
        .varies = given.magnetic_law_varies() || given.conduction_varies()};
    if (given.saturates()) {
      input::Location location = given.bh_location;
      const BHReading &reading =
          tables[m].emplace(read_bh_curve(input::read_table(comm, given.bh_file, location)));
      location.key += " = " + given.bh_file;
      check_remanence(given.remanence, reading.curve, location);
      curves[m] = given.sinusoid ? effective_curve(reading.curve, *given.sinusoid) : reading.curve;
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

ScaledCurve Media::curve(int material, const Site &site) const
{
  return {&curves[material].value(),
          fem::evaluate_at(all[material].magnetisation_factor, input::Sign::non_negative,
                           completed(material, site))};
}

Site Media::site(const fem::CellValues &values, int q, std::optional<double> time) const
{
  const mesh::Mesh &mesh = values.space().mesh();
  Site found(values.point(q));
  if (values.quadrature().weights.empty())
    found.point += 1e-6 * (mesh.centre(values.cell()) - found.point);
  found.normal = values.geometry().film_normal(q);
  const int material = mesh.materials[values.cell()];
  if (varies(material) && all[material].state)
    all[material].state->fill(values, q, time, found);
  if (all[material].frozen_reluctivity)
    found.reluctivity = all[material].frozen_reluctivity(values, q);
  return found;
}

Site Media::completed(int material, Site site) const
{
  if (needs[material].temperature && std::isnan(site.T))
    site.T =
        fem::evaluate(all[material].initial_temperature.value(), input::Sign::positive, site.point);
  if (!needs[material].normal)
    return site;
  const Vector3 given = normal(material, site.point);
  if (!all[material].is_sheet() || site.normal == Vector3{})
    site.normal = given != Vector3{} ? given : Vector3{0, 0, 1};
  else if (dot(site.normal, given) < 0)
    site.normal = -1 * site.normal;
  return site;
}

std::uint64_t Media::revision() const
{
  for (int m = 0; m < size(); ++m)
    if (varies(m) && all[m].state)
      return all[m].state->revision();
  return 0;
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

MagneticLaw Media::evaluate_law(int material, const Site &site) const
{
  const Material &given = all[material];
  const bool is_frozen = site.reluctivity > 0;
  const BHCurve *curve = curves[material] && !is_frozen ? &*curves[material] : nullptr;
  const Site here = completed(material, site);
  const double factor =
      fem::evaluate_at(given.magnetisation_factor, input::Sign::non_negative, here);
  LinearLaw linear;
  const Vector3 relative = given.relative_permeability.at(here, input::Sign::positive);
  for (int axis = 0; axis < 3; ++axis)
    linear.reluctivities[axis] = 1 / (mu0 * (factor * relative[axis] + (1 - factor)));
  if (!(std::ranges::min(linear.reluctivities) > 0))
    refuse(given.magnetisation_factor.location(),
           fmt::format("is {:.6g}, which leaves a permeability below zero. Lower it.", factor));
  if (is_frozen)
    linear.reluctivities.fill(site.reluctivity);
  const ScaledCurve scaled(curve, factor);

  MagneticLaw law{linear};
  if (given.is_magnet())
    law.remanence = remanence_at(given.typed_remanence(), curve, here);
  if (given.is_laminated())
    law.kind = LaminatedLaw{linear, scaled, normal(material, site.point), given.stacking_factor};
  else if (given.strand_diameter) // Without a normal, the drag acts in all directions.
    law.kind = LaminatedLaw{linear};
  else if (curve != nullptr && curve->remanence() > 0)
    law.kind = DemagnetisingLaw{scaled, 1 / curve->remanence() * law.remanence};
  else if (curve != nullptr)
    law.kind = SaturatingLaw{scaled};
  law.remanence = factor * law.remanence;
  return law;
}

MagneticLaw Media::magnetic_law(int material, const Site &site) const
{
  const std::optional<MagneticLaw> &uniform = uniform_laws[material];
  return uniform ? *uniform : evaluate_law(material, site);
}

std::complex<double> Media::drag(int material, const Site &site, double omega,
                                 const LaminatedLaw &law) const
{
  if (all[material].strand_diameter)
    return strand_drag(strands(material, site), omega);
  return sheet_drag(factor_of_loss(all[material]) * law.tangential_reluctivity({}),
                    sluggishness(material, site), omega);
}

ComplexReluctivity Media::reluctivity(int material, const Site &site, double omega) const
{
  const MagneticLaw law = magnetic_law(material, site);
  const std::complex<double> factor = factor_of_loss(all[material]);
  if (const auto *laminated = std::get_if<LaminatedLaw>(&law.kind))
    return laminated->for_phasors(factor, drag(material, site, omega, *laminated));
  const fem::SymmetricTensor nu = law.derivative({});
  return {scaled(factor.real(), nu), scaled(factor.imag(), nu)};
}

bool Media::is_lossy(int material) const
{
  return all[material].loss_tangent != 0 || all[material].has_sheet_currents();
}

std::array<Vector3, 2> Media::phasor_in_material(int material, const Site &site, double omega,
                                                 const std::array<Vector3, 2> &B) const
{
  const MagneticLaw law = magnetic_law(material, site);
  const auto *laminated = std::get_if<LaminatedLaw>(&law.kind);
  return laminated == nullptr
             ? B
             : laminated->phasor_in_metal(factor_of_loss(all[material]),
                                          drag(material, site, omega, *laminated), B);
}

Conductivity Media::conductivity(int material, const Site &site) const
{
  if (const std::optional<Conductivity> &uniform = uniform_conductivities[material])
    return *uniform;
  const Material &given = all[material];
  if (given.contact)
    return given.contact->at(completed(material, site), given.ohms_law.at(site).greatest());
  return {given.stacking_factor * given.fill_factor *
              given.ohms_law.at(completed(material, site)).along_axes,
          given.is_laminated() ? normal(material, site.point) : Vector3{}};
}

bool Media::has_uniform_conductivity(int material) const
{
  const Material &given = all[material];
  return given.ohms_law.is_constant() && !given.contact &&
         (!given.is_laminated() || given.normal->is_constant());
}

Conduction Media::superconduction(int material, const Site &site) const
{
  return all[material].superconductivity.at(completed(material, site), all[material].ohms_law);
}

Strands Media::strands(int material, const Site &site) const
{
  const Material &given = all[material];
  const double radius = given.strand_diameter.value_or(0) / 2;
  return {given.fill_factor,
          mu0 * given.ohms_law.at(completed(material, site)).greatest() * radius * radius};
}

double Media::sluggishness(int material, const Site &site) const
{
  const Material &given = all[material];
  const double thickness = given.lamination_thickness.value_or(0);
  return thickness == 0
             ? 0
             : given.ohms_law.at(completed(material, site)).greatest() * thickness * thickness;
}

} // namespace curlew::materials
