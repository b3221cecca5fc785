#include "cases.h"
#include "physics/magnetic_field/time_equation.h"
#include "physics/problems/device_problem.h"

#include <curlew/fem/data.h>
#include <curlew/linalg/vectors.h>
#include <curlew/solvers/stepper.h>

#include <gtest/gtest.h>

#include <cmath>

namespace curlew::physics::magnetic_field {
namespace {

constexpr double block_step = 1e-3; // s

/// A distorted block of superconductor in a rising field, whose currents are near Jc.
driver::Case block_case(const std::string &critical_current_density)
{
  return testing::case_with(
      {"Problem=transient", "Formulation=h", "Mesh/Cells=4,4,4", "Mesh/Scale=0.01",
       "Mesh/Distortion=0.2", "Partition/Subdomains=2,2,1",
       "Materials/default/Critical current density=" + critical_current_density,
       "Boundary/Applied flux density=0; 100*t; 200*t", "Time/End=1e-3", "Time/Step=1e-3",
       "Time/Adaptive=false", "Newton/Tolerance=1e-8"});
}

double squared_norm(const bddc::SubdomainVectors &vectors)
{
  return linalg::dot(MPI_COMM_WORLD, vectors, vectors);
}

struct Block {
  explicit Block(const std::string &critical_current_density)
      : read(block_case(critical_current_density))
  {
    of_step.set_step({zero, block_step, block_step});
  }

  fem::Field after_one_step()
  {
    solvers::Stepper stepper(space, in_time, {shared.time, shared.newton, shared.solver},
                             std::nullopt, timings, log);
    stepper.advance();
    return stepper.state().solution;
  }

  driver::Case read;
  const driver::Settings &shared = read.settings;
  mesh::Mesh mesh = mesh::make_mesh(MPI_COMM_WORLD, shared.mesh);
  results::Timings timings;
  results::Log log{MPI_COMM_WORLD, results::Log::Screen::off};
  const Domain domain{dynamic_cast<const problems::DeviceProblem &>(*read.problem).device,
                      mesh,
                      {shared, log, timings}};
  const fem::Space &space = domain.space;
  const fem::Field zero = space.zero_field();
  TimeEquation in_time{domain};
  StepEquation of_step{space, domain.laws, {}, false};
};

TEST(StepEquation, JacobianAndSlopeAreDerivativesOfTheResidual)
{
  Block block("1e8");
  StepEquation &equation = block.of_step;
  const fem::Field H = block.after_one_step(), direction{H.free, block.zero.fixed};

  constexpr double s = 1e-7;
  fem::Field moved = H;
  linalg::add(moved.free, s, direction.free);
  bddc::SubdomainVectors defect = equation.residual(moved).load, product = block.zero.free;
  linalg::add(defect, -1, equation.residual(H).load);
  equation.linearise(H);
  for (std::size_t i = 0; i < product.size(); ++i)
    equation.jacobian()[i].matrix.add_product(s, direction.free[i], product[i]);
  linalg::add(defect, 1, product);

  EXPECT_LT(squared_norm(defect), 1e-8 * squared_norm(product));
  const double rise = equation.line(H, direction, 0, MPI_COMM_WORLD).slope(s);
  EXPECT_NEAR(rise / linalg::dot(MPI_COMM_WORLD, product, direction.free), 1, 1e-4);
  EXPECT_TRUE(equation.linearise(H).empty());
}

TEST(StepEquation, NewtonSolvesTheTrueEquationWhenJcDependsOnB)
{
  Block block("1e8 / (1 + B / 0.1)");
  const fem::Field H = block.after_one_step();
  block.of_step.linearise(H);

  fem::Field correction = block.zero;
  solvers::LinearSolver(MPI_COMM_WORLD, block.of_step.jacobian(), block.shared.solver)
      .solve(block.of_step.residual(H).load, correction.free, {});
  // Newton's tolerance holds in the energy norm, which this one need not match to the digit.
  EXPECT_LT(squared_norm(correction.free), std::pow(3e-8, 2) * squared_norm(H.free));
}

TEST(StepEquation, IsOfferedToBenchmarks)
{
  Block block("1e8");
  const driver::Context context{block.shared, block.log, block.timings};
  const auto simulation = block.read.problem->discretise(block.mesh, context);
  fem::System system = simulation->typical_system(context);
  solvers::LinearSolver solver(MPI_COMM_WORLD, system.subdomains, block.shared.solver);
  EXPECT_EQ(solver.solve(system.load, system.solution.free, {}).outcome,
            linalg::Outcome::converged);
  EXPECT_GT(squared_norm(system.solution.free), 0);
}

} // namespace
} // namespace curlew::physics::magnetic_field
