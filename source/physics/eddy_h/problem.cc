#include "problem.h"

#include <curlew/input/schema.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

namespace curlew::physics::eddy_h {
namespace {

using input::Range, input::Sign;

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
    number(constant, Range::from_to(1, greatest_exponent))
        .read(input::to_text(member({})), location);
    member = input::Expression(constant);
  };
  return binding;
}

std::vector<input::Key> material_keys(Material &material)
{
  const input::Condition superconductor{material.critical_current_density.has_value(),
                                        "to superconductors"};
  return {
      {"Relative permeability", formula(material.relative_permeability, Sign::positive),
       "mu / mu0."},
      {"Critical current density",
       formula(material.critical_current_density, Sign::positive, input::flux_density_variables),
       "Jc in A/m^2, which makes the material a superconductor with E = Ec (J/Jc)^n. B is the "
       "magnitude of the flux density, in tesla, and Bx, By and Bz are its components. Beside a "
       "Resistivity, Jc may fall to zero."},
      {"Critical electric field", number(material.critical_electric_field, Range::above(0)),
       "Ec in V/m.", superconductor},
      {"Exponent", exponent_formula(material.exponent), "The power law's n.", superconductor}};
}

} // namespace

Problem::Problem(const driver::Settings &settings)
{
  own.materials.resize(settings.mesh.materials.materials.size());
}

void Problem::declare(input::Schema &schema, const driver::Settings &settings)
{
  for (std::size_t m = 0; m < own.materials.size(); ++m) {
    const input::Path path{mesh::materials_section, settings.mesh.materials.materials[m].name};
    schema.add(path, keys_of(own.materials[m].ohmic));
    schema.add(path, material_keys(own.materials[m]));
  }
  physics::declare(schema, own);
  schema.add(
      {"Boundary"},
      {{"Applied flux density", formulas(own.applied_flux_density),
        "B in tesla. Imposes H = B / mu0 on the outer boundary, in place of a value."},
       waveform_key("Waveform", own.boundary_waveform, "the Applied flux density or the Value")});
  schema.add({}, {waveform_key("Source waveform", own.source_waveform, "the Source")});
}

void Problem::complete(const driver::Settings &settings)
{
  for (std::size_t m = 0; m < own.materials.size(); ++m) {
    const Material &material = own.materials[m];
    check(material.ohmic);
    if (!material.ohmic.is_given() && !material.critical_current_density)
      refuse(settings.mesh.materials.materials[m].location,
             "has no electrical law, which the H-formulation needs. Set its Resistivity or "
             "Conductivity, or for a superconductor its Critical current density. For an "
             "insulator, set Formulation = h-phi.");
  }
  check_boundary();
}

void Problem::check_boundary() const
{
  if (own.applied_flux_density && !own.boundary_value.is_zero())
    refuse(own.applied_flux_density->location(),
           fmt::format("and {} both give the field on the boundary. Keep one; the flux density is "
                       "mu0 times the value.",
                       own.boundary_value.location().key));
}

Settings Problem::prepared_settings(MPI_Comm comm, double end_time, results::Log &log) const
{
  Settings shaped = own;
  apply_waveform(comm, own.source_waveform, end_time, shaped.source,
                 input::Quantity::flux_density_rate, log);
  if (auto &applied = shaped.applied_flux_density)
    apply_waveform(comm, own.boundary_waveform, end_time, *applied, input::Quantity::flux_density,
                   log);
  else
    apply_waveform(comm, own.boundary_waveform, end_time, shaped.boundary_value,
                   input::Quantity::field_strength, log);
  return shaped;
}

} // namespace curlew::physics::eddy_h
