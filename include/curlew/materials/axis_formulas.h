#pragma once

#include <curlew/input/binding.h>
#include <curlew/materials/site.h>

#include <optional>
#include <span>
#include <vector>

namespace curlew::materials {

/// A property that may depend on the direction. It is one formula, or three for x, y and z.
class AxisFormulas {
public:
  AxisFormulas() : AxisFormulas(0.0) {}
  explicit AxisFormulas(double value) : formulas{input::Expression(value)} {}

  /// Throws InputError unless the text is one formula, or three with semicolons between them.
  AxisFormulas(std::string_view text, const std::vector<input::Variable> &variables,
               const input::Location &location);

  bool is_isotropic() const { return formulas.size() == 1; }
  bool is_constant() const;
  bool is_zero() const;

  /// Whether it is this number in every direction and at every point.
  bool equals(double number) const;

  /// The values along the axes. Throws InputError, on this rank only, for a value that lacks the
  /// required sign.
  Vector3 at(const Site &site, input::Sign sign) const;

  std::span<const input::Expression> parts() const { return formulas; }
  std::string text() const;
  const input::Location &location() const { return formulas.front().location(); }

private:
  std::vector<input::Expression> formulas;
};

/// Binds a key to one formula or three. The sign of a constant is checked when it is read.
input::Binding axis_formulas(AxisFormulas &member, input::Sign sign,
                             const std::vector<input::Variable> &variables);
input::Binding axis_formulas(std::optional<AxisFormulas> &member, input::Sign sign,
                             const std::vector<input::Variable> &variables);

} // namespace curlew::materials
