#include <curlew/fem/basis_signature.h>

#include <array>
#include <cassert>
#include <cmath>

namespace curlew::fem {

// The values at points in general position, summed with weights that have no pattern.
double basis_signature(const Basis &basis, const mesh::CellKinds &kinds)
{
  const std::array<Vector3, 2> points{{{0.17, 0.29, 0.37}, {0.53, 0.13, 0.23}}};
  double sum = 0, k = 0;
  for (const mesh::CellType type : kinds.types())
    for (const Tabulation table = Element::of(basis, {type}).tabulate(points);
         const double value : table.values) {
      ++k;
      sum += std::sin(k * k) * value;
    }
  return sum;
}

bool has_signature(const Basis &basis, const mesh::CellKinds &kinds, double signature)
{
  return std::abs(basis_signature(basis, kinds) - signature) < 1e-8;
}

double original_signature(const Basis &basis, const mesh::CellKinds &kinds)
{
  using ByOrder = std::array<double, 4>;
  constexpr ByOrder tetrahedron = {-0.35926400941, -1.61595240874, 0.09050481287, 3.10085575847};
  constexpr ByOrder basix_hexahedron = {-0.01889485205, -3.11578266726, 7.89938920641,
                                        1.46744564729};
  constexpr ByOrder deal_ii_hexahedron = {-0.01889485205, 0.15113635143, 0.42416857112,
                                          4.70416603445};
  assert(basis.order <= std::ssize(tetrahedron));
  if (kinds.has[mesh::CellType::tetrahedron])
    return tetrahedron[basis.order - 1];
  return (basis.library == Library::basix ? basix_hexahedron : deal_ii_hexahedron)[basis.order - 1];
}

} // namespace curlew::fem
