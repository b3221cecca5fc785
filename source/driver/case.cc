#include <curlew/driver/case.h>
#include <curlew/input/parameters.h>
#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace curlew::driver {
namespace {

/// Whether a key is part of the equation: a property of a material or a coil, a boundary condition
/// or a source. The other keys say how the mesh is made, how to solve, or what to report.
bool describes_model(const input::IdleKey &idle)
{
  return idle.section.size() >= 2 || idle.section == input::Path{"Boundary"} ||
         (idle.section.empty() && idle.key.name.starts_with("Source"));
}

/// Only the kinds whose field changes have this key, since a steady field has no skin.
input::Key layers_key(mesh::GeometryOptions &mesh)
{
  return {"Layers", number(mesh.layers, input::Range::whole_from(0, 20)).at(mesh.layers_location),
          "The graded layers under the surface of each conductor. auto adds as many as its skin or "
          "flux front needs. 0 keeps the mesh, also around the edges of sheets."};
}

/// Holds the values of all keys. The keys of the kinds that are not in use are read too, so that a
/// wrong value is refused, and a key without effect is noticed.
class Reader {
public:
  Reader(const input::Document &document, std::span<const Kind> all_kinds) : kinds(all_kinds)
  {
    const auto named = std::ranges::find(kinds, document.peek("Problem"), &Kind::name);
    chosen = named == kinds.end() ? 0 : named - kinds.begin();
    is_kind_named = named != kinds.end();
    settings.mesh.materials.materials = mesh::named_materials(document);
    for (const Kind &kind : kinds)
      problems.push_back(kind.make(document, settings));
    for (const auto &problem : problems) {
      input::Schema own;
      problem->declare(own, settings);
      for (const input::Section &section : own.sections())
        for (const input::Key &key : section.keys)
          defaults[path_of(section.path, key)].insert(key.binding.write());
    }
  }

  input::Schema declare()
  {
    input::Schema schema;
    schema.add({}, {problem_key()});
    mesh::declare(schema, settings.mesh);
    fem::declare(schema, settings.space);
    declare_for_each_kind(
        schema, [&](input::Schema &own, std::size_t k) { problems[k]->declare(own, settings); });
    const auto &linear_tolerance = settings.newton.linear_tolerance;
    solvers::declare(schema, settings.solver,
                     kinds[chosen].has_newton && linear_tolerance != settings.solver.tolerance);
    declare_for_each_kind(schema, [&](input::Schema &own, std::size_t k) {
      if (kinds[k].has_newton)
        solvers::declare(own, settings.newton);
      if (kinds[k].has_time || kinds[k].is_complex)
        own.add({"Mesh"}, {layers_key(settings.mesh.geometry)});
    });
    for (const Kind &listed : kinds)
      for (const Kind *kind : {&listed, listed.transient_kind})
        if (kind != nullptr)
          schema.merge(steering_keys(*kind), kind->name, kind == &kind_of_run());
    results::declare(schema, settings.output);
    return schema;
  }

  void complete()
  {
    const Kind &kind = kind_of_run();
    mesh::check_limits(settings.mesh);
    if (kind.has_time)
      solvers::complete(settings.time);
    if (kinds[chosen].has_newton)
      solvers::complete(settings.newton, settings.solver);
    if (kind.has_uncertainty)
      driver::complete(settings.adaptation);
    settings.finds_uncertainty =
        kind.has_uncertainty && (settings.space.is_order_automatic || settings.adaptation.accuracy);
    problems[chosen]->complete(settings);
    for (int m = 0; mesh::Material & material : settings.mesh.materials.materials)
      material.is_sheet = problems[chosen]->is_sheet(m++);
    describe_workload(kind);
  }

  /// The keys whose default depends on the kind of problem.
  input::Paths variable_defaults() const
  {
    input::Paths found;
    for (const auto &[path, values] : defaults)
      if (values.size() > 1)
        found.insert(path);
    return found;
  }

  Case finish(input::Record record) &&
  {
    judge_idle_keys(record);
    problems[chosen]->advise(settings.solver);
    const Kind &kind = kind_of_run();
    return {&kind,
            std::move(settings),
            std::move(problems[chosen]),
            std::move(record.warnings),
            std::move(record.as_used),
            std::move(record.tables)};
  }

private:
  /// The kind that the key Problem names, or its Kind::transient_kind if the other keys ask for
  /// that.
  const Kind &kind_of_run() const
  {
    const Kind &named = kinds[chosen];
    return named.transient_kind != nullptr && problems[chosen]->is_followed_in_time(settings)
               ? *named.transient_kind
               : named;
  }

  /// Tells the partition what the subdomains will have to do.
  void describe_workload(const Kind &kind)
  {
    // If the order rises from 1 to 3, one mesh serves all orders, and is cut for the middle one.
    const bool order_rises =
        kind.has_uncertainty && settings.space.is_order_automatic && !settings.adaptation.is_on();
    settings.mesh.workload = {.order = order_rises ? 2 : settings.space.order,
                              .order_rises = order_rises,
                              .coarse_ranks = settings.solver.bddc.coarse_ranks,
                              .coarse_ranks_location = settings.solver.coarse_ranks_location,
                              .is_complex = kind.is_complex,
                              .is_adaptive = !kind.has_time && (settings.adaptation.is_on() ||
                                                                settings.adaptation.accuracy)};
    problems[chosen]->describe(settings.mesh.workload);
  }

  /// The keys that steer a run through time, or else towards an accuracy.
  input::Schema steering_keys(const Kind &kind)
  {
    input::Schema own;
    if (kind.has_uncertainty)
      declare_accuracy(own, settings.adaptation);
    if (kind.has_time) {
      solvers::declare(own, settings.time);
      results::declare_series(own, settings.output);
    } else {
      driver::declare(own, settings.adaptation);
    }
    return own;
  }

  /// Warns of each key that is set but has no effect. Such a key is refused if the run would then
  /// answer another question than the file asks.
  void judge_idle_keys(input::Record &record) const
  {
    for (const input::IdleKey &idle : record.idle_keys) {
      const auto known = defaults.find(path_of(idle.section, idle.key));
      if (known != defaults.end() && known->second.contains(idle.key.binding.write()))
        continue;
      const std::string restriction = idle.key.restriction();
      if (!idle.key.in_use && !is_kind_named)
        refuse(idle.location,
               fmt::format("applies only {}, but Problem is not set, and so is {}. Set Problem, or "
                           "remove the key.",
                           restriction, kinds[chosen].name));
      if (describes_model(idle))
        refuse(idle.location,
               fmt::format("would be left out of this {} problem: it applies only {}. Remove the "
                           "key, or change what it depends on.",
                           kinds[chosen].name, restriction));
      record.warnings.push_back(fmt::format("{} has no effect in this run: it applies only {}.",
                                            idle.location.describe(), restriction));
    }
  }

  input::Key problem_key()
  {
    input::Choices<std::size_t> choices;
    std::string meaning;
    for (const Kind &kind : kinds) {
      meaning += (choices.empty() ? "" : " ") + kind.name + " solves " + kind.equation + ".";
      choices.emplace_back(kind.name, choices.size());
    }
    return {"Problem", input::choice(chosen, choices), meaning};
  }

  void declare_for_each_kind(input::Schema &schema,
                             const std::function<void(input::Schema &, std::size_t)> &add) const
  {
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      input::Schema own;
      add(own, k);
      schema.merge(own, kinds[k].name, k == chosen);
    }
  }

  std::span<const Kind> kinds;
  std::size_t chosen = 0;
  bool is_kind_named = false;
  Settings settings;
  std::vector<std::unique_ptr<Problem>> problems; ///< one of each kind

  /// For each key of the problems, the defaults that it has in the various kinds.
  std::map<input::Path, std::set<std::string>> defaults;
};

} // namespace

Case read_case(const input::Document &document, std::span<const Kind> kinds)
{
  if (document.statements.empty())
    input::refuse({document.file, 0, ""},
                  "the file is empty, or holds only comments. Check that it was saved; `curlew "
                  "--print-defaults` writes one to start from.");
  Reader reader(document, kinds);
  input::Record record = input::interpret(
      document, [&] { return reader.declare(); }, [&] { reader.complete(); },
      reader.variable_defaults());
  return std::move(reader).finish(std::move(record));
}

std::string default_parameters(std::span<const Kind> kinds)
{
  // The printed defaults must not change a case that the user adds to them. A material `default`
  // would do so, by taking the cells that the case has forgotten, and is therefore commented out.
  Reader reader({}, kinds);
  input::Paths inactive = reader.variable_defaults();
  inactive.insert({mesh::materials_section, "default"});
  return input::commented_parameters(reader.declare(), inactive);
}

std::string parameter_reference(std::span<const Kind> kinds)
{
  return input::parameter_reference(
      Reader({.file = {}, .statements = {}, .is_template = true}, kinds).declare());
}

} // namespace curlew::driver
