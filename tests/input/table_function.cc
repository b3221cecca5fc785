#include "refusal.h"

#include <curlew/input/table_function.h>
#include <curlew/parallel/collectives.h>

#include <cmath>
#include <random>
#include <sstream>

namespace curlew::input {
namespace {

using TableLaw = std::function<double(double, double, double)>;
using Knots = std::vector<double>;

/// The rows of a law, with -- where it is NaN.
std::string rows_of(const TableLaw &law, const Knots &xs, const Knots &ys, const Knots &zs)
{
  std::ostringstream text;
  text.precision(17);
  text << "T (K),B (T),Angle (°),Ic/w (A/cm)\n";
  for (const double z : zs)
    for (const double x : xs)
      for (const double y : ys) {
        text << x << ',' << y << ',' << z << ',';
        (std::isnan(law(x, y, z)) ? text << "--" : text << law(x, y, z)) << '\n';
      }
  return text.str();
}

TableFunction function_of(const std::string &text, std::vector<std::string> arguments = {},
                          std::string value = {})
{
  return {parse_table(text, "data.csv"),
          {.name = "f", .arguments = std::move(arguments), .value = std::move(value)}};
}

double value_of(const TableFunction &f, std::initializer_list<double> arguments)
{
  return f({arguments.begin(), arguments.size()});
}

const Knots temperatures{20, 30, 45, 60, 70, 77}, fields{0, 0.1, 0.3, 0.6, 1, 1.5, 2, 3, 5, 8},
    angles{0, 20, 40, 55, 65, 75, 82, 86, 90, 94, 98, 105, 115, 125, 140, 160, 180};

double critical_current(double T, double B, double degrees)
{
  const double angle = degrees * M_PI / 180;
  return 900 * std::pow(1 - T / 92, 1.5) /
         std::pow(1 + B * std::hypot(std::cos(angle), 0.3 * std::sin(angle)), 0.6);
}

double greatest_error(const TableFunction &f, const TableLaw &law)
{
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  double worst = 0;
  for (int k = 0; k < 2000; ++k) {
    const double T = 20 + 57 * unit(random), B = 8 * unit(random), angle = 180 * unit(random);
    worst = std::max(worst, std::abs(value_of(f, {T, B, angle}) / law(T, B, angle) - 1));
  }
  return worst;
}

TEST(TableFunction, ReproducesMultilinearAndExponentialLaws)
{
  for (const TableLaw &law :
       {TableLaw([](double x, double y, double z) { return (1 + x) * (2 + y) * (200 - z); }),
        TableLaw([](double x, double y, double z) { return std::exp(x / 9 - y + z / 50); })})
    EXPECT_LT(greatest_error(function_of(rows_of(law, temperatures, fields, angles)), law), 1e-9);
  EXPECT_DOUBLE_EQ(value_of(function_of("0, 1\n1, 101\n"), {0.25}), 26);
}

TEST(TableFunction, FollowsACriticalCurrentThroughGaps)
{
  std::mt19937 random(2);
  const auto with_gaps = [&](double T, double B, double angle) {
    const bool is_inner = T > 20 && T < 77;
    return is_inner && random() % 5 == 0 ? NAN : critical_current(T, B, angle);
  };
  const TableFunction whole = function_of(rows_of(critical_current, temperatures, fields, angles));
  EXPECT_LT(greatest_error(whole, critical_current), 0.02);
  const TableFunction f = function_of(rows_of(with_gaps, temperatures, fields, angles));
  EXPECT_LT(greatest_error(f, critical_current), 0.05);
  EXPECT_EQ(f.excursions(MPI_COMM_WORLD), "");
}

TEST(TableFunction, IsMonotoneAndSmoothThroughSteps)
{
  const TableLaw steps = [](double T, double B, double angle) {
    return T + 9 * B + angle / 7 < 70 ? 100 - T / 10 : std::max(0.0, 3 - B);
  };
  const TableFunction f = function_of(rows_of(steps, temperatures, fields, angles));
  std::mt19937 random(3);
  std::uniform_real_distribution<double> unit;
  for (int k = 0; k < 3000; ++k) {
    const double T = 20 + 57 * unit(random), B = 8 * unit(random), angle = 180 * unit(random);
    const double here = value_of(f, {T, B, angle});
    EXPECT_GE(here, 0);
    EXPECT_LE(value_of(f, {T + 0.5, B, angle}), here + 1e-6);
    EXPECT_LE(value_of(f, {T, B + 0.05, angle}), here + 1e-6);
    EXPECT_LE(value_of(f, {T, B, angle + 1}), here + 1e-6);

    const double h = 1e-6, knot = value_of(f, {45, B, angle});
    EXPECT_NEAR((value_of(f, {45 + h, B, angle}) - knot) / h,
                (knot - value_of(f, {45 - h, B, angle})) / h, 1e-4);
  }
  for (const double T : temperatures)
    for (const double B : fields)
      EXPECT_NEAR(value_of(f, {T, B, 55}), steps(T, B, 55), 1e-10);
}

TEST(TableFunction, KeepsItsEdgeAndSaysHowFarAnyRankLeftIt)
{
  const TableLaw cut_off = [](double T, double B, double angle) {
    return T + 5 * B > 90 ? NAN : critical_current(T, B, angle);
  };
  const TableFunction f = function_of(rows_of(cut_off, temperatures, fields, {0}), {"T", "B"});
  EXPECT_NEAR(value_of(f, {20, 8}), critical_current(20, 8, 0), 1e-9);
  EXPECT_TRUE(std::isnan(value_of(f, {NAN, 99})));
  EXPECT_EQ(f.excursions(MPI_COMM_WORLD), "");
  if (parallel::rank(MPI_COMM_WORLD) + 1 == parallel::size(MPI_COMM_WORLD)) {
    EXPECT_NEAR(value_of(f, {4, 12}), critical_current(20, 8, 0), 1e-9);
    EXPECT_LE(value_of(f, {77, 8}), (1 + 1e-9) * critical_current(77, 2, 0));
  }
  const std::string text = f.excursions(MPI_COMM_WORLD);
  for (const char *part : {"T (K) down to 4,", "B (T) up to 12,", "not measured"})
    EXPECT_NE(text.find(part), std::string::npos) << text;
}

TEST(TableFunction, EnclosesItsValuesAndRatesEverMoreTightly)
{
  const TableFunction f = function_of(rows_of(critical_current, temperatures, fields, angles));
  const auto at = [&](double t) { return value_of(f, {50, 10 * t, 190 - 200 * t}); };
  for (const double width : {0.5, 0.05, 1e-5})
    for (int k = 0; k < 27; ++k) {
      const double t = 0.037 * k, end = t + width;
      const Enclosure bounds =
          f.within(std::vector<Enclosure>{{{50, 50}, {}},
                                          {{10 * t, 10 * end}, {10, 10}},
                                          {{190 - 200 * end, 190 - 200 * t}, {-200, -200}}});
      const double middle = at(t + width / 3), chord = (at(end) - at(t)) / width;
      EXPECT_TRUE(bounds.value.low <= middle + 1e-9 && middle <= bounds.value.high + 1e-9);
      EXPECT_TRUE(bounds.rate.low <= chord + 1e-6 && chord <= bounds.rate.high + 1e-6);
      EXPECT_TRUE(width > 1e-3 || (bounds.value.width() < 0.1 && bounds.rate.width() < 20));
    }
}

TEST(TableFunction, FindsColumnsAsUsersNameThem)
{
  const std::string text = "Sample 7\nSet field;Ic/w;Ic;note\n(T);(A/cm);(A)\n"
                           "1;50,5;20;first\n3;30;10;\n3;31;10;again\n2;--;--;burnt\n";
  EXPECT_DOUBLE_EQ(value_of(function_of(text, {"set field"}, "Ic"), {2}), 15);
  EXPECT_DOUBLE_EQ(value_of(function_of(text, {"1"}, "Ic/w"), {2}), 40.5);
  expect_refusal([&] { function_of(text, {"Field"}); }, {"no column", "Set field"});
  expect_refusal([&] { function_of(text, {"Ic"}); }, {"already the value"});
  expect_refusal([] { function_of("1, 2\n1, 3\n2, 4\n"); }, {"line 2", "line 1", "Arguments"});
  expect_refusal([] { function_of("1, 2\n2, 3x\n3, 4\n"); }, {"line 2", "3x"});
  expect_refusal([] { function_of("1, 2, 3, 4, 5\n"); }, {"one to three"});

  std::ostringstream scattered;
  for (int k = 0; k < 50; ++k)
    scattered << k << ',' << k * k << ",1\n";
  expect_refusal([&] { function_of(scattered.str()); }, {"50 x 50", "nominal"});
}

} // namespace
} // namespace curlew::input
