// BDDC on the matrices of real spaces.

#include "cubes.h"
#include "fields.h"

#include <curlew/bddc/solver.h>
#include <curlew/fem/system.h>
#include <curlew/linalg/vectors.h>

namespace curlew::fem {
namespace {

using namespace curlew::testing;
using ByCell = std::function<double(int cell)>;

struct Outcome {
  int iterations = 0, levels = 0;
};

/// Solves for the load of a random function, and checks the error's energy.
Outcome solve(const Space &space, const ByCell &alpha, double beta, const bddc::Options &options)
{
  const auto coefficients = [&](const CellValues &values, CellCoefficients &cell) {
    cell.alpha = {alpha(values.cell())};
    cell.beta = {beta};
  };
  System system = assemble_system(space, {}, coefficients, {}, space.zero_field());
  const auto multiply = [&](const bddc::SubdomainVectors &x) {
    bddc::SubdomainVectors product = space.zero_vectors();
    for (int s = 0; s < space.n_subdomains(); ++s)
      system.subdomains[s].matrix.add_product(1, x[s], product[s]);
    return product;
  };
  const bddc::SubdomainVectors exact = random_field(space).free, load = multiply(exact);

  bddc::Solver solver(space.comm(), system.subdomains, options);
  bddc::SubdomainVectors &error = system.solution.free;
  const linalg::Convergence convergence = solver.solve(load, error, {.tolerance = 1e-6});
  EXPECT_EQ(convergence.outcome, linalg::Outcome::converged);
  linalg::add(error, -1, exact);
  EXPECT_LT(linalg::dot(space.comm(), multiply(error), error),
            1e-9 * linalg::dot(space.comm(), load, exact));

  // That load hides the soft materials in its norm, and a uniform one does not.
  bddc::SubdomainVectors uniform = space.zero_vectors(), solution;
  for (std::vector<double> &entries : uniform)
    std::ranges::fill(entries, 1.0);
  const linalg::Convergence second =
      solver.solve(uniform, solution, {.tolerance = 1e-6, .energy_norm = true});
  EXPECT_EQ(second.outcome, linalg::Outcome::converged);
  return {std::max(convergence.iterations, second.iterations), solver.report().levels()};
}

bddc::Options with_levels(int levels)
{
  bddc::Options options;
  options.levels = levels;
  return options;
}

class Preconditioned : public EachElement {
protected:
  /// A cube that METIS cuts into parts, with about this many nodes of the element along a side.
  static mesh::Mesh parts(int n_parts, int nodes_a_side)
  {
    const std::string subdomains = "Partition/Subdomains=" + std::to_string(n_parts);
    return cube(settings_with({subdomains}), std::max(3, nodes_a_side / order()), 0.1);
  }

  /// Fixes the side x = 0 of the cube.
  static mesh::EntitySets one_side(const mesh::Mesh &mesh)
  {
    mesh::EntitySets faces(mesh.n_cells());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face) {
        if (std::ranges::all_of(mesh.reference(cell).corners(face), [&](int v) {
              return mesh.nodes[mesh.nodes_of(cell)[v]][0] < 0.035;
            }))
          faces[cell].add_face(face);
      }
    return mesh::closure(mesh, faces);
  }
};

TEST_P(Preconditioned, PoissonTakesFewIterationsWhateverTheJumps)
{
  const mesh::Mesh mesh = parts(27, 16);
  const Space space(mesh, Basis::lagrange(order()), one_side(mesh));
  const std::vector<bool> inclusions = random_cells(mesh, 0.15);
  const std::vector<ByCell> coefficients{
      [](int) { return 1.0; }, [&](int cell) { return inclusions[cell] ? 1e8 : 1.0; },
      [&](int cell) { return std::pow(1e4, noise(mesh.cell_ids[cell])); },
      [&](int cell) { return std::sin(11 * mesh.centre(cell)[1]) > 0.3 ? 1e8 : 1.0; }};
  for (std::size_t k = 0; k < coefficients.size(); ++k)
    for (const int levels : {2, 3}) {
      const Outcome outcome = solve(space, coefficients[k], 0, with_levels(levels));
      EXPECT_EQ(outcome.levels, levels);
      EXPECT_LE(outcome.iterations, 20) << "coefficient " << k << ", levels " << levels;
    }
}

TEST_P(Preconditioned, PoissonTakesFewIterationsOnThinSheetsThatDoNotTouch)
{
  const mesh::Mesh mesh = parts(27, 16);
  const double n = std::max(3, 16 / order());
  std::vector<bool> sheets(mesh.n_cells()); // one cell thick, and each reaches the fixed side
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    sheets[cell] = static_cast<int>(n * mesh.centre(cell)[2]) % 2 == 0;
  const Space space(mesh, Basis::lagrange(order()), one_side(mesh), sheets);
  const std::vector<bool> inclusions = random_cells(mesh, 0.15);
  for (const double contrast : {1.0, 1e8})
    for (const int levels : {2, 3}) {
      const ByCell alpha = [&](int cell) { return inclusions[cell] ? contrast : 1.0; };
      EXPECT_LE(solve(space, alpha, 0, with_levels(levels)).iterations, 20)
          << "contrast " << contrast << ", levels " << levels;
    }
}

TEST_P(Preconditioned, AThirdLevelCostsEdgeElementsFewIterations)
{
  const mesh::Mesh mesh = parts(24, 8);
  const Space space = make_space(mesh, settings_for_element(), mesh.outer_faces);
  const ByCell alpha = [&](int cell) { return mesh.centre(cell)[0] < 0.4 ? 1e3 : 1.0; };
  const Outcome two = solve(space, alpha, 1, with_levels(2));
  const Outcome three = solve(space, alpha, 1, with_levels(3));
  EXPECT_EQ(three.levels, 3);
  EXPECT_LE(two.iterations, 20);
  EXPECT_LE(three.iterations, two.iterations + 3);
}

INSTANTIATE_TEST_SUITE_P(All, Preconditioned, all_elements(), element_name);

} // namespace
} // namespace curlew::fem
