#include "cubes.h"
#include "fields.h"

#include <curlew/fem/point_curls.h>
#include <curlew/fem/subdomain_assembler.h>
#include <curlew/linalg/vectors.h>

namespace curlew::fem {
namespace {

class KeptCurls : public testing::EachElement {};

/// A different one at each point, and zero at some.
UniaxialTensor tensor_at(GlobalIndex cell, int q)
{
  const auto random = [&](int k) { return testing::noise(1000 * cell + 5 * GlobalIndex{q} + k); };
  const Vector3 axis{random(0), random(1), random(2)};
  if (random(3) < -0.5)
    return {};
  return {1 / norm(axis) * axis, 10 + random(3), 1 + random(4)};
}

TEST_P(KeptCurls, GiveTheMatrixOfTheAssemblerAndItsProduct)
{
  const mesh::Mesh mesh = curved_cube(2);
  const Space space(mesh, Basis::nedelec(order()), whole_boundary(mesh));
  const std::vector<bool> marks = testing::random_cells(mesh, 0.7);
  PointCurls curls(space, nullptr, marks, [](int) { return false; });
  SubdomainAssembler assembler(space, {.repeated = true});
  const Field u = testing::random_field(space);

  for (int s = 0; s < space.n_subdomains(); ++s) {
    bddc::Subdomain expected = space.outline(s), found = expected;
    assembler.assemble(s, expected, [&](const CellValues &values, CellCoefficients &samples) {
      for (int q = 0; q < values.n_points(); ++q) {
        const auto [axis, along, across] = tensor_at(mesh.cell_ids[values.cell()], q);
        samples.alpha_tensor.push_back(marks[values.cell()] ? uniaxial(axis, along, across)
                                                            : SymmetricTensor());
      }
    });
    assembler.assemble(s, found,
                       [](const CellValues &, CellCoefficients &samples) { samples.alpha = {0}; });

    std::vector<UniaxialTensor> alpha;
    std::vector<Vector3> g;
    curls.evaluate(s, u, g);
    for (const PointCurls::Cell &cell : curls.cells(s))
      for (int q = 0; q < cell.n_points; ++q)
        g[cell.first + q] =
            product(alpha.emplace_back(tensor_at(mesh.cell_ids[cell.index], q)), g[cell.first + q]);
    curls.add_matrix(s, 1, alpha, found);

    double scale = 0;
    for (const double value : expected.matrix.values)
      scale = std::max(scale, std::abs(value));
    for (std::size_t k = 0; k < expected.matrix.values.size(); ++k)
      ASSERT_NEAR(found.matrix.values[k], expected.matrix.values[k], 1e-11 * scale);
    for (std::size_t c = 0; c < expected.cells.size(); ++c)
      ASSERT_NEAR(found.cells[c].alpha.mean, expected.cells[c].alpha.mean, 1e-11);

    bddc::SubdomainVectors load = space.zero_vectors();
    curls.integrate(s, -1, g, load);
    expected.matrix.add_product(1, u.free[s], load[s]);
    for (const double rest : load[s])
      ASSERT_NEAR(rest, 0, 1e-10 * scale);
  }
}

INSTANTIATE_TEST_SUITE_P(Elements, KeptCurls,
                         ::testing::Combine(::testing::Values(testing::Filling::mixed),
                                            ::testing::Values(1, 2)),
                         testing::element_name);

} // namespace
} // namespace curlew::fem
