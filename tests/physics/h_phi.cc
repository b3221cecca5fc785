#include "layers.h"
#include "tetrahedra.h"

#include <curlew/solvers/history.h>

#include <gmock/gmock.h>

namespace curlew::testing::layers {
namespace {

using ::testing::HasSubstr;

constexpr const char *steel = "BH curve=" CURLEW_SOURCE_DIR "/data/team20_steel.csv";

Overrides with_potential()
{
  return cube("transient") +
         Overrides{"Formulation=h-phi", "Mesh/Cells=16,1,1", "Partition/Subdomains=4,1,1"};
}

Overrides fixed_steps(const std::string &step, const std::string &end)
{
  return {"Time/Adaptive=false", "Time/Step=" + step, "Time/End=" + end};
}

/// Both formulations tend to one limit, which these layers all but reach.
void expect_as_in_a(const Overrides &device, const std::vector<std::string> &columns,
                    double tolerance)
{
  const Outcome in_a = run_case(device + Overrides{"Formulation=a"}), own = run_case(device);
  for (const std::string &column : columns) {
    SCOPED_TRACE(column);
    EXPECT_NE(in_a.last(column), 0);
    expect_near(own.last(column), in_a.last(column), tolerance);
  }
}

TEST(ScalarPotential, AWindingChargesAsItsCircuitSaysAndIsFactoredOnce)
{
  expect_charging(with_potential(), 1e-5);
}

TEST(ScalarPotential, AirIsFactoredOnceWhateverTheStepsDo)
{
  const Outcome run = run_case(with_potential() + bar("solid") +
                               Overrides{"Materials/bar/Region=x<0.025", "Coils/bar/Voltage=1e-3",
                                         "Coils/bar/Resistance=1e-5", "Time/End=1"});
  int n_sizes = 0;
  for (std::size_t row = 0; row < run.history().rows.size(); ++row)
    if (row == 0 || run.history().at(row, "step_size") != run.history().at(row - 1, "step_size"))
      ++n_sizes;
  EXPECT_GT(n_sizes, 10);
  // At order 2, the matrix follows the sizes of two steps.
  EXPECT_LE(run["transient"]["factored_subdomains"],
            3 + 2 * n_sizes + 2 * run["transient"]["rejected_steps"].get<int>());
  expect_near(run.last("current_bar"), 1e-3 / (1e-5 + 4 / (sigma * width)), 1e-4);
}

TEST(ScalarPotential, APairOnARampNeedsItsResistanceAndInductance)
{
  const double resistance = (1 / 0.05 + 1 / 0.01875) / sigma,
               inductance = mu0 * (0.06875 / 3 + 0.0125);
  for (const Overrides &type :
       {Overrides{}, Overrides{"Coils/bar/Type=stranded", "Coils/back/Type=stranded"}}) {
    const Outcome run =
        run_case(with_potential() + solid_pair("t") + type + Overrides{"Time/End=1"});
    expect_near(run.last("voltage_bar") - run.last("voltage_back") - resistance, inductance, 1e-3);
  }
}

TEST(ScalarPotential, VoltagesInSeriesShareOneCurrent)
{
  const Outcome run = run_case(
      with_potential() + solid_pair("t") + fixed_steps("1", "3") +
      Overrides{"Coils/bar/Current=", "Coils/back/Current=", "Coils/bar/Voltage=3",
                "Coils/back/Voltage=1", "Coils/bar/Resistance=1e-5", "Coils/back/Resistance=3e-5"});
  const double current = 2 / (4e-5 + (1 / 0.05 + 1 / 0.01875) / sigma);
  expect_near(run.last("current_bar"), current, 1e-6);
  expect_near(run.last("current_back"), -current, 1e-6);
}

TEST(ScalarPotential, CoilsShieldsAndForcesAreThoseOfTheVectorPotential)
{
  const Overrides device = with_potential() + shield() + fixed_steps("1e-3", "1e-2") +
                           Overrides{"Order=3", "Output/Forces=shield"};
  for (const std::string type : {"solid", "stranded"})
    for (const std::string drive : {"Current=", "Voltage=1e-5*"})
      expect_as_in_a(
          device + bar(type) +
              Overrides{"Coils/bar/Resistance=2e-5", "Coils/bar/" + drive + "sin(40*pi*t)"},
          {"current_bar", "voltage_bar", "power_bar", "power_shield", "force_x_shield",
           "magnetic_energy"},
          1e-3);
  expect_as_in_a(device + Overrides{"Materials/bar/Region=x<0.05",
                                    "Materials/bar/Current density=0;0;1e6*t*(1+1e3*t*x)",
                                    "Boundary/Flux parallel=xmax,zmin,zmax"},
                 {"power_shield", "force_x_shield"}, 1e-3);
}

TEST(ScalarPotential, AnAppliedFieldPassesThroughFluxParallelWalls)
{
  const Overrides slice = with_potential() + fixed_steps("1e-2", "2e-2") +
                          Overrides{"Mesh/Cells=8,8,1",
                                    "Order=3",
                                    "Partition/Subdomains=2,2,1",
                                    "Materials/bar/Region=abs(x-0.05)<0.025 && abs(y-0.05)<0.0125",
                                    "Materials/bar/Conductivity=1e6",
                                    "Boundary/Unnamed=flux parallel"};
  expect_as_in_a(slice + Overrides{"Boundary/Applied flux density=t*t;t;0", "Coils/bar/Type=solid",
                                   "Coils/bar/Terminals=zmin,zmax", "Coils/bar/Current=1e3*t"},
                 {"power_bar", "moment_y_bar", "voltage_bar"}, 2e-3);
  expect_as_in_a(slice + Overrides{"Boundary/Applied flux density=t*y;t*x;0",
                                   "Boundary/Flux normal=zmax", "Mesh/Size=1,1,0.125"},
                 {"power_bar"}, 2e-3);
}

TEST(ScalarPotential, IronSaturatesAndPullsAsUnderTheVectorPotential)
{
  const Overrides core = with_potential() + bar("stranded") + fixed_steps("0.011", "0.055") +
                         Overrides{"Materials/bar/Conductivity=0", "Coils/bar/Turns=50",
                                   std::string("Materials/default/") + steel, "Output/Forces=bar"};
  expect_as_in_a(core + Overrides{"Coils/bar/Voltage=10"},
                 {"current_bar", "magnetic_energy", "force_x_bar"}, 1e-3);
  expect_as_in_a(core + Overrides{"Coils/bar/Current=1e5*t*t"}, {"voltage_bar"}, 1e-3);
}

TEST(ScalarPotential, MagnetsAndSteadyDrivesLeaveTheInitialFieldAtRest)
{
  for (const std::string type : {"solid", "stranded"}) {
    const Overrides device =
        with_potential() + bar(type) + shield() +
        Overrides{std::string("Materials/default/") + steel, "Materials/shield/Remanence=0;0.5;0",
                  "Coils/bar/Voltage=1e-4", "Time/End=1", "Time/Initial field=applied"};
    const Outcome run = run_case(device);
    for (std::size_t row = 0; row < run.history().rows.size(); ++row) {
      expect_near(run.history().at(row, "current_bar"), 1e-4 * sigma * width / 2, 1e-5);
      EXPECT_LT(run.history().at(row, "power_shield"), 1e-9 * run.last("power_bar"));
    }
    expect_as_in_a(device, {"magnetic_energy"}, 1e-5);
  }
}

TEST(ScalarPotential, ABiasFieldAlongAConductorChangesNoSteadyCurrent)
{
  const Overrides biased = with_potential() + fixed_steps("1e-6", "1e-6") +
                           Overrides{"Coils/bar/Voltage=1e-4", "Time/Initial field=applied"};
  const Outcome solid =
      run_case(biased + bar("solid") + Overrides{"Boundary/Applied flux density=0;0;1"});
  expect_near(solid.last("current_bar"), 1e-4 * sigma * width / 2, 1e-4);
  expect_near(solid.last("magnetic_energy"), 1e-3 / (2 * mu0), 1e-4);
  const Outcome stranded =
      run_case(biased + bar("stranded") + Overrides{"Boundary/Applied flux density=0;0;1+t"});
  expect_near(stranded.last("current_bar"), 1e-4 * sigma * width / 2, 1e-4);
}

TEST(ScalarPotential, AFieldThatHasSoakedInIsUniformOnTetrahedra)
{
  for (const std::string formulation : {"h", "h-phi"}) {
    const Outcome run = run_on_tetrahedra(
        {"Problem=transient", "Formulation=" + formulation, "Mesh/Cells=3,3,3",
         "Materials/default/Conductivity=1e7", "Boundary/Applied flux density=0.1;0.2;0.3",
         "Exact solution=0.1/mu0;0.2/mu0;0.3/mu0", "Time/Initial field=applied", "Time/End=1"});
    EXPECT_LT(run["errors"]["l2"].get<double>(), 1e-8 / mu0) << formulation;
  }
}

/// A square superconductor in a slice of air.
Overrides square_wire()
{
  return with_potential() + fixed_steps("2e-3", "6e-3") +
         Overrides{"Mesh/Cells=8,8,1", "Partition/Subdomains=3,2,1",
                   "Materials/wire/Region=max(abs(x-0.05),abs(y-0.05))<0.025",
                   "Materials/wire/Critical current density=1e6", "Boundary/Natural=zmin,zmax"};
}

TEST(ScalarPotential, TheBoundaryMayEncloseATransportCurrent)
{
  const std::string circling = "4e4*t/((x-0.05)^2+(y-0.05)^2)";
  const Overrides wire = square_wire() + Overrides{"Boundary/Value=(0.05-y)*" + circling +
                                                   ";(x-0.05)*" + circling + ";0"};
  const Outcome in_h =
      run_case(wire + Overrides{"Formulation=h", "Materials/default/Resistivity=1"});
  const Outcome own =
      run_case(wire + Overrides{"Coils/wire/Type=solid", "Coils/wire/Terminals=zmin,zmax",
                                "Coils/wire/Voltage=0"});
  expect_near(own.last("power_wire"), in_h.last("power_wire"), 1e-3);
  expect_near(own.last("current_wire"), 2 * std::numbers::pi * 4e4 * 6e-3, 1e-7);
}

TEST(ScalarPotential, ASuperconductorAndItsStabiliserShareTheCurrentAndBalanceThePower)
{
  const Outcome run =
      run_case(square_wire() + fixed_steps("1e3", "3e3") +
               Overrides{"Materials/copper/Region=abs(x-0.05)<0.025 && abs(y-0.08)<0.006",
                         "Materials/copper/Conductivity=1e9", "Boundary/Unnamed=flux parallel",
                         "Coils/wire/Type=solid", "Coils/wire/Terminals=zmin,zmax",
                         "Coils/wire/Current=2562.5*min(1,t)"});
  // The wire carries 2500 A at Jc, and the copper carries the rest at Ec.
  expect_near(run.last("voltage_wire"), 1e-4 * width, 1e-3);
  expect_near(run.last("power_wire") + run.last("power_copper"), 2562.5 * run.last("voltage_wire"),
              1e-4);
}

TEST(ScalarPotential, JcAndTheExponentMayFollowTheComponentsOfB)
{
  const auto power = [](const std::string &Jc, const std::string &n) {
    return run_case(with_potential() + fixed_steps("0.5", "2") +
                    Overrides{"Materials/slab/Region=abs(x-0.05)<0.025",
                              "Materials/slab/Critical current density=" + Jc,
                              "Materials/slab/Exponent=" + n, "Boundary/Natural=ymin,ymax",
                              "Boundary/Applied flux density=0;0;-0.1*t", "Time/Order=1"})
        .last("power_slab");
  };
  const double kim = power("1e6/(1+B/0.1)", "10");
  expect_near(power("1e6/(1+abs(Bz)/0.1)", "10"), kim, 1e-4);
  expect_near(power("1e6/(1+B/0.1)*abs(Bz)/B", "10"), kim, 1e-3);
  expect_near(power("1e6/(1+(abs(Bx)+abs(By))/0.1)", "10"), power("1e6", "10"), 1e-4);

  // The slab is saturated, and E = x dB/dt.
  const auto saturated = [](double n) {
    return 2 * width * width * 1e6 * 2.5e-3 * std::pow(25, 1 / n) * 0.025 / (2 + 1 / n);
  };
  expect_near(power("1e6", "if(Bz < -0.05, 5, 50)"), saturated(5), 1e-2);
  expect_near(power("1e6", "if(Bz > 0.05, 5, 50)"), saturated(50), 1e-2);
}

TEST(ScalarPotential, IsChosenForSuperconductorsAndWhereEverythingConducts)
{
  const Overrides wire = square_wire() + Overrides{"Formulation=auto", "Order=1",
                                                   "Boundary/Applied flux density=t;0;0"};
  EXPECT_THAT(run_case(wire).log, HasSubstr("Formulation: h-phi"));
  const Overrides ohmic = wire + Overrides{"Materials/wire/Critical current density=",
                                           "Materials/wire/Conductivity=1e6"};
  EXPECT_THAT(run_case(ohmic).log, HasSubstr("Formulation: a"));
  EXPECT_THAT(run_case(ohmic + Overrides{"Materials/default/Resistivity=1"}).log,
              HasSubstr("Formulation: h-phi"));
}

TEST(ScalarPotential, WarnsOfFlatTetrahedraAtOrderOne)
{
  const Overrides flat =
      square_wire() +
      Overrides{"Mesh/Size=1,1,0.004", "Boundary/Applied flux density=t;0;0", "Time/End=2e-3"};
  const Overrides lowest = flat + Overrides{"Order=1"};
  EXPECT_THAT(run_on_tetrahedra(lowest).log, HasSubstr("stretched"));
  EXPECT_THAT(run_on_tetrahedra(flat).log, ::testing::Not(HasSubstr("stretched")));
  EXPECT_THAT(run_case(lowest).log, ::testing::Not(HasSubstr("stretched")));
}

TEST(ScalarPotential, WhatCannotBeMetIsRefusedByName)
{
  const Overrides coil{"Coils/wire/Type=solid", "Coils/wire/Terminals=zmin,zmax"};
  const std::vector<Fault> faults{
      {{"Boundary/Value=-y*t;x*t;0", "Boundary/Natural="}, "Boundary/Value has a curl"},
      {{"Boundary/Value=-y*t;x*t;0",
        "Materials/wire/Region=abs(x-0.05)<0.025 && abs(y-0.05)<0.025 && z<0.05",
        "Mesh/Cells=8,8,2"},
       "Boundary/Value has a curl"},
      {{"Boundary/Applied flux density=0;x*t;0"}, "Applied flux density has a curl"},
      {coil + Overrides{"Coils/wire/Current=t", "Boundary/Unnamed=flux normal"}, "no way back"},
      {coil + Overrides{"Coils/wire/Voltage=t", "Boundary/Unnamed=flux normal"}, "no way back"},
      {{"Coils/wire/Terminals=zmin,zmax"}, "Set Type = solid"},
      {{"Coils/default/Type=solid"}, "does not conduct"},
      {{"Materials/wire/Current density=0;0;1"}, "insulators only"},
      {{"Materials/wire/Exponent=B"}, "must be from 1"},
      {coil + Overrides{"Materials/wire/Region=x<0.05", "Boundary/Unnamed=flux parallel"},
       "away from its ends"},
      {coil + Overrides{"Materials/default/Conductivity=1", "Coils/default/Type=solid"},
       "share their current"},
      {coil + Overrides{"Coils/wire/Voltage=1", "Boundary/Unnamed=flux parallel",
                        "Time/Initial field=applied"},
       "no steady current"}};
  expect_refusals(square_wire(), faults);
}

} // namespace
} // namespace curlew::testing::layers
