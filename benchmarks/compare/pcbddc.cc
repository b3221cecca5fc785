// Conjugate gradients with PETSc's BDDC: deluxe scaling, and the change of basis that it derives
// from the discrete gradient. PETSC_OPTIONS in the environment may change the settings.

#include "nodal_space.h"

#include <curlew/parallel/errors.h>

#include <petscksp.h>

#include <algorithm>

namespace curlew::benchmark {
namespace {

void check(PetscErrorCode code)
{
  if (code != 0)
    throw Error("PETSc failed; its message stands above.");
}

/// Inserts rows that are numbered from `first`, and assembles the matrix.
void fill(Mat matrix, const Rows &rows, PetscInt first)
{
  const std::vector<PetscInt> columns(rows.columns.begin(), rows.columns.end());
  for (int row = 0; row < rows.size(); ++row) {
    const PetscInt number = first + row;
    check(MatSetValues(matrix, 1, &number, rows.length(row), columns.data() + rows.starts[row],
                       rows.values.data() + rows.starts[row], INSERT_VALUES));
  }
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

Mat local_matrix(const linalg::SymmetricMatrix &symmetric)
{
  const Rows rows = both_triangles(symmetric);
  std::vector<PetscInt> lengths(rows.size());
  for (int row = 0; row < rows.size(); ++row)
    lengths[row] = rows.length(row);
  Mat matrix = nullptr;
  check(MatCreateSeqAIJ(PETSC_COMM_SELF, rows.size(), rows.size(), 0, lengths.data(), &matrix));
  fill(matrix, rows, 0);
  return matrix;
}

Mat unassembled_matrix(const Distribution &unknowns, const bddc::Subdomain &subdomain)
{
  const std::vector<PetscInt> numbers(unknowns.numbers().begin(), unknowns.numbers().end());
  ISLocalToGlobalMapping map = nullptr;
  check(ISLocalToGlobalMappingCreate(unknowns.comm(), 1, numbers.size(), numbers.data(),
                                     PETSC_COPY_VALUES, &map));
  Mat matrix = nullptr, local = local_matrix(subdomain.matrix);
  check(MatCreateIS(unknowns.comm(), 1, unknowns.n_owned(), unknowns.n_owned(), PETSC_DETERMINE,
                    PETSC_DETERMINE, map, map, &matrix));
  check(MatISSetLocalMat(matrix, local));
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  MatDestroy(&local);
  ISLocalToGlobalMappingDestroy(&map);
  return matrix;
}

Mat discrete_gradient(const Problem &problem)
{
  const NodalSpace nodal(problem);
  const Distribution &rows = problem.unknowns;
  Mat gradient = nullptr;
  check(MatCreateAIJ(rows.comm(), rows.n_owned(), nodal.nodes().n_owned(), PETSC_DETERMINE,
                     PETSC_DETERMINE, 2, nullptr, 2, nullptr, &gradient));
  fill(gradient, nodal.gradient(), rows.first_owned());
  return gradient;
}

class Pcbddc : public Contender {
public:
  explicit Pcbddc(const Problem &given)
      : problem(given), owned_load(global_vector(given.unknowns, given.load)),
        owned_result(owned_load.size())
  {
    MPI_Comm comm = problem.space.comm();
    check(PetscInitializeNoArguments());
    matrix = unassembled_matrix(problem.unknowns, problem.subdomains[0]);
    gradient = discrete_gradient(problem);
    const auto n = static_cast<PetscInt>(owned_load.size());
    check(VecCreateMPIWithArray(comm, 1, n, PETSC_DETERMINE, owned_load.data(), &load));
    check(VecCreateMPIWithArray(comm, 1, n, PETSC_DETERMINE, owned_result.data(), &result));

    check(KSPCreate(comm, &cg));
    check(KSPSetOperators(cg, matrix, matrix));
    check(KSPSetType(cg, KSPCG));
    check(KSPSetNormType(cg, KSP_NORM_UNPRECONDITIONED));
    check(KSPSetTolerances(cg, problem.settings.tolerance, 0, 1e300,
                           problem.settings.max_iterations));
    PC bddc = nullptr;
    check(KSPGetPC(cg, &bddc));
    check(PCSetType(bddc, PCBDDC));
    check(PCBDDCSetDiscreteGradient(bddc, gradient, 1, 0, PETSC_TRUE, PETSC_TRUE));
    check(PetscOptionsSetValue(nullptr, "-pc_bddc_use_deluxe_scaling", "true"));
    check(KSPSetFromOptions(cg));
  }

  Pcbddc(const Pcbddc &) = delete;
  Pcbddc &operator=(const Pcbddc &) = delete;

  ~Pcbddc() override
  {
    KSPDestroy(&cg);
    VecDestroy(&load);
    VecDestroy(&result);
    MatDestroy(&gradient);
    MatDestroy(&matrix);
    PetscFinalize();
  }

  void set_up() override { check(KSPSetUp(cg)); }

  int solve() override
  {
    check(KSPSolve(cg, load, result));
    PetscInt iterations = 0;
    check(KSPGetIterationNumber(cg, &iterations));
    return static_cast<int>(iterations);
  }

  bddc::ComplexVectors solution() const override
  {
    return subdomain_vectors(problem.unknowns, problem.subdomains, owned_result);
  }

private:
  const Problem &problem;
  std::vector<double> owned_load, owned_result;
  Mat matrix = nullptr, gradient = nullptr;
  Vec load = nullptr, result = nullptr;
  KSP cg = nullptr;
};

} // namespace

std::unique_ptr<Contender> make_pcbddc(const Problem &problem)
{
  if (parallel::any(problem.space.comm(), problem.subdomains.size() != 1))
    throw InputError(
        "pcbddc has one subdomain a rank. Start as many ranks as there are subdomains.");
  if (problem.space.order() != 1)
    throw InputError("pcbddc is compared at Order = 1 only.");
  return std::make_unique<Pcbddc>(problem);
}

} // namespace curlew::benchmark
