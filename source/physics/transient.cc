#include "transient.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::transient {
namespace {

const char *name_of(Formulation formulation)
{
  return formulation == Formulation::h ? "h" : "a";
}

const input::Key *find_key(const input::Schema &schema, const input::Path &path,
                           const std::string &name)
{
  const auto section = std::ranges::find(schema.sections(), path, &input::Section::path);
  if (section == schema.sections().end())
    return nullptr;
  const auto key = std::ranges::find(section->keys, name, &input::Key::name);
  return key == section->keys.end() ? nullptr : &*key;
}

} // namespace

void Problem::restrict(input::Key &key, Formulation owner)
{
  key.binding.read = [this, owner, own = key.binding](const std::string &value,
                                                      const input::Location &location) {
    const std::string before = own.write();
    own.read(value, location);
    if (own.write() != before)
      needs.try_emplace(owner, location);
  };
  key.meaning += fmt::format(" Needs Formulation = {} or h-phi.", name_of(owner));
}

void Problem::declare(input::Schema &schema, const driver::Settings &settings)
{
  const input::Choices<Formulation> choices{{"auto", Formulation::automatic},
                                            {"h", Formulation::h},
                                            {"h-phi", Formulation::h_phi},
                                            {"a", Formulation::a}};
  schema.add(
      {}, {{"Formulation", input::choice(wanted, choices),
            "The unknown. h is the field H: it has superconductors, and its air must conduct a "
            "little. a is the vector potential: unlike h, it has insulators, coils, impressed "
            "currents, B-H curves, magnets, forces, and flux-parallel and flux-normal surfaces. "
            "h-phi is H with a scalar potential in the insulators, and has all of those. auto is h "
            "unless the file has an insulator, a key that h lacks, an Initial field or a Waveform; "
            "then it is h-phi if a key rules out a, as a superconductor does, and else a."}});
  input::Schema of_h, of_a;
  in_h.declare(of_h, settings);
  in_a.declare(of_a, settings);
  for (input::Section section : of_h.sections()) {
    for (input::Key &key : section.keys)
      if (const input::Key *twin = find_key(of_a, section.path, key.name))
        key.binding.read = [one = key.binding.read,
                            other = twin->binding.read](const auto &...value) {
          one(value...);
          other(value...);
        };
      else
        restrict(key, Formulation::h);
    schema.add(section.path, std::move(section.keys));
  }
  for (input::Section section : of_a.sections()) {
    std::erase_if(section.keys, [&](const input::Key &key) {
      return find_key(of_h, section.path, key.name) != nullptr;
    });
    for (input::Key &key : section.keys)
      restrict(key, Formulation::a);
    schema.add(section.path, std::move(section.keys));
  }
}

Formulation Problem::choose(const solvers::TimeOptions &time) const
{
  if (wanted != Formulation::automatic)
    return wanted;
  const bool has_insulator = std::ranges::any_of(in_h.own.materials, [](const auto &material) {
    return !material.ohmic.conducts() && !material.critical_current_density;
  });
  // A file without any of these may have been written for h alone, and keeps its results.
  const bool outgrows_h = has_insulator || needs.contains(Formulation::a) ||
                          time.initial_field == solvers::InitialField::applied ||
                          !in_a.boundary_waveform.path.empty();
  if (!outgrows_h)
    return Formulation::h;
  return needs.contains(Formulation::h) ? Formulation::h_phi : Formulation::a;
}

void Problem::complete(const driver::Settings &settings)
{
  if (!in_a.device.coils.empty())
    needs.insert_or_assign(Formulation::a, in_a.device.coils.front().location);
  used = choose(settings.time);
  if (used == Formulation::h_phi)
    return in_both.complete(settings);
  const Formulation other = used == Formulation::h ? Formulation::a : Formulation::h;
  if (const auto conflict = needs.find(other); conflict != needs.end())
    refuse(conflict->second,
           fmt::format(
               "needs Formulation = {} or h-phi, but that is {}. Change it, or remove the key.",
               name_of(other), name_of(used)));
  if (used == Formulation::h)
    in_h.complete(settings);
  else
    in_a.complete(settings);
}

const driver::Problem &Problem::chosen() const
{
  if (used == Formulation::a)
    return in_a;
  if (used == Formulation::h_phi)
    return in_both;
  return in_h;
}

driver::Kind kind()
{
  return {.name = "transient",
          .equation =
              "sigma dA/dt + curl H(B) = J, or mu dH/dt + curl(rho curl H) = f, in SI units",
          .has_newton = true,
          .has_time = true,
          .make = driver::make_problem<Problem>};
}

} // namespace curlew::physics::transient
