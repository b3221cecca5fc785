#include "enclosures.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

namespace curlew::input {
namespace {

using Operands = std::span<const Enclosure>;
using RealFunction = double (*)(double);
using std::numbers::pi;

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr Interval all_numbers{-unbounded, unbounded};

constexpr Interval exactly(double a)
{
  return {a, a};
}

Interval spanned_by(double a, double b)
{
  return std::isnan(a) || std::isnan(b) ? all_numbers : Interval{std::min(a, b), std::max(a, b)};
}

Interval hull(Interval a, Interval b)
{
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

bool holds_zero(Interval a)
{
  return a.low <= 0 && a.high >= 0;
}

bool is_zero(Interval a)
{
  return a.low == 0 && a.high == 0;
}

Interval magnitude(Interval a)
{
  return {std::max({0.0, a.low, -a.high}), std::max(-a.low, a.high)};
}

Interval monotone(RealFunction f, Interval a)
{
  return spanned_by(f(a.low), f(a.high));
}

Interval power(Interval a, double exponent)
{
  if (exponent != std::round(exponent))
    a = clamped(a, 0);
  else if (std::fmod(exponent, 2) == 0)
    a = magnitude(a);
  else if (exponent < 0 && holds_zero(a))
    return all_numbers;
  return spanned_by(std::pow(a.low, exponent), std::pow(a.high, exponent));
}

/// The range of a sine or a cosine that has a maximum at `crest`.
Interval wave(RealFunction f, double crest, Interval a)
{
  const auto passes = [a](double phase) {
    return std::ceil((a.low - phase) / (2 * pi)) <= (a.high - phase) / (2 * pi);
  };
  const Interval ends = monotone(f, a);
  return {passes(crest + pi) ? -1 : ends.low, passes(crest) ? 1 : ends.high};
}

Enclosure steady(double value)
{
  return {exactly(value), {}};
}

/// f(a), from the ranges of f and of its derivative.
Enclosure chain(Interval f, Interval derivative, const Enclosure &a)
{
  return {f, derivative * a.rate};
}

Enclosure inverse(const Enclosure &a)
{
  if (holds_zero(a.value))
    return chain(all_numbers, all_numbers, a);
  const Interval value{1 / a.value.high, 1 / a.value.low};
  return chain(value, -(value * value), a);
}

Enclosure logarithm(const Enclosure &a)
{
  const Interval domain = clamped(a.value, 0);
  return chain(monotone(std::log, domain), power(domain, -1), a);
}

Enclosure power(const Enclosure &a, const Enclosure &b)
{
  if (b.value.width() != 0)
    return a.value.low >= 0 ? exponential(b * logarithm(a)) : Enclosure{all_numbers, all_numbers};
  return chain(power(a.value, b.value.low), b.value * power(a.value, b.value.low - 1), a);
}

Enclosure sine(const Enclosure &a)
{
  return chain(wave(std::sin, pi / 2, a.value), wave(std::cos, 0, a.value), a);
}

Enclosure cosine(const Enclosure &a)
{
  return chain(wave(std::cos, 0, a.value), -wave(std::sin, pi / 2, a.value), a);
}

/// A monotone f whose derivative is (constant + factor a^2)^exponent.
Enclosure arc(RealFunction f, Interval domain, const Enclosure &a, double constant, double factor,
              double exponent)
{
  const Interval x = clamped(a.value, domain.low, domain.high);
  return chain(monotone(f, x), power(exactly(constant) + exactly(factor) * power(x, 2), exponent),
               a);
}

Enclosure arc_sine(const Enclosure &a)
{
  return arc(std::asin, {-1, 1}, a, 1, -1, -0.5);
}

Enclosure arc_tangent(const Enclosure &a)
{
  return arc(std::atan, all_numbers, a, 1, 1, -1);
}

Enclosure polar_angle(const Enclosure &y, const Enclosure &x)
{
  if (y.value.width() == 0 && x.value.width() == 0)
    return steady(std::atan2(y.value.low, x.value.low));
  if (x.value.low > 0)
    return arc_tangent(y / x);
  if (holds_zero(y.value))
    return {{-pi, pi}, all_numbers};
  return steady(std::copysign(pi / 2, y.value.low)) + -arc_tangent(x / y);
}

Enclosure hyperbolic_sine(const Enclosure &a)
{
  return chain(monotone(std::sinh, a.value), monotone(std::cosh, magnitude(a.value)), a);
}

Enclosure hyperbolic_cosine(const Enclosure &a)
{
  return chain(monotone(std::cosh, magnitude(a.value)), monotone(std::sinh, a.value), a);
}

Enclosure hyperbolic_tangent(const Enclosure &a)
{
  return chain(monotone(std::tanh, a.value), power(hyperbolic_cosine(a).value, -2), a);
}

Enclosure error_function(const Enclosure &a)
{
  const Interval bell = monotone(std::exp, -power(a.value, 2));
  return chain(monotone(std::erf, a.value), exactly(2 * std::numbers::inv_sqrtpi) * bell, a);
}

/// A function that is constant between its jumps.
Enclosure stairs(Interval value)
{
  return {value, value.width() == 0 ? Interval{} : all_numbers};
}

Enclosure rounded_down(const Enclosure &a)
{
  return stairs(monotone(std::floor, a.value));
}

Enclosure signum(const Enclosure &a)
{
  return stairs(monotone([](double x) { return x > 0 ? 1.0 : x < 0 ? -1.0 : 0.0; }, a.value));
}

Enclosure modulo(const Enclosure &a, const Enclosure &b)
{
  const Enclosure whole = rounded_down(a / b);
  return is_zero(whole.rate) ? a + -(b * whole) : Enclosure{hull({}, b.value), all_numbers};
}

Enclosure larger(const Enclosure &a, const Enclosure &b)
{
  if (a.value.low >= b.value.high)
    return a;
  if (b.value.low >= a.value.high)
    return b;
  return {{std::max(a.value.low, b.value.low), std::max(a.value.high, b.value.high)},
          hull(a.rate, b.rate)};
}

Enclosure smaller(const Enclosure &a, const Enclosure &b)
{
  return -larger(-a, -b);
}

Enclosure total(Operands a)
{
  return std::accumulate(a.begin(), a.end(), Enclosure{},
                         [](const Enclosure &sum, const Enclosure &term) { return sum + term; });
}

/// The value of a condition, which is 1 where it holds and 0 elsewhere.
Enclosure verdict(bool always, bool at_times)
{
  return stairs({always ? 1.0 : 0.0, at_times ? 1.0 : 0.0});
}

Enclosure truth(const Enclosure &a)
{
  return verdict(!holds_zero(a.value), !is_zero(a.value));
}

Enclosure negation(const Enclosure &a)
{
  return steady(1) + -truth(a);
}

Enclosure less(const Enclosure &a, const Enclosure &b)
{
  return verdict(a.value.high < b.value.low, a.value.low < b.value.high);
}

Enclosure either(const Enclosure &test, const Enclosure &yes, const Enclosure &no)
{
  if (!holds_zero(test.value))
    return yes;
  return is_zero(test.value) ? no : Enclosure{hull(yes.value, no.value), all_numbers};
}

// clang-format off
constexpr auto enclosure_rules = std::to_array<EnclosureRule>({
    {"+", [](Operands a) { return a[0] + a[1]; }},
    {"-", [](Operands a) { return a[0] + -a[1]; }},
    {"*", [](Operands a) { return a[0] * a[1]; }},
    {"/", [](Operands a) { return a[0] / a[1]; }},
    {"^", [](Operands a) { return power(a[0], a[1]); }},
    {"negate", [](Operands a) { return -a[0]; }},
    {"<", [](Operands a) { return less(a[0], a[1]); }, true},
    {">", [](Operands a) { return less(a[1], a[0]); }, true},
    {"<=", [](Operands a) { return negation(less(a[1], a[0])); }, true},
    {">=", [](Operands a) { return negation(less(a[0], a[1])); }, true},
    {"==", [](Operands a) { return negation(a[0] + -a[1]); }, true},
    {"!=", [](Operands a) { return truth(a[0] + -a[1]); }, true},
    {"&&", [](Operands a) { return smaller(truth(a[0]), truth(a[1])); }},
    {"||", [](Operands a) { return larger(truth(a[0]), truth(a[1])); }},
    {"if", [](Operands a) { return either(a[0], a[1], a[2]); }},
    {"sign", [](Operands a) { return signum(a[0]); }, true},
    {"floor", [](Operands a) { return rounded_down(a[0]); }, true},
    {"ceil", [](Operands a) { return -rounded_down(-a[0]); }, true},
    {"rint", [](Operands a) { return rounded_down(a[0] + steady(0.5)); }, true},
    {"int", [](Operands a) { return stairs(monotone(std::round, a[0].value)); }, true},
    {"mod", [](Operands a) { return modulo(a[0], a[1]); }, true},
    {"abs", [](Operands a) { return Enclosure{magnitude(a[0].value), larger(a[0], -a[0]).rate}; }},
    {"min", [](Operands a) { return std::accumulate(a.begin() + 1, a.end(), a[0], smaller); }},
    {"max", [](Operands a) { return std::accumulate(a.begin() + 1, a.end(), a[0], larger); }},
    {"sum", total},
    {"avg", [](Operands a) { return total(a) / steady(static_cast<double>(a.size())); }},
    {"pow", [](Operands a) { return power(a[0], a[1]); }},
    {"sqrt", [](Operands a) { return power(a[0], steady(0.5)); }},
    {"exp", [](Operands a) { return exponential(a[0]); }},
    {"ln", [](Operands a) { return logarithm(a[0]); }},
    {"log", [](Operands a) { return logarithm(a[0]); }},
    {"log2", [](Operands a) { return steady(std::numbers::log2e) * logarithm(a[0]); }},
    {"log10", [](Operands a) { return steady(std::numbers::log10e) * logarithm(a[0]); }},
    {"sin", [](Operands a) { return sine(a[0]); }},
    {"cos", [](Operands a) { return cosine(a[0]); }},
    {"tan", [](Operands a) { return sine(a[0]) / cosine(a[0]); }},
    {"cot", [](Operands a) { return cosine(a[0]) / sine(a[0]); }},
    {"sec", [](Operands a) { return inverse(cosine(a[0])); }},
    {"csc", [](Operands a) { return inverse(sine(a[0])); }},
    {"asin", [](Operands a) { return arc_sine(a[0]); }},
    {"acos", [](Operands a) { return steady(pi / 2) + -arc_sine(a[0]); }},
    {"atan", [](Operands a) { return arc_tangent(a[0]); }},
    {"atan2", [](Operands a) { return polar_angle(a[0], a[1]); }, true},
    {"sinh", [](Operands a) { return hyperbolic_sine(a[0]); }},
    {"cosh", [](Operands a) { return hyperbolic_cosine(a[0]); }},
    {"tanh", [](Operands a) { return hyperbolic_tangent(a[0]); }},
    {"asinh", [](Operands a) { return arc(std::asinh, all_numbers, a[0], 1, 1, -0.5); }},
    {"acosh", [](Operands a) { return arc(std::acosh, {1, unbounded}, a[0], -1, 1, -0.5); }},
    {"atanh", [](Operands a) { return arc(std::atanh, {-1, 1}, a[0], 1, -1, -1); }},
    {"erf", [](Operands a) { return error_function(a[0]); }},
    {"erfc", [](Operands a) { return steady(1) + -error_function(a[0]); }}});
// clang-format on

} // namespace

Interval clamped(Interval a, double low, double high)
{
  return {std::clamp(a.low, low, high), std::clamp(a.high, low, high)};
}

Interval operator-(Interval a)
{
  return {-a.high, -a.low};
}

Interval operator+(Interval a, Interval b)
{
  return spanned_by(a.low + b.low, a.high + b.high);
}

Interval operator*(Interval a, Interval b)
{
  const auto times = [](double u, double v) { return u == 0 || v == 0 ? 0 : u * v; };
  return hull(spanned_by(times(a.low, b.low), times(a.low, b.high)),
              spanned_by(times(a.high, b.low), times(a.high, b.high)));
}

Enclosure operator-(const Enclosure &a)
{
  return {-a.value, -a.rate};
}

Enclosure operator+(const Enclosure &a, const Enclosure &b)
{
  return {a.value + b.value, a.rate + b.rate};
}

Enclosure operator*(const Enclosure &a, const Enclosure &b)
{
  return {a.value * b.value, a.rate * b.value + a.value * b.rate};
}

Enclosure operator/(const Enclosure &a, const Enclosure &b)
{
  return a * inverse(b);
}

Enclosure exponential(const Enclosure &a)
{
  const Interval value = monotone(std::exp, a.value);
  return chain(value, value, a);
}

EnclosureRule enclosure_rule(std::string_view name)
{
  const auto *const rule = std::ranges::find(enclosure_rules, name, &EnclosureRule::name);
  if (rule != enclosure_rules.end())
    return *rule;
  return {name, [](Operands) { return Enclosure{all_numbers, all_numbers}; }};
}

} // namespace curlew::input
