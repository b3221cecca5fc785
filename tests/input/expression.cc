#include "refusal.h"

#include <curlew/input/expression.h>

#include <cmath>
#include <numbers>

namespace curlew::input {
namespace {

TEST(Expression, SeesTheFieldInTheFrameOfANormal)
{
  Arguments arguments;
  arguments.T = 77;
  arguments.normal = {0.6, 0, 0.8};
  arguments.B = -1 * arguments.normal + Vector3{0, std::sqrt(3), 0};
  const auto value = [&](const char *text) {
    return Expression(text, material_variables).at(arguments);
  };
  EXPECT_NEAR(value("Bperp"), 1, 1e-14);
  EXPECT_NEAR(value("Bpar"), std::sqrt(3), 1e-14);
  EXPECT_NEAR(value("angle"), 120, 1e-12);
  EXPECT_NEAR(value("T * B"), 154, 1e-12);
}

TEST(Expression, FollowsTheRulesOfArithmetic)
{
  const double x = 0.25, y = -2, z = 3;
  const std::pair<const char *, double> cases[] = {{"1d-3", 1e-3},
                                                   {"2.5D+2 * x", 250 * x},
                                                   {"-y^2", -y * y},
                                                   {"2^3^2", 512},
                                                   {"y**2 / 2 / z", y * y / 2 / z},
                                                   {"sin (pi * x)", std::sin(std::numbers::pi * x)},
                                                   {"log(z) + log10(100)", std::log(z) + 2},
                                                   {"1 / mu0", 1e7 / (4 * std::numbers::pi)},
                                                   {"if(x < 0.5 & y > 0, 1, 2)", 2},
                                                   {"x > 1 || z == 3 ? 7 : 8", 7},
                                                   {"max(x, y, z) + min(1,2)", z + 1},
                                                   {"(x < 1) == (y < 1)", 1},
                                                   {"mod(y, z)", 1}};
  for (const auto &[text, value] : cases)
    EXPECT_DOUBLE_EQ(Expression(text)({x, y, z}), value) << text;
}

TEST(Expression, KeepsItsDigitsInInverseHyperbolicFunctions)
{
  EXPECT_DOUBLE_EQ(Expression("asinh(x)")({-1e9, 0, 0}), -std::log(2e9));
  EXPECT_DOUBLE_EQ(Expression("asinh(x)")({1e-20, 0, 0}), 1e-20);
  EXPECT_DOUBLE_EQ(Expression("atanh(x)")({1e-20, 0, 0}), 1e-20);
  EXPECT_DOUBLE_EQ(Expression("acosh(x)")({1e200, 0, 0}), std::log(2e200));
  EXPECT_EQ(Expression("log2(2^29)")({}), 29);
}

TEST(Expression, TakesEveryNumberButZeroAsTrue)
{
  for (const char *text : {"0.5 && 1", "0 || 0.5", "0.25 & 1e20", "x + (0.5 && 0.5)"})
    EXPECT_EQ(Expression(text)({}), 1) << text;
  EXPECT_EQ(Expression("0.5 && 0")({}), 0);
}

TEST(Expression, KnowsWhatItDependsOn)
{
  EXPECT_TRUE(Expression("2 * pi * exp(1)").is_constant());
  EXPECT_TRUE(VectorExpression("0; 1 - 1; 0.0").is_zero());

  const Expression kim("1e8 / (1 + B / 0.5) + t", {Variable::t, Variable::B});
  EXPECT_TRUE(kim.depends_on(Variable::B));
  EXPECT_FALSE(kim.depends_on(Variable::x));
  EXPECT_DOUBLE_EQ(kim({}, 2, {0.3, 0, -0.4}), 5e7 + 2);
  EXPECT_FALSE(kim.depends_on_direction());

  const std::vector<Variable> variables{Variable::B, Variable::Bx, Variable::By, Variable::Bz};
  const Expression anisotropic("Bx + 10*By + 100*Bz", variables);
  EXPECT_TRUE(anisotropic.depends_on_direction());
  EXPECT_FALSE(anisotropic.depends_on(Variable::B));
  EXPECT_DOUBLE_EQ(anisotropic({}, 0, {1, 2, 3}), 321);
}

TEST(Expression, ACopyOutlivesTheOriginal)
{
  Expression copy;
  {
    const Expression original("x + 2 * y");
    copy = original;
  }
  EXPECT_EQ(copy({1, 2, 3}), 5);
}

TEST(Expression, MistakesGetTheirCause)
{
  const std::pair<const char *, const char *> cases[] = {{"0,5", "decimal comma"},
                                                         {"2 * (0,5 + x)", "decimal comma"},
                                                         {"sin(0,5)", "decimal comma"},
                                                         {"max(x, 0,5)", "decimal comma"},
                                                         {"x = 1", "=="},
                                                         {"0 < x <= 0.5", "chained"},
                                                         {"2x", "operator is missing"},
                                                         {"sqr(x)", "\"sqrt\""},
                                                         {"sin x", "brackets"},
                                                         {"t", "variables here are x, y, z"},
                                                         {"(x", "never closed"},
                                                         {"x)", "closes nothing"},
                                                         {"x +", "ends too early"},
                                                         {"1 / 0", "not finite"},
                                                         {"1e999", "range"},
                                                         {"x % 2", "not an operator"},
                                                         {"", "lacks a value"}};
  for (const auto &mistake : cases)
    expect_refusal([&] { return Expression(mistake.first); }, {mistake.second});
  expect_refusal([] { return Expression(std::string(20'000, '-') + "x"); }, {"limit"});
  expect_refusal([] { return VectorExpression("1, 1, 1"); }, {"three components"});
}

} // namespace
} // namespace curlew::input
