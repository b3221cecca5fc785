// Spaces on locally refined meshes.

#include "cubes.h"
#include "fields.h"
#include "gradient_matrix.h"

#include <curlew/fem/cell_values.h>
#include <curlew/fem/transfer.h>

namespace curlew::fem {
namespace {

using testing::coefficients_of;
using testing::random_field;

class Refined : public testing::EachElement {
protected:
  static mesh::Mesh refine(const mesh::Mesh &mesh, double fraction)
  {
    const std::vector<bool> chosen = testing::random_cells(mesh, fraction);
    return refine_cells(mesh, settings_for_element(),
                        std::vector<int>(chosen.begin(), chosen.end()));
  }
};
INSTANTIATE_TEST_SUITE_P(All, Refined,
                         ::testing::Combine(::testing::Values(mesh::Filling::hexahedra,
                                                              mesh::Filling::tetrahedra),
                                            ::testing::Range(1, 4)),
                         testing::element_name);

/// Sums the integrals over all cells.
template <typename Integrand>
double integral(const Space &space, int degree, Integrand integrand)
{
  CellValues values(space, degree);
  double sum = 0;
  for_each_cell(values, [&](int) { sum += integrand(values); });
  return parallel::sum(space.comm(), sum);
}

/// The integral of curl u . v - u . curl v, which is that of the jumps of their tangential parts.
double green_defect(const Space &space, const Field &u, const Field &v)
{
  std::array<std::vector<Vector3>, 2> fields, curls;
  return integral(space, 2 * space.order() + 1, [&](const CellValues &values) {
    for (int k = 0; const Field *field : {&u, &v}) {
      values.values(coefficients_of(space, *field, values.cell()), fields[k]);
      values.curls(coefficients_of(space, *field, values.cell()), curls[k++]);
    }
    double sum = 0;
    for (int q = 0; q < values.n_points(); ++q)
      sum += values.JxW(q) * (dot(curls[0][q], fields[1][q]) - dot(fields[0][q], curls[1][q]));
    return sum;
  });
}

TEST_P(Refined, RandomFieldsHaveNoJumps)
{
  const mesh::Mesh mesh = refine(refine(curved_cube(2), 0.4), 0.1);
  EXPECT_EQ(parallel::any(mesh.comm, !mesh.hanging_cells.empty()),
            filling() == mesh::Filling::hexahedra);
  const Space space(mesh, Basis::nedelec(order()), whole_boundary(mesh));
  const Field u = random_field(space);
  Field v = u;
  for (std::vector<double> &entries : v.free)
    std::ranges::transform(entries, entries.begin(), [](double x) { return std::sin(100 * x); });
  EXPECT_NEAR(green_defect(space, u, v), 0, 1e-11 * std::pow(10, order()));

  const Space free(mesh, Basis::nedelec(order()), {});
  EXPECT_GT(std::abs(green_defect(free, random_field(free),
                                  interpolate(free, VectorFunction(testing::bend)))),
            1e-3);
}

TEST_P(Refined, TheDiscreteGradientIsExact)
{
  const mesh::Mesh mesh = refine(refine(curved_cube(2), 0.4), 0.1);
  const Space scalars(mesh, Basis::lagrange(order()), whole_boundary(mesh));
  const Space vectors(mesh, Basis::nedelec(order()), whole_boundary(mesh));
  const Field p = random_field(scalars);
  const Field u{DiscreteGradient(scalars, vectors).apply(p.free), vectors.zero_field().fixed};
  const std::vector<Vector3> places{{0.1, 0.2, 0.3}};
  CellValues scalar_values(scalars, places), vector_values(vectors, places);
  std::vector<Vector3> gradient, value;
  for (const int cell : vectors.cells()) {
    scalar_values.reinit(cell);
    vector_values.reinit(cell);
    scalar_values.gradients(coefficients_of(scalars, p, cell), gradient);
    vector_values.values(coefficients_of(vectors, u, cell), value);
    ASSERT_LT(norm(gradient[0] - value[0]), 1e-11 * std::pow(10, order()));
  }
}

TEST_P(Refined, AFieldIsTheSameOnTheFinerMesh)
{
  const mesh::Mesh coarse = refine(cube(2, 0), 0.3), fine = refine(coarse, 0.2);
  const Space from(coarse, Basis::nedelec(order()), whole_boundary(coarse));
  const Space to(fine, Basis::nedelec(order()), whole_boundary(fine));
  const std::array fields{random_field(from)};
  const Field moved{Transfer(from, fields).to(to)[0], to.zero_field().fixed};

  // Weighted, so that the place of each part counts.
  const auto moment = [](const Space &space, const Field &field) {
    std::vector<Vector3> u;
    return integral(space, 2 * order() + 1, [&](const CellValues &values) {
      values.values(coefficients_of(space, field, values.cell()), u);
      double sum = 0;
      for (int q = 0; q < values.n_points(); ++q)
        sum += values.JxW(q) * dot(values.point(q), {1, 2, 4}) * std::pow(dot(u[q], {1, -3, 2}), 2);
      return sum;
    });
  };
  EXPECT_NEAR(moment(to, moved) / moment(from, fields[0]), 1, 1e-10 * std::pow(10, order()));
}

} // namespace
} // namespace curlew::fem
