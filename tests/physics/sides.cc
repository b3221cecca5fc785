#include "../input/refusal.h"
#include "layers.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

// The conditions that unnamed sides get from the sources.
namespace curlew::testing::sides {
namespace {

using layers::expect_near, materials::mu0, ::testing::HasSubstr, ::testing::Not;

/// The kinds of problem: at rest, with a sine, and with one step in either formulation.
const Overrides at_rest{"Problem=magnetostatic"};
const Overrides in_frequency{"Problem=harmonic", "Frequencies=1"};
Overrides in_time(const std::string &formulation)
{
  return {"Problem=transient", "Formulation=" + formulation, "Time/End=1", "Time/Step=1",
          "Time/Adaptive=false"};
}

double energy_of(const Outcome &run)
{
  const results::Json &entries = run.results.summary.entries;
  return entries.contains("magnetic")   ? run["magnetic"]["energy"].get<double>()
         : entries.contains("harmonic") ? 2 * run["harmonic"][0]["energy"].get<double>()
                                        : run.last("magnetic_energy");
}

/// A cube of 2 m about (1, 1, 1), or its lowest octant. The formulas need not know which.
Overrides model(bool is_whole)
{
  return {is_whole ? "Mesh/Size=2,2,2" : "Mesh/Size=1,1,1",
          is_whole ? "Mesh/Cells=8,8,8" : "Mesh/Cells=4,4,4", "Partition/Subdomains=4",
          "Materials/default/Relative permeability=1"};
}

constexpr const char *block = "Materials/body/Region=max(abs(x-1),abs(y-1),abs(z-1))<0.5";
constexpr const char *ring =
    "Materials/body/Region=abs(max(abs(x-1),abs(y-1))-0.375)<0.1 && abs(z-1)<0.25";

void expect_an_eighth(const Overrides &device, const Overrides &octant_keys,
                      std::initializer_list<Overrides> problems)
{
  for (const Overrides &problem : problems) {
    SCOPED_TRACE(problem[0] + " " + problem.back());
    const Outcome octant = run_case(model(false) + device + octant_keys + problem);
    expect_near(8 * energy_of(octant), energy_of(run_case(model(true) + device + problem)), 1e-4);
    EXPECT_THAT(octant.log, HasSubstr("x = 1 is flux parallel"));
    EXPECT_THAT(octant.log, HasSubstr("z = 1 is flux normal"));
  }
}

TEST(Sides, AnOctantOfAMagnetNeedsNoKeys)
{
  expect_an_eighth({block, "Materials/body/Remanence=0;0;1"}, {},
                   {at_rest, in_time("a"), in_time("h-phi")});
}

TEST(Sides, AnOctantOfALoopNeedsNoKeys)
{
  expect_an_eighth({ring, "Coils/body/Current=1"}, {"Coils/body/Turns=0.5"},
                   {at_rest, in_frequency, in_time("h-phi")});
}

TEST(Sides, AnOctantOfIronInAnAppliedFieldNeedsNoKeys)
{
  expect_an_eighth(
      {block, "Materials/body/Relative permeability=30", "Boundary/Applied flux density=0;0;1"}, {},
      {at_rest, in_frequency, in_time("a"), in_time("h-phi")});
}

TEST(Sides, AShortPulseShowsItsDirection)
{
  const Outcome run =
      run_case(model(false) + in_time("a") +
               Overrides{"Materials/body/Region=min(x,y)>0.5",
                         "Materials/body/Current density=0;0;(t>0.4 && t<0.4001)*sin(1e4*pi*t)^2"});
  EXPECT_THAT(run.log, HasSubstr("x = 1 is flux normal"));
  EXPECT_THAT(run.log, HasSubstr("z = 1 is flux parallel"));
}

TEST(Sides, APlaneOnWhichTheSourcesDisagreeIsRefused)
{
  const auto check = [](const Overrides &device) {
    return [=] { check_case(model(false) + at_rest + Overrides{block} + device); };
  };
  input::expect_refusal(check({"Materials/body/Remanence=1;0;1"}), {"x = 1", "slant"});
  input::expect_refusal(
      check({"Materials/body/Remanence=0;0;1", "Boundary/Applied flux density=0;1;0"}),
      {"y = 1", "remanence of body runs along it", "applied field crosses it"});
  check({"Materials/body/Remanence=1;0;1", "Boundary/Unnamed=flux parallel"})();
}

/// A piece of an endless square core in its winding, of 50 turns a metre. Ampere's law gives H.
Overrides endless_core()
{
  return {"Mesh/Size=1,1,0.2",
          "Mesh/Cells=12,12,3",
          "Partition/Subdomains=4",
          "Materials/default/Relative permeability=1",
          "Materials/core/Region=max(abs(x-0.5),abs(y-0.5))<0.08",
          "Materials/core/Relative permeability=500",
          "Materials/coil/Region=abs(max(abs(x-0.5),abs(y-0.5))-0.125)<0.04",
          "Coils/coil/Turns=10",
          "Coils/coil/Current=2",
          "Output/Probes=core: 0.49, 0.48, 0.1"};
}

/// The winding itself adds 0.2%.
const double energy_in_core = 500 * mu0 * 100 * 100 / 2 * 0.2 / 36;

TEST(Sides, FluxPassesAlongAnEndlessCore)
{
  for (const Overrides &ends : {Overrides{}, Overrides{"Boundary/Periodic=zmin to zmax"}})
    for (const Overrides &problem : {at_rest, in_time("a"), in_time("h-phi")}) {
      const Outcome run = run_case(endless_core() + ends + problem);
      expect_near(energy_of(run), energy_in_core, 3e-3);
      EXPECT_THAT(run.log, Not(HasSubstr("separate patches")));
    }
}

TEST(Sides, AWindingThatCrossesPeriodicSidesHasNoCurrentAlongThem)
{
  for (const char *type : {"Coils/coil/Type=stranded", "Coils/coil/Type=solid"}) {
    const Outcome run =
        run_case(endless_core() + at_rest +
                 Overrides{type, "Coils/coil/Turns=1", "Boundary/Periodic=zmin to zmax",
                           "Mesh/Distortion=0.1", "Order=2"});
    expect_near(run.probe("core", "B_z"), 500 * mu0 * 10, 2e-3);
  }
}

TEST(Sides, AFarWallReturnsACurrentAndLetsTheFluxPass)
{
  const Overrides both =
      endless_core() + Overrides{"Boundary/Periodic=zmin to zmax", "Coils/core/Current=0.1",
                                 "Coils/core/Terminals=zmin,zmax"};
  for (const Overrides &problem : {at_rest, in_time("h-phi")})
    expect_near(energy_of(run_case(both + problem + Overrides{"Order=2"})), energy_in_core, 3e-3);

  // The slit hardly changes the inductance of the straight current.
  const Overrides straight =
      both + at_rest + Overrides{"Materials/core/Relative permeability=1", "Coils/coil/Current=0"};
  expect_near(energy_of(run_case(straight)),
              energy_of(run_case(straight + Overrides{"Boundary/Unnamed=flux parallel"})), 1e-3);
}

Overrides slice_of_a_bar()
{
  return {"Mesh/Size=1,1,0.1",
          "Mesh/Cells=8,8,1",
          "Partition/Subdomains=4",
          "Materials/default/Relative permeability=1",
          "Materials/bar/Region=abs(x-0.5)<0.25 && abs(y-0.5)<0.125",
          "Materials/bar/Conductivity=1",
          "Coils/bar/Type=solid",
          "Coils/bar/Terminals=zmin,zmax"};
}

TEST(Sides, ATransportCurrentInAnAppliedFieldHasTheLossOfBoth)
{
  // The field is too slow to be screened, so E is uniform for the current and linear for the field.
  const double current_loss = 0.1 / (0.5 * 0.25) * 0.01 * 0.01,
               field_loss = 0.1 * 0.25 * 0.125 / 12;
  for (const char *formulation : {"a", "h-phi"}) {
    const Outcome run = run_case(
        slice_of_a_bar() + in_time(formulation) +
        Overrides{"Order=2", "Coils/bar/Current=0.01*t", "Boundary/Applied flux density=0;t;0"});
    expect_near(run.last("power_bar"), current_loss + field_loss, 1e-3);
    EXPECT_THAT(run.log, Not(HasSubstr("short it")));
  }
}

TEST(Sides, ABarWithoutAirReturnsItsCurrentAlongItsSurface)
{
  const Outcome run = run_case(
      model(false) + at_rest +
      Overrides{"Order=3", "Coils/default/Terminals=zmin,zmax", "Coils/default/Current=1"});
  constexpr double torsion_integral = 0.0351443; // of the unit square
  expect_near(energy_of(run), mu0 / 2 * torsion_integral, 1e-3);
}

TEST(Sides, AProblemWithoutUnknownsIsRefused)
{
  const Overrides slice{"Mesh/Cells=8,8,1",
                        "Partition/Subdomains=4",
                        "Materials/default/Relative permeability=1",
                        "Materials/tape/Region=abs(x-0.5)<0.25 && abs(y-0.45)<0.05",
                        "Materials/tape/Conductivity=1",
                        "Boundary/Applied flux density=0;t;0",
                        "Boundary/Unnamed=flux normal"};
  input::expect_refusal([&] { run_case(slice + in_time("h-phi")); },
                        {"no unknown", "Flux parallel"});
}

} // namespace
} // namespace curlew::testing::sides
