#include "../input/refusal.h"

#include <curlew/deal_ii/preconditioner.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/solver_cg.h>

#include <sc.h>

#include <random>

namespace curlew::deal_ii {
namespace {

using dealii::types::global_dof_index;
using Distributed = dealii::LinearAlgebra::distributed::Vector<double>;
using input::expect_refusal;

enum class Shape { box, ball, turned };

/// curl curl u + beta u = f, as a product that goes cell by cell.
struct Bench {
  Bench(Shape shape, int degree, int n_local_refinements, bool has_dirichlet = true)
      : element(degree)
  {
    sc_set_log_defaults(nullptr, nullptr, SC_LP_SILENT);
    if (shape == Shape::box)
      dealii::GridGenerator::subdivided_hyper_cube(mesh, degree < 2 ? 3 : degree < 3 ? 2 : 1);
    else if (shape == Shape::ball)
      dealii::GridGenerator::hyper_ball(mesh);
    else
      dealii::GridGenerator::non_standard_orientation_mesh(mesh, false, true, true, false);
    mesh.reset_all_manifolds(); // A hanging vertex would leave its line.
    mesh.refine_global(degree == 0 ? 2 : 1);
    // Scattered cells, which are the same on any number of ranks.
    const auto is_chosen = [=](const dealii::Point<3> &p) {
      return p.norm() == 0 || std::sin(371 * p[0] + 593 * p[1] + 733 * p[2] + 1) >
                                  (shape == Shape::turned ? 0 : 0.98);
    };
    for (int k = 0; k < n_local_refinements; ++k) {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned() && is_chosen(cell->vertex(0)))
          cell->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
    }
    dofs.distribute_dofs(element);
    dealii::DoFTools::make_hanging_node_constraints(dofs, constraints);
    if (has_dirichlet)
      dealii::DoFTools::make_zero_boundary_constraints(dofs, constraints);
    constraints.close();
  }

  void assemble(double beta)
  {
    dealii::FEValues<3> values(element, dealii::QGauss<3>(element.degree + 1),
                               dealii::update_values | dealii::update_gradients |
                                   dealii::update_JxW_values);
    const auto &u = values[dealii::FEValuesExtractors::Vector(0)];
    const unsigned int n = element.n_dofs_per_cell();
    cells.clear();
    for (const auto &cell : dofs.active_cell_iterators()) {
      if (!cell->is_locally_owned())
        continue;
      values.reinit(cell);
      dealii::FullMatrix<double> samples(n, 6 * values.n_quadrature_points), matrix(n, n);
      for (const unsigned int q : values.quadrature_point_indices())
        for (unsigned int i = 0; i < n; ++i) {
          const dealii::Tensor<1, 3> curl = u.curl(i, q), value = u.value(i, q);
          for (unsigned int c = 0; c < 3; ++c) {
            samples(i, 6 * q + c) = std::sqrt(values.JxW(q)) * curl[c];
            samples(i, 6 * q + 3 + c) = std::sqrt(beta * values.JxW(q)) * value[c];
          }
        }
      samples.mTmult(matrix, samples);
      preconditioner.add(cell, matrix);
      cells.emplace_back(std::vector<global_dof_index>(n), matrix);
      cell->get_dof_indices(cells.back().first);
    }
    preconditioner.compress();
  }

  void vmult(Distributed &product, const Distributed &x) const
  {
    Distributed whole = x;
    constraints.distribute(whole);
    whole.update_ghost_values();
    product = 0;
    dealii::Vector<double> local(element.n_dofs_per_cell()), result(local);
    for (const auto &[indices, matrix] : cells) {
      whole.extract_subvector_to(indices.begin(), indices.end(), local.begin());
      matrix.vmult(result, local);
      constraints.distribute_local_to_global(result, indices, product);
    }
    product.compress(dealii::VectorOperation::add);
  }

  /// The extreme eigenvalues of the preconditioned matrix, from a random load.
  std::pair<double, double> spectrum() const
  {
    Distributed x(dofs.locally_owned_dofs(), dealii::DoFTools::extract_locally_relevant_dofs(dofs),
                  MPI_COMM_WORLD),
        load(x);
    std::mt19937 random(parallel::rank(MPI_COMM_WORLD));
    for (double &entry : load)
      entry = std::uniform_real_distribution(-1.0, 1.0)(random);
    constraints.set_zero(load);
    dealii::SolverControl control(100, 1e-6 * load.l2_norm());
    dealii::SolverCG<Distributed> solver(control);
    std::pair<double, double> extremes;
    solver.connect_eigenvalues_slot([&](const std::vector<double> &all) {
      extremes = {all.front(), all.back()};
    });
    solver.solve(*this, x, load, preconditioner);
    return extremes;
  }

  /// The greatest jump of a random field's tangential part across a face. For one rank.
  double discontinuity() const
  {
    dealii::Vector<double> x(dofs.n_dofs());
    std::mt19937 random(1);
    for (double &entry : x)
      entry = std::uniform_real_distribution(-1.0, 1.0)(random);
    constraints.distribute(x);
    const auto flags = dealii::update_values | dealii::update_normal_vectors;
    const dealii::QGauss<2> points(element.degree + 1);
    dealii::FEFaceValues<3> own(element, points, flags), beside(element, points, flags);
    dealii::FESubfaceValues<3> coarser(element, points, flags);
    std::vector<dealii::Tensor<1, 3>> here(points.size()), there(here);
    const dealii::FEValuesExtractors::Vector u(0);
    double greatest = 0;
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int f : cell->face_indices()) {
        if (cell->at_boundary(f) || cell->face(f)->has_children())
          continue;
        own.reinit(cell, f);
        own[u].get_function_values(x, here);
        if (cell->neighbor_is_coarser(f)) {
          const auto [face, subface] = cell->neighbor_of_coarser_neighbor(f);
          coarser.reinit(cell->neighbor(f), face, subface);
          coarser[u].get_function_values(x, there);
        } else {
          beside.reinit(cell->neighbor(f), cell->neighbor_of_neighbor(f));
          beside[u].get_function_values(x, there);
        }
        for (unsigned int q = 0; q < points.size(); ++q)
          greatest =
              std::max(greatest, cross_product_3d(here[q] - there[q], own.normal_vector(q)).norm());
      }
    return greatest;
  }

  dealii::parallel::distributed::Triangulation<3> mesh{MPI_COMM_WORLD};
  dealii::FE_Nedelec<3> element;
  dealii::DoFHandler<3> dofs{mesh};
  dealii::AffineConstraints<double> constraints;
  Preconditioner preconditioner;
  std::vector<std::pair<std::vector<global_dof_index>, dealii::FullMatrix<double>>> cells;
};

// BDDC has no eigenvalue below 1 only if its subdomains sum to the matrix, and its greatest stays
// bounded as beta vanishes only if it knows the gradients.
void expect_bounded_spectrum(Shape shape, int degree, int n_refinements)
{
  SCOPED_TRACE(testing::PrintToString(std::tuple(int(shape), degree, n_refinements)));
  Bench bench(shape, degree, n_refinements, /*has_dirichlet=*/degree != 1);
  Preconditioner::AdditionalData data;
  if (shape != Shape::box)
    data.cells_per_subdomain = 20;
  bench.preconditioner.reinit(bench.dofs, bench.constraints, data);
  ASSERT_GT(bench.preconditioner.n_subdomains(), 1);
  if (parallel::size(MPI_COMM_WORLD) == 1 && degree < 2) { // deal.II takes minutes for more
    EXPECT_LT(bench.discontinuity(), 1e-9);
  }
  for (const double beta : {1.0, 1e-4}) {
    bench.preconditioner.zero();
    bench.assemble(beta);
    const auto [least, greatest] = bench.spectrum();
    EXPECT_GT(least, 0.99);
    EXPECT_LT(greatest, 12);
  }
}

void expect_wrong_and_refused(Shape shape, int degree, int n_refinements)
{
  SCOPED_TRACE(testing::PrintToString(std::tuple(int(shape), degree, n_refinements)));
  Bench bench(shape, degree, n_refinements);
  if (parallel::size(MPI_COMM_WORLD) == 1 && !DEAL_II_VERSION_GTE(9, 5, 0)) {
    EXPECT_GT(bench.discontinuity(), 0.01);
  }
  expect_refusal([&] { bench.preconditioner.reinit(bench.dofs, bench.constraints); },
                 {"standard orientation"});
}

TEST(DealII, LowDegreesWithHangingNodes)
{
  expect_bounded_spectrum(Shape::box, 0, 2);
  expect_bounded_spectrum(Shape::box, 1, 1);
}

TEST(DealII, DegreeTwoWithHangingNodes)
{
  expect_bounded_spectrum(Shape::box, 2, 1);
}

TEST(DealII, DegreeThreeWithHangingNodes)
{
  expect_bounded_spectrum(Shape::box, 3, 1);
}

TEST(DealII, TurnedFacesAreTakenWhereTheElementIsRight)
{
  for (const Shape shape : {Shape::ball, Shape::turned}) {
    expect_bounded_spectrum(shape, 0, shape == Shape::ball ? 2 : 0);
    expect_wrong_and_refused(shape, 1, 0);
  }
  if (!DEAL_II_VERSION_GTE(9, 7, 0))
    expect_wrong_and_refused(Shape::turned, 0, 1);
}

TEST(DealII, MisuseIsRefusedOnAllRanks)
{
  Bench bench(Shape::box, 0, 1);
  Preconditioner &preconditioner = bench.preconditioner;
  expect_refusal([&] { preconditioner.compress(); }, {"reinit"});
  dealii::AffineConstraints<double> wrong;
  expect_refusal([&] { preconditioner.reinit(bench.dofs, wrong); },
                 {"make_hanging_node_constraints"});

  preconditioner.reinit(bench.dofs, bench.constraints);
  expect_refusal([&] { preconditioner.compress(); }, {"added once"});
  expect_refusal([&] { bench.spectrum(); }, {"compress"});
  bench.assemble(1);
  expect_refusal([&] { bench.assemble(1); }, {"zero()"});

  Preconditioner::AdditionalData data;
  data.options.perturbation = true;
  data.subdomain_of = [](const auto &cell) { return cell->center()[0] < 0.5 ? 7 : 3; };
  preconditioner.reinit(bench.dofs, bench.constraints, data);
  EXPECT_LE(preconditioner.n_subdomains(), 2 * parallel::size(MPI_COMM_WORLD));
  expect_refusal([&] { bench.assemble(1); }, {"mass matrix"});

  const dealii::FE_Q<3> nodal(1);
  dealii::DoFHandler<3> nodes(bench.mesh);
  nodes.distribute_dofs(nodal);
  expect_refusal([&] { preconditioner.reinit(nodes, wrong); }, {"FE_Nedelec", "FE_Q"});
}

} // namespace
} // namespace curlew::deal_ii
