#include <curlew/solvers/history.h>

#include <gtest/gtest.h>

namespace curlew::solvers {
namespace {

/// x = t and y = 2 t, after steps of uneven sizes.
const results::Table uneven_steps{{"time", "step_size", "x", "y"},
                                  {{1, 1, 1, 2}, {3, 2, 3, 6}, {4, 1, 4, 8}}};

TEST(History, IntegralsMayBeginWithinAStep)
{
  EXPECT_DOUBLE_EQ(time_integral(uneven_steps, "y"), 2 + 2 * 6 + 8);
  EXPECT_DOUBLE_EQ(time_integral(uneven_steps, "y", 2.5), 0.5 * 6 + 8);
  for (const double from : {0.0, 0.5, 2.5})
    EXPECT_DOUBLE_EQ(path_integral(uneven_steps, "y", "x", from), 16 - from * from);
}

TEST(History, StepsOfSecondOrderIntegrateAParabolaAndKeepADecayPositive)
{
  const results::Table history{{"time", "step_size", "square", "decay", step_order_column},
                               {{1, 1, 1, 1e6, 1}, {3, 2, 9, 1, 1}, {4, 1, 16, 0, 2}}};
  for (const double from : {3.0, 3.5})
    EXPECT_NEAR(time_integral(history, "square", from), (64 - from * from * from) / 3, 1e-12);
  EXPECT_GE(time_integral(history, "decay", 3), 0);
}

TEST(History, ACycleLeavesOutTheFirstQuarterPeriodIfItCan)
{
  const auto cycle_of = [](const std::string &formula, double period) {
    const Drive drive{.formula = input::Expression(formula, {input::Variable::t})};
    return last_cycle(uneven_steps, period, Drives(MPI_COMM_WORLD, {drive}, 4, 1e-3));
  };
  EXPECT_FALSE(cycle_of("sin(2*pi*t/5.4)", 5.4));
  const Cycle half = cycle_of("sin(2*pi*t/3.3)", 3.3).value_or(Cycle{});
  EXPECT_DOUBLE_EQ(half.repeats() * (4 - half.from), 3.3);
  EXPECT_TRUE(half.is_half);
  EXPECT_DOUBLE_EQ(4 - cycle_of("sin(2*pi*t/3.2)", 3.2).value_or(Cycle{}).from, 3.2);

  const Cycle biased = cycle_of("1+sin(2*pi*t/3.3)", 3.3).value_or(Cycle{});
  EXPECT_DOUBLE_EQ(4 - biased.from, 3.3);
  EXPECT_TRUE(biased.includes_start);
  EXPECT_FALSE(cycle_of("1+sin(2*pi*t/5)", 5));
}

} // namespace
} // namespace curlew::solvers
