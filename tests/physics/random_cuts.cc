#include "tetrahedra.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

namespace curlew::testing {
namespace {

/// Conductors in a box of 9 x 9 x 7 cells of 1 cm, whose floor and ceiling are flux parallel. Each
/// of four columns of 3 x 3 cells holds a bar from the floor to the ceiling, a ring around any
/// axis, two rings, or a hollow cube with a pocket of air in it.
struct Arrangement {
  explicit Arrangement(unsigned seed)
  {
    std::mt19937 random(seed);
    int n_bars = 0;
    for (const double x : {2.5, 6.5})
      for (const double y : {2.5, 6.5}) {
        const unsigned kind = random() % 6;
        const double z = 2.5 + static_cast<double>(random() % 3);
        if (kind < 2) {
          add({x, y, 3.5}, {0.5, 0.5 + kind, 4}, {});
          ++n_bars;
        } else if (kind == 2) {
          add({x, y, z}, {1.5, 1.5, 1.5}, {0.5, 0.5, 0.5});
        } else if (kind == 3) {
          add_ring({x, y, 1.5}, 2);
          add_ring({x, y, 4.5}, random() % 3);
        } else {
          add_ring({x, y, z}, random() % 3);
        }
      }
    n_cuts += std::max(0, n_bars - 1); // the walls let no net current pass
  }

  /// A brick less a hole, by their half widths.
  void add(const Point &centre, const Vector3 &outer, const Vector3 &hole)
  {
    const auto brick = [&](const Vector3 &half) {
      return fmt::format("(abs(100*x-{})<{} && abs(100*y-{})<{} && abs(100*z-{})<{})", centre[0],
                         half[0], centre[1], half[1], centre[2], half[2]);
    };
    region += fmt::format(" || {} > {}", brick(outer), brick(hole));
  }

  void add_ring(const Point &centre, std::size_t axis)
  {
    Vector3 outer{1.5, 1.5, 1.5};
    outer[axis] = 0.5;
    add(centre, outer, {0.5, 0.5, 0.5});
    ++n_cuts;
  }

  Overrides problem() const
  {
    return {"Problem=transient",
            "Mesh/Size=0.09,0.09,0.07",
            "Mesh/Cells=9,9,7",
            "Partition/Subdomains=3,4,2",
            "Materials/metal/Region=" + region,
            "Materials/metal/Conductivity=1e7",
            "Materials/default/Relative permeability=1",
            "Boundary/Natural=zmin,zmax",
            "Boundary/Value=t*(1+20*y);t*(2+20*x);3*t",
            "Time/Adaptive=false",
            "Time/Step=1e-3",
            "Time/End=2e-3"};
  }

  std::string region = "0";
  int n_cuts = 0;
};

Outcome expect_as_in_resistive_air(const Arrangement &arrangement, const Overrides &settings,
                                   Outcome (*run)(const Overrides &))
{
  const Overrides problem = arrangement.problem() + settings;
  const Outcome resistive = run(problem + Overrides{"Materials/default/Resistivity=1"});
  Outcome insulating = run(problem);
  EXPECT_EQ(insulating["transient"]["cuts"], arrangement.n_cuts);
  EXPECT_NEAR(insulating.last("power_metal") / resistive.last("power_metal"), 1, 1e-4);
  return insulating;
}

TEST(RandomCuts, RingsAndBarsLoseWhatTheyDoInResistiveAir)
{
  for (unsigned seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const Outcome run =
        expect_as_in_resistive_air(Arrangement(seed), {"Newton/Linear tolerance=1e-6"},
                                   seed % 2 == 0 ? run_on_tetrahedra : run_case);
    EXPECT_LE(run.results.summary.iterations, 20);
  }
}

TEST(RandomCuts, HoldAtOrderTwo)
{
  const Outcome run = expect_as_in_resistive_air(
      Arrangement(8), {"Order=2", "Mesh/Distortion=0.15", "Newton/Linear tolerance=1e-6"},
      run_case);
  EXPECT_LE(run.results.summary.iterations, 20);
}

TEST(RandomCuts, SuitEverySolver)
{
  const Overrides problem = Arrangement(9).problem() +
                            Overrides{"Boundary/Value=t;2*t;3*t", "Partition/Subdomains=4,4,4"};
  const double power = run_case(problem + Overrides{"Solver/Method=direct"}).last("power_metal");
  for (const Overrides &solver : std::vector<Overrides>{
           {"Solver/Levels=3"},
           {"Solver/Levels=4", "Solver/Adaptive threshold=1.5"},
           {"Solver/Factorization=cholmod"},
           {"Solver/Objects=physics"},
           {"Solver/Scaling=omega"},
           {"Solver/Scaling=alpha", "Solver/Objects=relaxed", "Solver/Perturbation=true"}}) {
    SCOPED_TRACE(solver.front());
    EXPECT_NEAR(run_case(problem + solver).last("power_metal") / power, 1, 1e-5);
  }
}

TEST(RandomCuts, ARingHoldsAtEveryOrder)
{
  const Overrides ring{
      "Problem=transient",
      "Mesh/Cells=3,3,3",
      "Boundary/Natural=xmin,xmax,ymin,ymax",
      "Partition/Subdomains=2,2,1",
      "Materials/metal/Region=abs(z-0.5)<0.1666 && max(abs(x-0.5),abs(y-0.5))>0.1666",
      "Materials/metal/Conductivity=1e5",
      "Materials/default/Relative permeability=1",
      "Boundary/Value=t;0;t",
      "Time/Adaptive=false",
      "Time/Step=1e-2",
      "Time/End=1e-2"};
  for (const auto run : {run_case, run_on_tetrahedra})
    for (const char *order : {"Order=3", "Order=4"}) {
      const Overrides problem = ring + Overrides{order};
      const Outcome insulating = run(problem);
      // The one cut leads through the hole, from the floor to the ceiling.
      EXPECT_EQ(insulating["transient"]["cuts"], 1);
      EXPECT_NEAR(
          insulating.last("power_metal") /
              run(problem + Overrides{"Materials/default/Resistivity=1e2"}).last("power_metal"),
          1, 1e-4)
          << order;
    }
}

} // namespace
} // namespace curlew::testing
