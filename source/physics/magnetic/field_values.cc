#include "field_values.h"

namespace curlew::physics::magnetic {

void Model::applied_part(const fem::CellValues &values, std::vector<Vector3> &B) const
{
  B.resize(values.n_points());
  if (applied_potential && !applied_potential->in(values.cell()).empty())
    values.curls(applied_potential->in(values.cell()), B);
  else
    for (int q = 0; q < values.n_points(); ++q)
      B[q] = applied_at(values.point(q));
}

void FieldValues::evaluate(const fem::CellValues &values, const fem::Field &A)
{
  material = model.space.mesh().materials[values.cell()];

  B.resize(values.n_points());
  laws.resize(values.n_points());

  model.space.gather(A, values.cell(), coefficients);
  values.curls(coefficients, curl);
  model.applied_part(values, applied_part);
  if (model.is_field_strength)
    values.values(coefficients, B);
  for (int q = 0; q < values.n_points(); ++q) {
    laws[q] = model.media.law(material, values.point(q));
    B[q] = model.is_field_strength ? laws[q].flux_density(B[q]) : curl[q] + applied_part[q];
  }
}

} // namespace curlew::physics::magnetic
