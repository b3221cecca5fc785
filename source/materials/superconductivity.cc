#include <curlew/fem/data.h>
#include <curlew/input/text.h>
#include <curlew/materials/superconductivity.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace curlew::materials {
namespace {

using input::Sign;

constexpr double greatest_exponent = 1e4;

/// A superconductor whose Jc depends on B, and that is given no normal state, gets one whose
/// resistivity is this multiple of Ec / Jc(0). That is 1e-3 ohm m at 1e8 A/m^2. Without it, nothing
/// would bound the resistivity as Jc falls.
constexpr double implied_normal_state = 1e9;

/// Below this fraction of its value without a field, Jc counts as zero.
constexpr double vanishing_fraction = 1e-12;

/// A Jc(T) also counts as zero below this value in A/m^2, as it tails off towards the critical
/// temperature.
constexpr double vanishing_density = 1e-6;

/// A part of a message, such as " and B = 2 T and T = 77 K", with the variables that the formula
/// uses.
std::string describe_state(const input::Expression &formula, const Site &site)
{
  return (formula.depends_on_field() ? fmt::format(" and B = {:.6g} T", norm(site.B)) : "") +
         (formula.depends_on(input::Variable::T) ? fmt::format(" and T = {:.6g} K", site.T) : "");
}

double exponent_at(const input::Expression &formula, const Site &site)
{
  const double n = formula.at(site);
  if (!(n >= 1 && n <= greatest_exponent))
    refuse(formula.location(),
           fmt::format("is {:.6g} at ({:.6g}){}, but must be from 1 to {:g}.\nBound it, as in "
                       "max(1, {}).",
                       n, fmt::join(site.point, ", "), describe_state(formula, site),
                       greatest_exponent, formula.text()));
  return n;
}

/// A formula that falls with B or T may pass zero in a material with a normal state.
double critical_density_at(const input::Expression &formula, const Site &site,
                           bool has_normal_state)
{
  if (site.B == Vector3{} && !formula.depends_on(input::Variable::T))
    return fem::evaluate_at(formula, has_normal_state ? Sign::non_negative : Sign::positive, site);
  const double Jc = fem::evaluate_at(formula, Sign::any, site);
  if (!has_normal_state && Jc <= 0)
    refuse(formula.location(),
           fmt::format("is {:.6g} at ({:.6g}){}, but must be positive in a material without a "
                       "normal state.\nGive the material a Resistivity, or change \"{}\".",
                       Jc, fmt::join(site.point, ", "), describe_state(formula, site),
                       formula.text()));
  return has_normal_state && Jc < vanishing_density ? 0 : Jc;
}

/// A constant is checked at once, and is written back as a plain number.
input::Binding exponent_formula(input::Expression &member)
{
  input::Binding binding = formula(member, Sign::any, input::material_variables);
  binding.pattern.text += fmt::format(" that is from 1 to {:g}", greatest_exponent);
  binding.read = [&member, read = binding.read](const std::string &value,
                                                const input::Location &location) {
    read(value, location);
    if (!member.is_constant())
      return;
    const double n = member({});
    if (n < 1 || n > greatest_exponent)
      refuse(location, fmt::format("is {}, but must be from 1 to {:g}.", input::cite(member.text()),
                                   greatest_exponent));
    member = input::Expression(input::to_text(n), {}, location);
  };
  return binding;
}

} // namespace

Conduction Superconductivity::at(const Site &site, const OhmsLaw &normal_state) const
{
  const input::Expression &formula = critical_current_density.value();
  const bool has_normal_state = normal_state.conducts();
  Site field_free = site;
  field_free.B = {};
  // Jc is usually judged against its value without a field. A Jc(T) beside a normal state may fall
  // to zero even there, and so has no such reference.
  const bool needs_no_reference = has_normal_state && formula.depends_on(input::Variable::T);
  const double reference =
      critical_density_at(formula, needs_no_reference ? site : field_free, has_normal_state);
  Conduction law{.critical_current_density = reference,
                 .critical_electric_field = critical_electric_field,
                 .exponent = exponent_at(exponent, site)};
  if (has_normal_state)
    law.ohmic_resistivity = 1 / normal_state.at(site).greatest();
  if (needs_no_reference || !formula.depends_on_field())
    return law;

  const double Jc = critical_density_at(formula, site, has_normal_state);
  law.critical_current_density = Jc > vanishing_fraction * reference ? Jc : 0;
  if (!has_normal_state)
    law.ohmic_resistivity = implied_normal_state * critical_electric_field / reference;
  return law;
}

std::vector<input::Key> keys_of(Superconductivity &law)
{
  const input::Condition superconductor{law.is_given(), "to superconductors"};
  return {
      {"Critical current density",
       formula(law.critical_current_density, Sign::positive, input::material_variables),
       "Jc in A/m^2, which makes the material a superconductor with E = Ec (J/Jc)^n. B is the "
       "magnitude of the flux density, in tesla, and Bx, By and Bz are its components. With a "
       "Normal, Bperp and Bpar are its magnitudes along that and across it, and angle lies between "
       "the two, in degrees. T is the temperature. Beside a "
       "Resistivity, Jc may fall to zero."},
      {"Critical electric field", number(law.critical_electric_field, input::Range::above(0)),
       "Ec in V/m.", superconductor},
      {"Exponent", exponent_formula(law.exponent), "The power law's n.", superconductor}};
}

} // namespace curlew::materials
