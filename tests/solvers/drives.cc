#include <curlew/parallel/collectives.h>
#include <curlew/solvers/step_control.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::solvers {
namespace {

constexpr double chord_tolerance = 1e-3;

Drive drive_of(const std::string &formula)
{
  return {.formula = input::Expression(formula, {input::Variable::t})};
}

/// The steps of a run whose estimates of the error are all zero.
std::vector<StepControl::Step> steps_for(const Drive &drive, double end)
{
  TimeOptions options;
  options.end = end;
  options.step = end / 1000;
  const StepControl control(options);
  const Drives drives(MPI_COMM_WORLD, {drive}, end, chord_tolerance);

  std::vector<StepControl::Step> steps;
  for (double time = 0, size = options.step; !control.has_ended(time) && steps.size() < 10'000;) {
    const StepControl::Step &step = steps.emplace_back(control.resolving_step(time, size, drives));
    size = control.after_success(step.is_cut ? step.size : size, step.size, 0.0);
    time = step.end_time;
  }
  return steps;
}

/// By the trapezoidal rule.
double integral_over(const std::vector<StepControl::Step> &steps, const Drive &drive,
                     const Vector3 &point = {})
{
  double sum = 0, before = drive.formula(point, 0);
  for (const StepControl::Step &step : steps) {
    const double after = drive.formula(point, step.end_time);
    sum += step.size * (before + after) / 2;
    before = after;
  }
  return sum;
}

TEST(Drives, FewStepsIntegrateAPulseAnywhereInALongRun)
{
  using std::numbers::pi;
  for (const auto &[formula, integral] : std::vector<std::pair<std::string, double>>{
           {"exp(-((t - 5000) / 1e-3)^2)", 1e-3 * std::sqrt(pi)},
           {"(t > 77 && t < 77.002) * sin(pi * (t - 77) / 0.002)", 0.004 / pi},
           {"max(0, 1 - abs(t - 9999) / 1e-4)", 1e-4},
           {"1e-9 * (t >= 12 && t < 12.01)", 1e-11}}) {
    const Drive drive = drive_of(formula);
    const std::vector<StepControl::Step> steps = steps_for(drive, 1e4);
    EXPECT_NEAR(integral_over(steps, drive), integral, 0.01 * integral) << formula;
    EXPECT_LT(steps.size(), 200) << formula;
  }
}

TEST(Drives, NoPulseOfATrainIsLost)
{
  const Drive drive = drive_of("mod(t, 10) > 9.999");
  const std::vector<StepControl::Step> steps = steps_for(drive, 105);
  EXPECT_NEAR(integral_over(steps, drive), 10 * 1e-3, 1e-5);
  EXPECT_EQ(std::ranges::count(steps, nullptr, &StepControl::Step::jumping), steps.size() - 20);
}

TEST(Drives, APulseThatOneRankSeesHoldsAllBack)
{
  Drive drive = drive_of("x * max(0, 1 - abs(t - 0.5) / 1e-3)");
  const bool is_last = parallel::rank(MPI_COMM_WORLD) == parallel::size(MPI_COMM_WORLD) - 1;
  drive.points = {{is_last ? 1.0 : 0.0, 0, 0}};
  EXPECT_NEAR(integral_over(steps_for(drive, 1), drive, {1, 0, 0}), 1e-3, 1e-5);
}

TEST(Drives, ARampOrAConstantCutsNoStep)
{
  for (const char *formula : {"3 * t", "2", "sin(t)^2 + cos(t)^2"})
    EXPECT_TRUE(std::ranges::none_of(steps_for(drive_of(formula), 7), &StepControl::Step::is_cut))
        << formula;
}

TEST(Drives, KnowWhatIsOnAtTheStart)
{
  const auto is_on = [](const char *formula) {
    return !Drives(MPI_COMM_WORLD, {drive_of(formula)}, 1, chord_tolerance)
                .switched_on_at_start()
                .empty();
  };
  EXPECT_TRUE(is_on("1e-20"));
  EXPECT_TRUE(is_on("exp(-100 * t)"));
  EXPECT_FALSE(is_on("cos(pi / 2 + t)"));
  EXPECT_FALSE(is_on("exp(-((t - 0.5) / 0.1)^2)"));
}

} // namespace
} // namespace curlew::solvers
