// Conjugate gradients with hypre's auxiliary-space Maxwell solver.

#include "hypre.h"

namespace curlew::benchmark {
namespace {

using hypre::Matrix, hypre::Owner, hypre::Vector;

Owner<HYPRE_Solver> make_conjugate_gradients(const Problem &problem, HYPRE_Solver ams)
{
  HYPRE_Solver cg = nullptr;
  HYPRE_ParCSRPCGCreate(problem.space.comm(), &cg);
  HYPRE_PCGSetTol(cg, problem.settings.tolerance);
  HYPRE_PCGSetMaxIter(cg, problem.settings.max_iterations);
  HYPRE_PCGSetTwoNorm(cg, 1);
  HYPRE_PCGSetRecomputeResidual(cg, 1);
  HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_AMSSolve, HYPRE_AMSSetup, ams);
  return {cg, HYPRE_ParCSRPCGDestroy};
}

class Ams : public Contender {
public:
  Ams(const Problem &given, int cycle_type)
      : problem(given), rows(problem.unknowns),
        matrix(global_matrix(rows, problem.subdomains), rows, rows),
        load(global_vector(rows, problem.load), rows),
        result(std::vector<double>(rows.n_owned()), rows), transfers(problem),
        ams(transfers.make_cycle(cycle_type)), cg(make_conjugate_gradients(problem, ams.get()))
  {
  }

  void set_up() override { HYPRE_ParCSRPCGSetup(cg.get(), matrix, load, result); }

  int solve() override
  {
    HYPRE_ParCSRPCGSolve(cg.get(), matrix, load, result);
    HYPRE_ClearAllErrors(); // the caller recomputes the residual
    HYPRE_Int iterations = 0;
    HYPRE_PCGGetNumIterations(cg.get(), &iterations);
    return iterations;
  }

  bddc::ComplexVectors solution() const override
  {
    return subdomain_vectors(rows, problem.subdomains, result.values());
  }

private:
  hypre::Library library;
  const Problem &problem;
  const Distribution &rows;
  Matrix matrix;
  Vector load, result;
  hypre::Transfers transfers;
  Owner<HYPRE_Solver> ams, cg;
};

} // namespace

std::unique_ptr<Contender> make_ams(const Problem &problem, int cycle_type)
{
  return std::make_unique<Ams>(problem, cycle_type);
}

} // namespace curlew::benchmark
