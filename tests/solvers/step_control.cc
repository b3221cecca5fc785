#include <curlew/solvers/step_control.h>

#include <gtest/gtest.h>

namespace curlew::solvers {
namespace {

TimeOptions time_settings(double end, double step, bool adaptive)
{
  TimeOptions settings;
  settings.end = end;
  settings.step = step;
  settings.adaptive = adaptive;
  return settings;
}

TEST(StepControl, FixedStepsAreEqualToTheLastBitAndLandOnTheEnd)
{
  const StepControl control(time_settings(0.02, 1e-4, false));
  double time = 0;
  int steps = 0;
  for (; !control.has_ended(time); ++steps) {
    const StepControl::Step step = control.plain_step(time, 1e-4);
    ASSERT_EQ(step.size, 1e-4);
    time = step.end_time;
  }
  EXPECT_EQ(steps, 200);
  EXPECT_EQ(time, 0.02);
  EXPECT_FALSE(control.after_failure(1e-4, 1e-4));
}

TEST(StepControl, RoundOffLeavesNoSliverOfAStepWhateverTheSmallestSize)
{
  TimeOptions settings = time_settings(0.9, 0.3, false); // 3 * 0.3 < 0.9
  settings.min_step = 1e-12;
  EXPECT_EQ(StepControl(settings).plain_step(0.6, 0.3).end_time, 0.9);
}

TEST(StepControl, FixedStepsReturnToTheirMultiplesAfterAFailure)
{
  TimeOptions settings = time_settings(10, 1, false);
  settings.min_step = 0.1;
  const StepControl control(settings);
  EXPECT_EQ(control.after_failure(1, 1), 0.25);
  EXPECT_EQ(control.after_failure(0.25, 1), 0.1);
  EXPECT_FALSE(control.after_failure(0.1, 1));
  EXPECT_EQ(control.plain_step(0.75, 1).end_time, 1);
}

TEST(StepControl, AdaptiveStepsChangeOnlyForAClearGain)
{
  const StepControl control(time_settings(100, 1, true));
  EXPECT_EQ(control.after_success(1, 1, 6e-4), 1);
  EXPECT_EQ(control.after_success(1, 1, 0.0), 2);
  EXPECT_EQ(control.after_success(3, 3, 0.0), 4);
  EXPECT_FALSE(control.is_too_large(3e-3));
  EXPECT_DOUBLE_EQ(control.after_success(1, 1, 4e-3), 0.4);
  EXPECT_DOUBLE_EQ(control.after_error(1, 16e-3).value_or(0), 0.2);
  EXPECT_EQ(control.plain_step(98.5, 1).size, 0.75);
}

} // namespace
} // namespace curlew::solvers
