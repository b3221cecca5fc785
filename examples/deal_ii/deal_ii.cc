// Curlew's BDDC as the preconditioner of a deal.II program.
//
//     mpirun -np 3 ./deal_ii
//
// Introduction
// ============
//
// We solve curl(alpha curl u) + beta u = (1, 1, 1) in the unit cube, with u x n = 0 on its
// boundary. The cube holds two materials, in the layouts of Badia, Martín and Olm, "Scalable
// solvers for complex electromagnetics problems": a checkerboard of 3^3 blocks, and three crossing
// channels in each block. The mesh is refined twice towards a corner, and so has hanging nodes.
//
// All but a few lines are those of step-40, with FE_Nedelec for FE_Q. The difference is that BDDC
// is built from the cells' matrices, and not from their sum. So the assembly hands each of them to
// the preconditioner too.
//
// The program prints its iterations beside those that Curlew itself takes on the same meshes. Its
// exit status is 0 if none is more than 20% above them, and 1 otherwise.

#include <curlew/deal_ii/preconditioner.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <iomanip>
#include <iostream>

namespace {

using namespace dealii;
namespace bddc = curlew::bddc;

// The two cases
// =============
//
// A cell's material id is 0 if it is white, and 1 if it is black.

struct Material {
  double alpha, beta;
};

struct Case {
  const char *name;
  bool (*is_white)(const Point<3> &place); // the place is measured in widths of a block
  std::array<Material, 2> materials;
  std::array<unsigned int, 2> reference_iterations; // iterations, with Solver/Objects = physics
};

bool is_on_white_block(const Point<3> &p)
{
  return (static_cast<int>(p[0]) + static_cast<int>(p[1]) + static_cast<int>(p[2])) % 2 == 0;
}

bool is_in_channel(const Point<3> &p)
{
  const auto is_low = [](double x) { return x - std::floor(x) < 0.5 ? 1 : 0; };
  return is_low(p[0]) + is_low(p[1]) + is_low(p[2]) >= 2;
}

constexpr std::array<Case, 2> cases{
    {{"checkerboard", is_on_white_block, {{{1e2, 1}, {1e4, 1e-2}}}, {{11, 13}}},
     {"channels", is_in_channel, {{{1e2, 1e-2}, {1, 1}}}, {{12, 13}}}}};

// The main class
// ==============

class CurlCurlProblem {
public:
  explicit CurlCurlProblem(const Case &the_case) : chosen(the_case) {}

  // Returns whether the iterations were as few as Curlew's.
  bool run();

private:
  void make_grid();
  void refine_grid();
  void setup_system();
  void assemble_system();
  unsigned int solve();

  const Case &chosen;
  MPI_Comm communicator = MPI_COMM_WORLD;
  parallel::distributed::Triangulation<3> triangulation{communicator};
  const FE_Nedelec<3> fe{0};
  DoFHandler<3> dof_handler{triangulation};
  AffineConstraints<double> constraints;

  TrilinosWrappers::SparseMatrix system_matrix;
  TrilinosWrappers::MPI::Vector system_rhs, solution;
  curlew::deal_ii::Preconditioner preconditioner;
};

// The mesh has 4^3 cells in each block.
void CurlCurlProblem::make_grid()
{
  GridGenerator::subdivided_hyper_cube(triangulation, 3);
  triangulation.refine_global(2);
}

// An error estimator would serve as well. A fixed rule lets Curlew repeat the meshes, by
// `Mesh/Local refinements = x + y + z < 0.7 ? CYCLE : 0`.
void CurlCurlProblem::refine_grid()
{
  for (const auto &cell : triangulation.active_cell_iterators())
    if (const Point<3> &p = cell->vertex(0); cell->is_locally_owned() && p[0] + p[1] + p[2] < 0.7)
      cell->set_refine_flag();
  triangulation.execute_coarsening_and_refinement();
}

void CurlCurlProblem::setup_system()
{
  // Material ids do not travel with the cells to other ranks, so they are set for each mesh.
  for (const auto &cell : triangulation.active_cell_iterators())
    cell->set_material_id(chosen.is_white(3 * cell->center()) ? 0 : 1);

  dof_handler.distribute_dofs(fe);
  const IndexSet &owned = dof_handler.locally_owned_dofs();
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
  constraints.clear();
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(owned, relevant);
#else
  constraints.reinit(relevant);
#endif
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
  constraints.close();

  DynamicSparsityPattern pattern(relevant);
  DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
  SparsityTools::distribute_sparsity_pattern(pattern, owned, communicator, relevant);
  system_matrix.reinit(owned, owned, pattern, communicator);
  system_rhs.reinit(owned, communicator);
  solution.reinit(owned, communicator);

  // Here the preconditioner learns the mesh, and cuts each rank's cells into subdomains. All of its
  // settings are optional. We ask for the paper's physics-based objects, which are faces and coarse
  // edges that follow the material ids.
  curlew::deal_ii::Preconditioner::AdditionalData data;
  data.options.objects = bddc::Objects::physics;
  preconditioner.reinit(dof_handler, constraints, data);
}

void CurlCurlProblem::assemble_system()
{
  FEValues<3> fe_values(fe, QGauss<3>(fe.degree + 1),
                        update_values | update_gradients | update_JxW_values);
  const auto &field = fe_values[FEValuesExtractors::Vector(0)];
  const unsigned int n = fe.n_dofs_per_cell();
  FullMatrix<double> cell_matrix(n, n);
  Vector<double> cell_rhs(n);
  std::vector<Tensor<1, 3>> values(n), curls(n);
  std::vector<types::global_dof_index> indices(n);

  for (const auto &cell : dof_handler.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    const auto [alpha, beta] = chosen.materials[cell->material_id()];
    fe_values.reinit(cell);
    cell_matrix = 0;
    cell_rhs = 0;
    for (const unsigned int q : fe_values.quadrature_point_indices()) {
      for (unsigned int i = 0; i < n; ++i) {
        values[i] = field.value(i, q);
        curls[i] = field.curl(i, q);
      }
      for (unsigned int i = 0; i < n; ++i) {
        cell_rhs(i) += values[i] * Point<3>(1, 1, 1) * fe_values.JxW(q);
        for (unsigned int j = 0; j < n; ++j)
          cell_matrix(i, j) +=
              (alpha * (curls[i] * curls[j]) + beta * (values[i] * values[j])) * fe_values.JxW(q);
      }
    }

    // The preconditioner gets the same matrix as the constraints do, and applies them itself.
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(cell_matrix, cell_rhs, indices, system_matrix,
                                           system_rhs);
    preconditioner.add(cell, cell_matrix);
  }
  system_matrix.compress(VectorOperation::add);
  system_rhs.compress(VectorOperation::add);
  preconditioner.compress(); // factors the subdomains and the coarse problem
}

// From here on it is a preconditioner like any other.
unsigned int CurlCurlProblem::solve()
{
  SolverControl control(200, 1e-6 * system_rhs.l2_norm());
  SolverCG<TrilinosWrappers::MPI::Vector> solver(control);
  solver.solve(system_matrix, solution, system_rhs, preconditioner);
  constraints.distribute(solution);
  return control.last_step();
}

bool CurlCurlProblem::run()
{
  const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(communicator) == 0);
  out << chosen.name << "\n  cycle   cells  subdomains  iterations  Curlew's  integral of f.u\n";
  bool keeps_up = true;
  make_grid();
  for (unsigned int cycle = 1; cycle <= chosen.reference_iterations.size(); ++cycle) {
    refine_grid();
    setup_system();
    assemble_system();
    const unsigned int iterations = solve(), expected = chosen.reference_iterations[cycle - 1];
    const double work = system_rhs * solution;
    out << std::setw(7) << cycle << std::setw(8) << triangulation.n_global_active_cells()
        << std::setw(12) << preconditioner.n_subdomains() << std::setw(12) << iterations
        << std::setw(10) << expected << std::setw(17) << work << std::endl;
    keeps_up = keeps_up && 5 * iterations <= 6 * expected;
  }
  return keeps_up;
}

} // namespace

int main(int argc, char **argv)
try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  bool keeps_up = true;
  for (const Case &each : cases)
    keeps_up = CurlCurlProblem(each).run() && keeps_up;
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << (keeps_up ? "No count is" : "Some count is") << " more than 20% above Curlew's.\n";
  return keeps_up ? 0 : 1;
} catch (const std::exception &error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
