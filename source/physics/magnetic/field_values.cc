#include "field_values.h"

namespace curlew::physics::magnetic {

void FieldValues::evaluate(const fem::CellValues &values, const fem::Field &A)
{
  material = model.space.mesh().materials[values.cell()];

  B.resize(values.n_points());
  laws.resize(values.n_points());

  model.space.gather(A, values.cell(), coefficients);
  values.curls(coefficients, curl);
  if (model.is_field_strength)
    values.values(coefficients, B);
  for (int q = 0; q < values.n_points(); ++q) {
    laws[q] = model.media.law(material, values.point(q));
    B[q] = model.is_field_strength ? laws[q].flux_density(B[q])
                                   : curl[q] + model.applied_at(values.point(q));
  }
}

} // namespace curlew::physics::magnetic
