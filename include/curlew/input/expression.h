#pragma once

#include <curlew/input/location.h>
#include <curlew/linalg/vector3.h>

#include <array>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace curlew::input {

/// The variables of formulas: the position and the time; the magnitude and the components of the
/// flux density; the temperature; the magnitudes of B along a normal and across it; and the angle
/// between B and that normal, in degrees.
enum class Variable { x, y, z, t, B, Bx, By, Bz, T, Bperp, Bpar, angle };

/// All that a material's law may depend on beside the position.
inline const std::vector<Variable> material_variables{
    Variable::T,  Variable::B,     Variable::Bx,   Variable::By,
    Variable::Bz, Variable::Bperp, Variable::Bpar, Variable::angle};

std::string_view name_of(Variable variable);

/// The data from which the values of all variables follow. A point alone converts to it.
struct Arguments {
  Arguments() = default;
  Arguments(const Point &place) : point(place) {}

  Point point{};
  double t = 0;
  double T = std::numeric_limits<double>::quiet_NaN(); ///< K; not a number until it is known
  Vector3 B{};
  Vector3 normal{}; ///< of length 1, if the formula needs one
};

/// What the values of a formula must be, besides finite.
enum class Sign { any, non_negative, positive };

class Waveform;

/// A formula from the parameter file. Copies are cheap and share their state, so they must stay on
/// one thread. The caller checks that values are finite: sqrt(-1) yields NaN and no error.
class Expression {
public:
  explicit Expression(double value = 0);

  /// Throws InputError unless the text is a formula in x, y, z and the further variables.
  explicit Expression(std::string_view text, const std::vector<Variable> &further_variables = {},
                      Location location = {});

  double operator()(const Point &point, double t = 0, const Vector3 &B = {}) const
  {
    return is_constant() ? constant : evaluate(point, t, B);
  }

  /// Evaluates the formula. It may divide by B to find the direction of the field, so a zero field
  /// is replaced by a tiny one along z.
  double at(const Arguments &arguments) const
  {
    return is_constant() ? constant : evaluate(arguments);
  }

  /// The text, with another formula in the place of a variable.
  std::string text_with(Variable variable, std::string_view replacement) const;

  /// This formula times a function of t. The product keeps the text of the formula, and zero stays
  /// a constant.
  Expression times(std::shared_ptr<const Waveform> factor) const;
  const std::shared_ptr<const Waveform> &waveform() const { return shape; }

  bool is_constant() const { return formula == nullptr && shape == nullptr; }
  bool is_zero() const { return is_constant() && constant == 0; }
  bool depends_on(Variable variable) const;
  bool depends_on_position() const;
  bool depends_on_normal() const;    ///< on Bperp, Bpar or angle
  bool depends_on_direction() const; ///< on those, or on Bx, By or Bz
  bool depends_on_field() const { return depends_on(Variable::B) || depends_on_direction(); }

  const std::string &text() const { return source; }
  const Location &location() const { return origin; }

private:
  struct Formula;
  double evaluate(const Point &point, double t, const Vector3 &B) const;
  double evaluate(const Arguments &arguments) const;

  std::shared_ptr<Formula> formula;
  std::shared_ptr<const Waveform> shape;
  double constant = 0;
  std::string source;
  Location origin;
};

/// Three formulas, separated by semicolons.
class VectorExpression {
public:
  VectorExpression() = default; ///< zero
  explicit VectorExpression(std::string_view text,
                            const std::vector<Variable> &further_variables = {},
                            const Location &location = {});

  Vector3 operator()(const Point &point, double t = 0) const
  {
    return {components[0](point, t), components[1](point, t), components[2](point, t)};
  }

  const Expression &operator[](int component) const { return components[component]; }

  VectorExpression times(const std::shared_ptr<const Waveform> &factor) const;

  bool is_constant() const;
  bool varies_in_space() const;
  bool is_zero() const;
  bool depends_on(Variable variable) const;

  std::string text() const;
  const Location &location() const { return components[0].location(); }

private:
  std::array<Expression, 3> components;
};

} // namespace curlew::input
