// Assembles a problem, times one solver on it, and prints a line of JSON.
//
//   mpirun -np 2 compare_solvers ams13 prm/channels.prm --set "Mesh/Distortion=0.2"
//
// The solvers are curlew, cholmod, ams13 and ams14 (hypre AMS with that cycle type), and pcbddc.
// iccg1.05 is ICCG with that factor on the diagonal, and iccg1.05n the same without reordering.
// Those for a harmonic problem are curlew, and cocg13, cocg14, presb13 and presb14 around AMS.
// For a transient problem, they get the first Newton system of the last step.
//
// Each solver takes a process of its own, because the state in which one leaves the heap can change
// the set-up time of the next by a factor of two.

#include "contender.h"
#include "machine.h"
#include "program.h"

#include <curlew/bddc/interface.h>
#include <curlew/driver/simulation.h>
#include <curlew/linalg/process.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <malloc.h>
#include <sys/resource.h>

#include <fstream>

namespace curlew::benchmark {
namespace {

std::unique_ptr<Contender> make_contender(const std::string &name, const Problem &problem)
{
  if (name == "curlew")
    return make_curlew(problem);
#ifdef CURLEW_WITH_HYPRE
  for (const int cycle : {13, 14}) {
    const std::string suffix = std::to_string(cycle);
    if (problem.is_complex && (name == "cocg" + suffix || name == "presb" + suffix))
      return make_complex_ams(problem, cycle,
                              name[0] == 'c' ? ComplexMethod::cocg : ComplexMethod::presb);
  }
#endif
  if (problem.is_complex)
    throw InputError("a complex matrix takes curlew; or, if hypre was found, cocg13, cocg14, "
                     "presb13 or presb14.");
  if (name == "cholmod")
    return make_cholmod(problem);
  if (name.starts_with("iccg1"))
    return make_iccg(problem, std::stod(name.substr(4)), !name.ends_with('n'));
  if (std::ranges::any_of(problem.subdomains, [](const auto &part) { return !part.roles.empty(); }))
    throw InputError("a scalar potential takes curlew, cholmod or iccg1.05. Set Formulation = a.");
#ifdef CURLEW_WITH_HYPRE
  if (name == "ams13" || name == "ams14")
    return make_ams(problem, name == "ams13" ? 13 : 14);
#endif
#ifdef CURLEW_WITH_PETSC
  if (name == "pcbddc")
    return make_pcbddc(problem);
#endif
  throw InputError(
      fmt::format("there is no solver \"{}\". Choose curlew, cholmod or iccg1.05; ams13 or ams14 "
                  "if hypre was found; or pcbddc if PETSc was.",
                  name));
}

/// The ranks' mean time in the operating system so far, which goes into handing out fresh memory.
double kernel_seconds(MPI_Comm comm)
{
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return parallel::sum(comm, usage.ru_stime.tv_sec + 1e-6 * usage.ru_stime.tv_usec) /
         parallel::size(comm);
}

/// The ranks' peak resident sets together, in units of 2^20 bytes.
double peak_memory_mb(MPI_Comm comm)
{
  std::ifstream status("/proc/self/status");
  double kib = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:")
      status >> kib;
  return parallel::sum(comm, kib / 1024);
}

/// Resets the peak resident set to the memory that is now in use.
void reset_peak_memory()
{
  malloc_trim(0);
  linalg::use_huge_pages();
  std::ofstream("/proc/self/clear_refs") << "5";
}

double relative_residual(const Problem &problem, const bddc::ComplexVectors &solution)
{
  const auto norm = [&](const bddc::SubdomainVectors &additive) {
    return global_norm(problem.space.comm(), global_vector(problem.unknowns, additive));
  };
  bddc::ComplexVectors residual;
  bddc::sum_of(problem.subdomains).multiply(solution, residual);
  linalg::add(residual, -1, problem.whole_load());
  double size = 0;
  for (const bddc::SubdomainVectors &part : residual)
    size = std::hypot(size, norm(part));
  return size / norm(problem.load);
}

/// The solver's members of the JSON record. Its memory is what set-up and solve add to the matrix.
std::string measure(const std::string &name, const Problem &problem, double partition_seconds)
{
  MPI_Comm comm = problem.space.comm();
  const std::unique_ptr<Contender> contender = make_contender(name, problem);
  reset_peak_memory();
  const double memory_before = peak_memory_mb(comm);
  const double kernel_before = kernel_seconds(comm);
  int iterations = 0;
  const bool uses_subdomains = name == "curlew" || name == "pcbddc";
  const double setup =
      seconds_of(comm, [&] { contender->set_up(); }) + (uses_subdomains ? partition_seconds : 0);
  const double solve = seconds_of(comm, [&] { iterations = contender->solve(); });
  const double kernel = kernel_seconds(comm) - kernel_before;
  const double memory = peak_memory_mb(comm);

  const double residual = relative_residual(problem, contender->solution());
  return fmt::format(
      R"("solver": "{}", "iterations": {}, "relative_residual": {}, )"
      R"("setup_seconds": {:.4f}, "solve_seconds": {:.4f}, "solver_memory_mb": {:.1f}, )"
      R"("peak_memory_mb": {:.1f}, "kernel_seconds": {:.4f}{})",
      name, iterations, std::isfinite(residual) ? fmt::format("{:.3e}", residual) : "null", setup,
      solve, memory - memory_before, memory, kernel, contender->details());
}

std::string compare(MPI_Comm comm, const std::string &solver, driver::Case &to_solve)
{
  const driver::Settings &settings = to_solve.settings;

  results::Log log(comm, results::Log::Screen::off);
  results::Timings timings;
  const driver::Context context{settings, log, timings};

  mesh::Mesh mesh;
  std::unique_ptr<driver::Simulation> simulation;
  const double meshing = seconds_of(comm, [&] {
    mesh = mesh::make_mesh(comm, settings.mesh);
    simulation = to_solve.problem->discretise(mesh, context);
  });
  const fem::Space &space = simulation->space();
  fem::System system;
  const double assembly = seconds_of(comm, [&] { system = simulation->typical_system(context); });
  const double partition = parallel::max(comm, mesh.partition_seconds);
  const Problem problem{space,
                        system.subdomains,
                        system.load,
                        settings.solver,
                        distribute_unknowns(comm, system.subdomains),
                        bddc::are_complex(comm, system.subdomains)};

  const bool is_joint =
      parallel::any(comm, !system.subdomains.empty() && !system.subdomains.front().roles.empty());
  const GlobalIndex system_size = is_joint ? problem.unknowns.size() : space.n_dofs();
  const std::string record = measure(solver, problem, partition);
  const MachineRates machine = measure_machine(comm); // last, or the solver inherits its pages
  return fmt::format(R"({}, "dofs": {}, "subdomains": {}, "mesh_seconds": {:.4f}, )"
                     R"("partition_seconds": {:.4f}, "assembly_seconds": {:.4f}, )"
                     R"("dgemm_flops": {:.4g}, "memory_bytes_per_second": {:.4g})",
                     record, system_size, mesh.n_subdomains, meshing - partition, partition,
                     assembly, machine.flops, machine.bytes);
}

} // namespace
} // namespace curlew::benchmark

int main(int argc, char **argv)
{
  return curlew::benchmark::run_program(argc, argv, curlew::benchmark::compare);
}
