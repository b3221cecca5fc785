#include "field_values.h"

namespace curlew::physics::vector_potential {

FieldValues::FieldValues(const fem::Space &the_space, const materials::Media &media,
                         const AppliedField &the_applied)
    : laws(the_space, media), space(the_space), applied(the_applied)
{
}

void FieldValues::evaluate(const fem::CellValues &values, const fem::Field &A)
{
  laws.evaluate(values, A);
  evaluate_flux_density(values, A);
}

Vector3 FieldValues::vacuum_flux_density(const fem::CellValues &values, int q) const
{
  const motion::MagnetField *magnets = applied.magnets;
  Vector3 Ba = applied.at(values.point(q));
  if (magnets != nullptr && magnets->reaches(values.cell()))
    Ba += magnets->samples(values, magnets->time())[q].B;
  return values.geometry().along(q, Ba);
}

void FieldValues::evaluate_flux_density(const fem::CellValues &values, const fem::Field &A)
{
  space.gather(A, values.cell(), coefficients);
  values.curls(coefficients, curl);
  B = curl;
  applied_part.assign(B.size(), Vector3{});
  const bool has_magnets = applied.magnets != nullptr && applied.magnets->reaches(values.cell());
  if (!applied.flux_density && !has_magnets)
    return;
  if (applied.potential && !applied.potential->cell_coefficients(values.cell()).empty())
    values.curls(applied.potential->cell_coefficients(values.cell()), applied_part);
  else if (applied.flux_density)
    std::ranges::transform(values.points(), applied_part.begin(), std::cref(applied.flux_density));
  if (has_magnets)
    applied.magnets->add_flux_density(values, applied_part);
  for (int q = 0; q < values.n_points(); ++q) {
    applied_part[q] = values.geometry().across(q, applied_part[q]);
    B[q] += applied_part[q];
  }
}

RealView::RealView(const fem::Space &space, const materials::Media &the_media,
                   const AppliedField &applied, const fem::Field &potential,
                   const coils::CurrentDensity &the_density)
    : media(the_media), A(potential), density(the_density), field(space, media, applied)
{
  magnets = applied.magnets;
}

void RealView::evaluate_magnetic(const fem::CellValues &values)
{
  field.evaluate(values, A);
  B = field.B;
  H.resize(B.size());
  for (int q = 0; q < values.n_points(); ++q)
    H[q] = field.laws[q].field_strength(B[q]);
}

void RealView::evaluate_electric(const fem::CellValues &values)
{
  const mesh::CellType type = values.space().mesh().cell_types[values.cell()];
  if (!densities || densities->points()[type].points != values.quadrature().points)
    densities.emplace(density, values.quadratures());
  const std::span<const Vector3> currents = densities->at(values.cell());
  J.assign(currents.begin(), currents.end());

  const int material = field.laws.material();
  E.assign(J.size(), Vector3{});
  loss.resize(J.size());
  for (int q = 0; q < values.n_points(); ++q) {
    loss[q] = field.laws.sheet_loss(q);
    if (J[q] != Vector3{})
      E[q] = media.conductivity(material, media.site(values, q)).electric_field(J[q]);
    loss[q] += dot(E[q], J[q]);
  }
}

PhasorView::PhasorView(const fem::Space &space, const materials::Media &the_media,
                       const AppliedField &applied, const linalg::Split<fem::Field> &potential,
                       const coils::CurrentDensity &the_density, int part, double omega)
    : RealView(space, the_media, part == 0 ? applied : no_applied_field, potential[part],
               the_density),
      other_A(potential[1 - part]), other(space, media, part == 0 ? no_applied_field : applied),
      sign(part == 0 ? -1 : 1), angular_frequency(omega)
{
}

void PhasorView::evaluate_magnetic(const fem::CellValues &values)
{
  RealView::evaluate_magnetic(values);
  magnetic_loss.clear();
  if (!media.is_lossy(laws().material()))
    return;
  other.evaluate(values, other_A);
  for (int q = 0; q < values.n_points(); ++q) {
    const auto [real, imaginary] =
        media.reluctivity(laws().material(), media.site(values, q), angular_frequency);
    H[q] = product(real, B[q]) + sign * product(imaginary, other.B[q]);
    magnetic_loss.push_back(angular_frequency * dot(B[q], product(imaginary, B[q])));
  }
}

void PhasorView::evaluate_electric(const fem::CellValues &values)
{
  RealView::evaluate_electric(values);
  for (std::size_t q = 0; q < magnetic_loss.size(); ++q)
    loss[q] += magnetic_loss[q];
}

} // namespace curlew::physics::vector_potential
