#include "options.h"
#include "physics/common/subsections.h"

#include <curlew/input/definitions.h>
#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

namespace curlew::physics::motion {
namespace {

constexpr const char *magnets_section = "Magnets";

/// The limits of a magnet's sides, in metres.
constexpr double least_side = 1e-9, greatest_side = 1e6;

input::Binding path_in_time(input::VectorExpression &member)
{
  input::Binding binding = formulas(member);
  binding.pattern.text = "three formulas in t with semicolons between them";
  return binding;
}

input::Binding list_of_sides(std::vector<double> &size)
{
  const auto read = [&size](const std::string &value, const input::Location &location) {
    const std::string text = input::unquote(value);
    size.clear();
    if (text.empty())
      return;
    const std::optional<std::vector<double>> numbers = input::evaluate_numbers(text, location);
    if (!numbers || !std::ranges::all_of(*numbers, [](double side) {
          return least_side <= side && side <= greatest_side;
        }))
      refuse(location, fmt::format("is {}, but must be lengths in metres from {:g} to {:g}, with "
                                   "commas between them, such as 0.02, 0.01.",
                                   input::cite(text), least_side, greatest_side));
    size = *numbers;
  };
  return {{.words = {""}, .text = "two or three lengths"}, read, [&size] {
            return fmt::format("{}", fmt::join(size, ", "));
          }};
}

std::vector<input::Key> magnet_keys(Magnet &magnet)
{
  return {{"Shape",
           input::choice(magnet.shape,
                         {{"", Shape::none}, {"cylinder", Shape::cylinder}, {"box", Shape::box}})
               .at(magnet.shape_location),
           "Of a magnet that is not meshed. A cylinder lies along its Remanence, and a box along "
           "x, y and z."},
          {"Size", list_of_sides(magnet.size).at(magnet.size_location),
           "In metres: the diameter and the height of a cylinder, or the three sides of a box."},
          {"Remanence", path_in_time(magnet.remanence),
           "Br in tesla. It is uniform, and the magnet has the permeability of vacuum."},
          {"Position", path_in_time(magnet.position), "Of its centre, in metres."},
          {"Rotation", path_in_time(magnet.rotation),
           "Turns the shape and the Remanence about the centre: the direction of the axis, times "
           "the angle in radians."}};
}

void require_axis_of_section(const Spin &spin, mesh::Section section)
{
  const auto [x, y, z] = spin.angular_velocity;
  if (section == mesh::Section::planar && (x != 0 || y != 0))
    refuse(spin.location, "would turn a planar section out of its plane. Give it only a component "
                          "z, such as 0, 0, 100.");
  if (section == mesh::Section::axisymmetric && (x != 0 || z != 0))
    refuse(spin.location, "would turn an axisymmetric section off its axis, which is y. Give it "
                          "only a component y, or mesh the device in three dimensions.");
}

} // namespace

std::vector<Magnet> named_magnets(const input::Document &document)
{
  return named_parts<Magnet>(document, magnets_section);
}

void declare(input::Schema &schema, std::vector<Magnet> &magnets)
{
  declare_parts(schema, magnets_section, magnets, magnet_keys);
}

input::Key key_of(Spin &spin)
{
  return {"Angular velocity",
          input::triple(spin.angular_velocity, input::Range::from_to(-1e9, 1e9)).at(spin.location),
          "In rad/s about the origin, of a body of revolution that this leaves in place."};
}

void check(const Magnet &magnet, materials::Regime regime)
{
  using input::Variable;
  if (regime == materials::Regime::harmonic)
    refuse(magnet.location, "gives a steady field, which has no part in a harmonic problem. Remove "
                            "it, or set Problem = transient.");
  if (magnet.shape == Shape::none)
    refuse(magnet.location, "needs a Shape, which is cylinder or box.");
  const bool is_box = magnet.shape == Shape::box;
  if (magnet.size.size() != (is_box ? 3 : 2))
    refuse(magnet.size.empty() ? magnet.location : magnet.size_location,
           is_box ? "needs a Size of three numbers for a box: its sides along x, y and z."
                  : "needs a Size of two numbers for a cylinder: its diameter and its height.");
  if (magnet.remanence.is_zero())
    refuse(magnet.location, "has no Remanence, and so no field. Give it one, such as 0; 0; 1.2.");
  for (const input::VectorExpression *formulas : magnet.formulas()) {
    if (formulas->varies_in_space())
      refuse(formulas->location(), "depends on x, y or z, but holds for the whole magnet. Use "
                                   "formulas in t alone, or mesh the magnet as a material.");
    if (regime == materials::Regime::steady && formulas->depends_on(Variable::t))
      refuse(formulas->location(), "uses the time t, which a magnetostatic problem lacks. Remove "
                                   "it, or set Problem = transient.");
  }
}

void complete(Spin &spin, const materials::Material &material, bool has_given_current,
              mesh::Section section)
{
  if (!spin.turns())
    return;
  require_axis_of_section(spin, section);
  spin.drives_currents = material.conducts() && section != mesh::Section::axisymmetric;
  if (has_given_current)
    refuse(spin.location, "turns a coil or a material with a Current density, whose current could "
                          "not follow. Remove the key, and turn the other parts the opposite way.");
  if (material.is_superconductor())
    refuse(
        spin.location,
        "turns a superconductor, which the vector potential cannot solve.\nLet it rest, and move "
        "the field instead: as Magnets, or as an Applied flux density in t.");
  if (material.has_temperature() && section != mesh::Section::axisymmetric)
    refuse(spin.location, "turns a material with a Thermal conductivity, whose heat would not be "
                          "carried around with it.\nRemove that, and give it a fixed temperature.");
  if (material.has_sheet_currents() || material.loss_tangent != 0 || material.steinmetz)
    refuse(spin.location,
           "turns a material with a Lamination thickness, a Loss tangent or a Steinmetz law. Those "
           "losses would be taken at the frequency of the field at rest, which a turning body does "
           "not see.\nRemove those keys from it.");
}

} // namespace curlew::physics::motion
