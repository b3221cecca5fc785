#include "options.h"
#include "physics/common/subsections.h"

#include <curlew/input/schema.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace curlew::physics::coils {
namespace {

constexpr const char *coils_section = "Coils";

input::Binding formula_in_time(std::optional<input::Expression> &member)
{
  input::Binding binding = formula(member, input::Sign::any, {input::Variable::t});
  binding.pattern.text = "a formula in t";
  return binding;
}

std::vector<input::Key> coil_keys(Coil &coil, materials::Regime regime)
{
  using input::Range;
  const Range any_number{.min = std::numeric_limits<double>::lowest(),
                         .description = "of any sign"};
  std::vector<input::Key> keys{
      {"Type", input::choice(coil.type, {{"stranded", Type::stranded}, {"solid", Type::solid}}),
       "A stranded coil has the same current density in all its turns. In a solid one the current "
       "finds its own way, by the conductivity."},
      {"Turns", input::number(coil.turns, Range::above(0)).at(coil.turns_location),
       "The turns through the section that is meshed: half of them, if a plane of symmetry that is "
       "not among the Mirrors halves the section. Those of a solid coil are in series: one to each "
       "separate piece, or else a stack across the Normal of its material."},
      {"Strand diameter",
       input::number(coil.strand_diameter, Range::above(0), "").at(coil.diameter_location),
       "In metres. It gives a stranded coil the skin and proximity losses of round wire, and the "
       "conductivity of its material is then that of the metal."},
      {"Strands",
       input::number(coil.strands, Range::at_least(1)),
       "The wires in parallel in each turn, as in litz wire.",
       {coil.strand_diameter.has_value(), "with a Strand diameter"}},
      {"Current", formula_in_time(coil.current),
       "The current in a turn, in A. Without one the coil is open, as a search coil is."},
      {"Voltage", formula_in_time(coil.voltage),
       "The voltage across the coil and its Resistance, in V, in place of a Current."},
      {"Resistance", input::number(coil.resistance, Range::at_least(0)),
       "In series with the coil, in ohms. That of the winding follows from its conductivity."},
      {"Terminals", input::names(coil.terminals).at(coil.terminals_location),
       "Two flux-parallel surfaces, a periodic pair, or the two sides of a gap inside the mesh. "
       "Only the coil's part of them counts. The current enters at "
       "the first. Without terminals the coil is a loop, which planes of symmetry may cut open."},
      {"Axis",
       input::triple(coil.axis, any_number).at(coil.axis_location),
       "A positive current has its magnetic moment this way, by the right-hand rule.",
       {coil.terminals.empty(), "to a coil without Terminals"}}};
  if (regime == materials::Regime::transient)
    keys.push_back(waveform_key("Waveform", coil.waveform, "the Current or the Voltage"));
  if (regime == materials::Regime::harmonic)
    keys.push_back({"Phase",
                    input::number(coil.phase, Range::from_to(-720, 720)).at(coil.phase_location),
                    "Of the Current or the Voltage, in degrees. Those are peak values of "
                    "cos(w t + phase)."});
  return keys;
}

void check_coil(const Coil &coil)
{
  if (!coil.terminals.empty() && coil.terminals.size() != 2)
    refuse(coil.terminals_location,
           fmt::format("needs two surfaces and has {}. Name the one where the current enters, and "
                       "after a comma the one where it leaves.",
                       coil.terminals.size()));
  if (coil.terminals.empty() && coil.axis == Point{})
    refuse(coil.axis_location,
           "is zero. Give the direction of the coil's magnetic moment, such as 0, 0, 1.");
  if (coil.type == Type::solid && coil.strand_diameter)
    refuse(coil.diameter_location, "is for a stranded coil. Remove it, or the Type.");
  if (coil.current && coil.voltage)
    refuse(coil.voltage->location(),
           fmt::format("and {} both drive the coil. Keep one; the other is a result.",
                       coil.current->location().key));
  if (const input::Expression drive = coil.drive(); drive.depends_on_position())
    refuse(drive.location(),
           "depends on the position, but a coil has one current and one voltage. Use a formula "
           "in t alone, or give the material a Current density instead.");
}

} // namespace

std::vector<Coil> named_coils(const input::Document &document)
{
  return named_parts<Coil>(document, coils_section);
}

void declare(input::Schema &schema, std::vector<Coil> &coils, materials::Regime regime)
{
  declare_parts(schema, coils_section, coils, [&](Coil &coil) { return coil_keys(coil, regime); });
}

void complete(std::vector<Coil> &coils, const mesh::MaterialOptions &materials)
{
  for (Coil &coil : coils) {
    coil.material = mesh::find_material(materials, coil.name, coil.location);
    check_coil(coil);
  }
}

std::vector<double> drive_values(std::span<const Coil> coils, double time)
{
  std::vector<double> values;
  for (const Coil &coil : coils) {
    const input::Expression drive = coil.drive();
    values.push_back(drive({}, time));
    if (!std::isfinite(values.back()))
      refuse(drive.location(),
             fmt::format("is {} at t = {:g}, but must be finite.", values.back(), time));
  }
  return values;
}

std::complex<double> phasor_of(double peak, double phase)
{
  // This is exact at the multiples of 90 degrees, so that opposite currents cancel.
  const auto cosine = [](double degrees) {
    return std::sin((90 - std::abs(std::remainder(degrees, 360))) * std::numbers::pi / 180);
  };
  return {peak * cosine(phase), peak * cosine(phase - 90)};
}

std::vector<std::complex<double>> drive_phasors(std::span<const Coil> coils)
{
  const std::vector<double> peaks = drive_values(coils);
  std::vector<std::complex<double>> phasors(peaks.size());
  for (std::size_t c = 0; c < peaks.size(); ++c)
    phasors[c] = phasor_of(peaks[c], coils[c].phase);
  return phasors;
}

} // namespace curlew::physics::coils
