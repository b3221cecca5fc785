#include "options.h"

#include <curlew/input/limits.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::thermal {
namespace {

using input::Sign, input::Variable;

constexpr const char *heat_section = "Heat", *surfaces_section = "Surfaces";

/// The subsections of Heat/Surfaces, in the order of their first mention.
std::vector<Surface> named_surfaces(const input::Document &document)
{
  if (document.is_template)
    return {{"NAME", {}}};
  std::vector<Surface> found;
  for (const input::Statement &statement : document.statements) {
    const input::Path &path = statement.section;
    if (path.size() < 2 || path.size() > 3 || !input::same_name(path[0], heat_section))
      continue;
    // A key with slashes has all below the first level as one name.
    const std::string below = input::join({path.begin() + 1, path.end()}, "/");
    const std::size_t slash = below.find('/');
    if (slash == std::string::npos || !input::same_name(below.substr(0, slash), surfaces_section))
      continue;
    const std::string name = input::unquote(below.substr(slash + 1));
    if (std::ranges::any_of(found,
                            [&](const Surface &s) { return input::same_name(s.name, name); }))
      continue;
    if (name.empty() || found.size() == input::limits::named_subsections)
      refuse(statement.location,
             fmt::format("Heat/Surfaces takes up to {} subsections, each with a name.",
                         input::limits::named_subsections));
    found.push_back({name, statement.location});
    found.back().location.key = fmt::format("{}/{}/{}", heat_section, surfaces_section, name);
  }
  return found;
}

std::vector<input::Key> keys_of_surface(Surface &surface)
{
  const input::Condition is_free{!surface.temperature, "to a surface without a Temperature"};
  return {{"Temperature", formula(surface.temperature, Sign::positive, {Variable::t}),
           "Fixes the temperature, in kelvin. The subsection is named after a surface; or after a "
           "material, and then means its faces on the materials without a temperature."},
          {"Transfer coefficient",
           formula(surface.transfer_coefficient, Sign::non_negative, {Variable::t, Variable::T}),
           "h in W/(m^2 K), for a flux h (T - Ambient). It may be a boiling curve.", is_free},
          {"Emissivity", formula(surface.emissivity, Sign::non_negative, {Variable::T}),
           "At most 1, for the radiation to surroundings at the Ambient temperature.", is_free},
          {"Ambient",
           formula(surface.ambient, Sign::positive, {Variable::t}),
           "The temperature of the coolant or the surroundings, in kelvin.",
           {is_free.holds && surface.exchanges(),
            "to a surface with a Transfer coefficient or an Emissivity"}}};
}

void require_no_time(const input::Expression &formula, materials::Regime regime)
{
  if (formula.depends_on(Variable::t))
    refuse(formula.location(),
           fmt::format("uses the time t, but this problem finds the steady temperature. Remove it, "
                       "or set {}.",
                       regime == materials::Regime::harmonic ? "Time/End" : "Problem = transient"));
}

void check_surface(const Surface &surface, materials::Regime regime, bool has_time)
{
  if (!surface.temperature && surface.exchanges() && !surface.ambient)
    refuse(surface.location, "has no Ambient. Give it the temperature of the coolant or the "
                             "surroundings, in kelvin.");
  if (has_time)
    return;
  require_no_time(surface.temperature.value_or(input::Expression()), regime);
  require_no_time(surface.transfer_coefficient, regime);
  require_no_time(surface.ambient.value_or(input::Expression()), regime);
}

void check_thermal_keys(const materials::Material &material, materials::Regime regime,
                        bool has_time)
{
  const materials::Thermal &thermal = material.thermal;
  if (!thermal.conductivity)
    return;
  if (!has_time)
    return require_no_time(thermal.source, regime);
  if (!thermal.specific_heat || !thermal.density)
    refuse(thermal.conductivity->location(),
           fmt::format("gives the material a temperature, which cannot be followed in time without "
                       "its {}. Add that, in {}.",
                       thermal.specific_heat ? "Density" : "Specific heat",
                       thermal.specific_heat ? "kg/m^3" : "J/(kg K)"));
  if (material.steinmetz && regime == materials::Regime::transient)
    refuse(thermal.conductivity->location(),
           "gives a temperature to a material with a Steinmetz law. In time, that loss is known "
           "only after a whole cycle, and so cannot heat it.\nSet Problem = harmonic with "
           "Time/End, or give the loss as a Heat source in place of the law.");
}

} // namespace

bool has_heat(std::span<const materials::Material> materials)
{
  return std::ranges::any_of(materials, &materials::Material::has_temperature);
}

void warn_of_missing_conductivities(std::span<const materials::Material> materials,
                                    results::Log &log)
{
  for (const materials::Material &material : materials)
    if (const auto &capacity = material.thermal.specific_heat;
        capacity && !material.has_temperature())
      log.warning(fmt::format("{} has no effect, and the material keeps its initial temperature, "
                              "since it has no Thermal conductivity.\nGive it one, or leave both "
                              "keys empty.",
                              capacity->location().describe()));
}

Options::Options(const input::Document &document) : surfaces(named_surfaces(document)) {}

void Options::declare(input::Schema &schema)
{
  schema.add({heat_section},
             {{"Initial temperature", formula(initial_temperature, Sign::positive),
               "In kelvin. A search for the steady temperature starts from it, and a material "
               "without a Thermal conductivity keeps it."}});
  schema.add({heat_section, surfaces_section}, {});
  for (Surface &surface : surfaces)
    schema.add({heat_section, surfaces_section, surface.name}, keys_of_surface(surface));
}

void Options::complete(std::vector<materials::Material> &materials, materials::Regime regime,
                       bool has_time) const
{
  for (materials::Material &material : materials) {
    if (material.has_temperature() && !initial_temperature)
      refuse(material.thermal.conductivity->location(),
             "gives the material a temperature, which needs a value to start from. Set "
             "Heat/Initial temperature, in kelvin.");
    material.set_initial_temperature(initial_temperature);
    check_thermal_keys(material, regime, has_time);
  }
  for (const Surface &surface : surfaces) {
    if (!has_heat(materials))
      refuse(surface.location, "describes a surface of the heat equation, and there is none. Give "
                               "a material a Thermal conductivity, or remove the subsection.");
    check_surface(surface, regime, has_time);
  }
}

} // namespace curlew::physics::thermal
