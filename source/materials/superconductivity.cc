#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/materials/superconductivity.h>

#include <fmt/format.h>

namespace curlew::materials {
namespace {

using input::Sign;

constexpr double greatest_exponent = 1e4;

/// A superconductor whose Jc depends on B, and that is given no normal state, has one of so many
/// times Ec / Jc(0). That is 1e-3 ohm m at 1e8 A/m^2. Without it, nothing would bound the
/// resistivity as Jc falls.
constexpr double implied_normal_state = 1e9;

/// Below this fraction of its value without a field, Jc counts as zero.
constexpr double vanishing_fraction = 1e-12;

/// A formula may divide by B to find the field's direction. Without a field, that is taken to be z.
Vector3 with_direction(const input::Expression &formula, const Vector3 &B)
{
  return B == Vector3{} && formula.depends_on_direction() ? Vector3{0, 0, 1e-30} : B;
}

double exponent_at(const input::Expression &formula, const Point &point, const Vector3 &B)
{
  const double n = formula(point, 0, with_direction(formula, B));
  if (!(n >= 1 && n <= greatest_exponent))
    refuse(formula.location(),
           fmt::format("is {:.6g} at ({:.6g}, {:.6g}, {:.6g}) and B = {:.6g} T, but must be from 1 "
                       "to {:g}.\nBound it, as in max(1, {}).",
                       n, point[0], point[1], point[2], norm(B), greatest_exponent,
                       formula.text()));
  return n;
}

/// A constant is checked, and written back, as a number is.
input::Binding exponent_formula(input::Expression &member)
{
  input::Binding binding = formula(member, Sign::any, input::flux_density_variables);
  binding.pattern.text += fmt::format(" that is from 1 to {:g}", greatest_exponent);
  binding.read = [&member, read = binding.read](const std::string &value,
                                                const input::Location &location) {
    read(value, location);
    if (!member.is_constant())
      return;
    double constant = 0;
    number(constant, input::Range::from_to(1, greatest_exponent))
        .read(input::to_text(member({})), location);
    member = input::Expression(constant);
  };
  return binding;
}

} // namespace

Conduction Superconductivity::at(const Point &point, const Vector3 &B,
                                 const OhmsLaw &normal_state) const
{
  const input::Expression &formula = critical_current_density.value();
  const bool has_normal_state = normal_state.conducts();
  const double without_field =
      fem::evaluate(formula, has_normal_state ? Sign::non_negative : Sign::positive, point, 0,
                    with_direction(formula, {}));
  Conduction law{.critical_current_density = without_field,
                 .critical_electric_field = critical_electric_field,
                 .exponent = exponent_at(exponent, point, B)};
  if (has_normal_state)
    law.ohmic_resistivity = 1 / normal_state.at(point).greatest();
  if (!formula.depends_on_field())
    return law;

  const double Jc = fem::evaluate(formula, Sign::any, point, 0, with_direction(formula, B));
  if (!has_normal_state && Jc <= 0)
    refuse(formula.location(),
           fmt::format("is {:.6g} at B = {:.6g} T, but must be positive in a material without a "
                       "normal state.\nGive the material a Resistivity, or change \"{}\".",
                       Jc, norm(B), formula.text()));
  law.critical_current_density = Jc > vanishing_fraction * without_field ? Jc : 0;
  if (!has_normal_state)
    law.ohmic_resistivity = implied_normal_state * critical_electric_field / without_field;
  return law;
}

std::vector<input::Key> keys_of(Superconductivity &law)
{
  const input::Condition superconductor{law.is_given(), "to superconductors"};
  return {
      {"Critical current density",
       formula(law.critical_current_density, Sign::positive, input::flux_density_variables),
       "Jc in A/m^2, which makes the material a superconductor with E = Ec (J/Jc)^n. B is the "
       "magnitude of the flux density, in tesla, and Bx, By and Bz are its components. Beside a "
       "Resistivity, Jc may fall to zero."},
      {"Critical electric field", number(law.critical_electric_field, input::Range::above(0)),
       "Ec in V/m.", superconductor},
      {"Exponent", exponent_formula(law.exponent), "The power law's n.", superconductor}};
}

} // namespace curlew::materials
