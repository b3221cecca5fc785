#include "cases.h"
#include "physics/magnetic_field/operating_point.h"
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
    step_equation.set_step({zero, block_step, block_step});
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
  StepEquation step_equation{space, domain.laws, {}, false};
};

TEST(StepEquation, JacobianAndSlopeAreDerivativesOfTheResidual)
{
  Block block("1e8");
  StepEquation &equation = block.step_equation;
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
  block.step_equation.linearise(H);

  fem::Field correction = block.zero;
  solvers::LinearSolver(MPI_COMM_WORLD, block.step_equation.jacobian(), block.shared.solver)
      .solve(block.step_equation.residual(H).load, correction.free, {});
  // Newton's tolerance holds in the energy norm, which this one need not match to the digit.
  EXPECT_LT(squared_norm(correction.free), std::pow(3e-8, 2) * squared_norm(H.free));
}

TEST(StepEquation, SettlingEndsWhereNewtonsMethodDoesInFewerIterations)
{
  Block block("1e8 * (1 + 50 * x)");
  const solvers::EulerStep step{block.zero, block_step, block_step};
  StepEquation &equation = block.in_time.step_equation();
  const auto solve = [&](double tolerance, bool settles) {
    solvers::NewtonOptions options;
    options.tolerance = tolerance;
    solvers::Newton newton(block.space, equation, options, block.shared.solver, block.timings);
    fem::Field H = block.in_time.begin_step(step);
    if (settles)
      equation.solve(newton, H, {});
    else
      newton.solve(H);
    return std::pair(H, newton.take_effort().iterations);
  };
  const auto [settled, few] = solve(1e-4, true);
  EXPECT_LT(few, solve(1e-4, false).second);

  // The error in the energy norm, relative to the power that is dissipated and stored.
  const fem::Field exact = solve(1e-10, false).first;
  fem::Field error = settled;
  add(error, -1, exact);
  const double square = linalg::dot(MPI_COMM_WORLD, equation.residual(exact).load, error.free) -
                        linalg::dot(MPI_COMM_WORLD, equation.residual(settled).load, error.free);
  const Powers &powers = equation.powers();
  EXPECT_LT(square, 1e-8 * (powers.dissipation + powers.storage));
}

TEST(OperatingPoint, LiesWhereTheLoadLineMeetsTheLaw)
{
  const Vector3 axis{0.6, 0, -0.8};
  for (const double exponent : {5.0, 25.0, 400.0})
    for (const double normal_state : {1e-8, HUGE_VAL})
      for (const double impedance : {1e-13, 1e-10, 1e-7}) {
        const Conduction law{normal_state, 1e8, 1e-4, exponent};
        const Vector3 J = 20e8 * axis, E = 1e-5 * axis;
        const auto [point, defect] = settle(law, impedance, J, E);
        const Vector3 source = E + impedance * J;
        EXPECT_LT(norm(point.E + impedance * point.J - source), 0.05 * norm(source));
        EXPECT_LT(norm(point.E - law.electric_field(point.J)), 1e-12 * norm(point.E));
        EXPECT_GT(defect, 0);
        EXPECT_EQ(settle(law, impedance, point.J, point.E).defect, 0);
      }
}

TEST(OperatingPoint, ComesToRestIfItsFieldIsReversed)
{
  const Conduction law{.critical_current_density = 1e8, .exponent = 25};
  EXPECT_EQ(norm(settle(law, 1e-10, {1.4e8, 0, 0}, {-1, 0, 0}).point.J), 0);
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
