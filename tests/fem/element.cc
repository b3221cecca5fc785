#include "cubes.h"

#include <curlew/fem/cell_matrix.h>
#include <curlew/parallel/errors.h>

#include <gmock/gmock.h>

namespace curlew::fem {
namespace {

using mesh::CellType;

class EdgeElement : public testing::EachElement {
protected:
  /// Prisms and pyramids also with their triangles seen in other ways.
  static std::vector<Element> elements()
  {
    const Basis basis = Basis::nedelec(order());
    if (filling() == mesh::Filling::tetrahedra)
      return {Element::of(basis, {CellType::tetrahedron})};
    if (filling() == mesh::Filling::hexahedra)
      return {Element::of(basis, {CellType::hexahedron}),
              Element::of(Basis::nedelec(order(), Library::deal_ii), {CellType::hexahedron})};
    return {Element::of(basis, {CellType::prism}),
            Element::of(basis, {CellType::prism, {3, 0, 0, 0, 4}}),
            Element::of(basis, {CellType::pyramid}),
            Element::of(basis, {CellType::pyramid, {0, 1, 2, 4, 5}})};
  }
};

INSTANTIATE_TEST_SUITE_P(All, EdgeElement, testing::all_elements(), testing::element_name);

TEST_P(EdgeElement, HasCurlsThatAreThoseOfItsValues)
{
  constexpr double step = 1e-5;
  const Vector3 centre{0.21, 0.17, 0.33};
  const Matrix3 units{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  std::vector<Vector3> points{centre};
  for (const Vector3 &unit : units)
    points.insert(points.end(), {centre + step * unit, centre - step * unit});

  for (const Element &element : elements()) {
    const Tabulation table = element.tabulate(points);
    for (int i = 0; i < element.size(); ++i) {
      Vector3 curl{};
      for (int axis = 0; axis < 3; ++axis) {
        const Vector3 rise = table.value(i, 1 + 2 * axis) - table.value(i, 2 + 2 * axis);
        curl = curl + 0.5 / step * cross(units[axis], rise);
      }
      EXPECT_LT(norm(curl - table.curl(i, 0)), 1e-5) << "function " << i;
    }
  }
}

// What bddc::Edge demands. If a trace is the derivative of a potential that vanishes at both ends,
// its first moment is minus the potential's mean.
TEST_P(EdgeElement, HasHierarchicalEdgeFunctions)
{
  const Quadrature rule = edge_quadrature(2 * order());
  for (const Element &element : elements()) {
    const auto edges = mesh::reference_cell(element.cell_type()).edges;
    const int along_x = std::ranges::find(edges, std::array{0, 1}) - edges.begin();
    const Tabulation table = element.tabulate(rule.points);
    for (int i = 0; i < element.size(); ++i) {
      double circulation = 0, moment = 0;
      for (int q = 0; q < rule.size(); ++q) {
        circulation += rule.weights[q] * table.value(i, q)[0];
        moment += rule.weights[q] * table.value(i, q)[0] * (rule.points[q][0] - 0.5);
      }
      const int k = i - element.first_on_edge(along_x);
      EXPECT_NEAR(circulation, k == 0 ? 1 : 0, 1e-11) << "function " << i;
      EXPECT_NEAR(moment, k == 1 && order() > 1 ? 1 : 0, 1e-11) << "function " << i;
    }
  }
}

/// One entry of a cell's matrix, straight from its definition.
double entry(const CellValues &values, const CellCoefficients &coefficients, int i, int j)
{
  double sum = 0;
  for (int q = 0; q < values.n_points(); ++q) {
    const SymmetricTensor &a = coefficients.alpha_tensor[q % coefficients.alpha_tensor.size()];
    const Matrix3 alpha{{{a.xx, a.xy, a.xz}, {a.xy, a.yy, a.yz}, {a.xz, a.yz, a.zz}}};
    const double beta = coefficients.beta[q % coefficients.beta.size()];
    sum += values.JxW(q) * (dot(values.curl(i, q), product(alpha, values.curl(j, q))) +
                            beta * dot(values.value(i, q), values.value(j, q)));
  }
  return sum;
}

TEST_P(EdgeElement, HasMatricesThatMatchTheirDefinition)
{
  const testing::Options settings = settings_for_element();
  for (const double skew : {0.0, 0.15}) {
    const mesh::Mesh mesh = cube(settings, 2, skew);
    const Space space = make_space(mesh, settings, mesh.outer_faces);
    if (mesh.n_cells() == 0)
      continue;
    CellValues values(space);
    CellMatrix cell_matrix(values);
    values.reinit(0);

    const CellCoefficients constant{{}, {{3, 2, 1, 0.5, -0.25, 0.75}}, {0.3}};
    CellCoefficients varying;
    for (const Vector3 &x : values.points()) { // alpha = x x^T is singular
      varying.alpha_tensor.push_back(
          {x[0] * x[0], x[1] * x[1], x[2] * x[2], x[0] * x[1], x[0] * x[2], x[1] * x[2]});
      varying.beta.push_back(1 + x[0]);
    }
    for (const CellCoefficients &coefficients : {constant, varying}) {
      const linalg::MatrixView matrix = cell_matrix.whole(coefficients);
      for (int i = 0; i < matrix.rows; ++i)
        for (int j = i; j >= 0; j -= order() * order())
          ASSERT_NEAR(matrix(i, j), entry(values, coefficients, i, j),
                      1e-11 * std::sqrt(matrix(i, i) * matrix(j, j)));
    }
  }
}

TEST(Element, NamesAnUnsupportedOrder)
{
  EXPECT_THAT([] { Element::of(Basis::nedelec(5), {CellType::hexahedron}); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("Order 5")));
}

TEST(SymmetricTensor, HasTheEigenvaluesOfARankOneUpdate)
{
  // I + 11 d d^T, for d = (1, 2, 2)
  const auto [least, most] = extreme_eigenvalues({12, 45, 45, 22, 22, 44});
  EXPECT_NEAR(least, 1, 1e-5);
  EXPECT_NEAR(most, 100, 1e-10);
}

} // namespace
} // namespace curlew::fem
