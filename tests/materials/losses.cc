#include <curlew/materials/sheet_currents.h>
#include <curlew/materials/steinmetz.h>

#include <gtest/gtest.h>

#include <numbers>

namespace curlew::materials {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;

TEST(SheetCurrents, LoseInTimeWhatTheyDoInFrequencyUpToEightSkinDepths)
{
  constexpr double nu = 500;
  constexpr int steps_per_period = 4000;
  const LaminatedLaw law{{{nu, nu, nu}}, nullptr, {0, 0, 1}};
  for (const double depths : {0.01, 1.0, 3.0, 8.0}) {
    const double sluggishness = 2 * nu * depths * depths / two_pi; // at 1 Hz
    SheetState state;
    double loss = 0;
    for (int step = 1; step <= 8 * steps_per_period; ++step) {
      const double size = 1.0 / steps_per_period;
      state = SheetStep(law, sluggishness, state.profile, size)
                  .completed({std::sin(two_pi * step * size), 0, 0});
      loss += step > 7 * steps_per_period ? size * state.loss_density : 0;
    }
    // The loss of a sheet with a sine of 1 T for its mean, in closed form.
    const double classical = two_pi * two_pi * sluggishness / 24;
    const double exact = classical * 3 / depths * (std::sinh(depths) - std::sin(depths)) /
                         (std::cosh(depths) - std::cos(depths));
    EXPECT_NEAR(two_pi / 2 * sheet_drag(nu, sluggishness, two_pi).imag(), exact, 1e-6 * exact);
    EXPECT_NEAR(loss, exact, 0.01 * exact) << depths << " skin depths";
  }
}

/// The energy of one cycle of one second.
double lost_under(const Steinmetz &law, double (*waveform)(double))
{
  constexpr int n_steps = 2000;
  const Vector3 direction{0.6, 0, 0.8};
  CoreCycle cycle{.last = waveform(0) * direction};
  for (int step = 1; step <= n_steps; ++step)
    cycle.follow(law, waveform(1.0 * step / n_steps) * direction, 1.0 / n_steps, 1.0 / n_steps);
  return cycle.energy_density(law);
}

TEST(CoreLoss, OfASineIsSteinmetzsWhateverItsBias)
{
  const Steinmetz law{3, 1.6, 2.7};
  const double expected = 3 * std::pow(0.4, 2.7);
  EXPECT_NEAR(lost_under(law, [](double t) { return 0.9 + 0.4 * std::sin(two_pi * t); }), expected,
              1e-5 * expected);
  EXPECT_NEAR(law.loss_density(1, {{{0, 0.24, 0}, {0, 0.32, 0}}}), expected, 1e-12);
}

TEST(CoreLoss, OfATriangleIsThatOfEddyCurrentsIfBothExponentsAreTwo)
{
  // Such a loss goes with the mean square of the rate, which is 16 here and 2 pi^2 for a sine.
  const auto triangle = [](double t) { return 4 * std::abs(t - 0.5) - 1; };
  EXPECT_NEAR(lost_under({1, 2, 2}, triangle), 32 / (two_pi * two_pi), 1e-9);
}

} // namespace
} // namespace curlew::materials
