#include "libraries.h"

namespace curlew::fem {

using mesh::CellType;

Quadrature cell_quadrature(CellType type, int degree)
{
  if (type == CellType::tetrahedron || type == CellType::hexahedron)
    return basix_quadrature(type, degree);
  const bool is_prism = type == CellType::prism;
  if (!is_prism && degree <= 1)
    return {{{0.375, 0.375, 0.25}}, {1.0 / 3}};

  // A pyramid's sections shrink, and their areas add two to the degree along z.
  const Quadrature section = face_quadrature(is_prism ? 3 : 4, degree);
  const Quadrature heights = edge_quadrature(is_prism ? degree : degree + 2);
  Quadrature rule;
  for (int k = 0; k < heights.size(); ++k)
    for (int q = 0; q < section.size(); ++q) {
      const double z = heights.points[k][0], width = is_prism ? 1 : 1 - z;
      rule.points.push_back(width * section.points[q] + Vector3{0, 0, z});
      rule.weights.push_back(width * width * section.weights[q] * heights.weights[k]);
    }
  return rule;
}

Quadratures cell_quadratures(const mesh::CellKinds &kinds, int degree)
{
  Quadratures rules;
  for (const CellType type : kinds.types())
    rules[type] = kinds.is_section()
                      ? face_quadrature(mesh::reference_cell(type).n_corners(0), degree)
                      : cell_quadrature(type, degree);
  return rules;
}

} // namespace curlew::fem
