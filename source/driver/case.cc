#include <curlew/driver/case.h>
#include <curlew/input/parameters.h>

#include <algorithm>

namespace curlew::driver {
namespace {

/// The values of all keys. Those of the kinds that are not in use are read too, so that a wrong
/// value is refused and an idle one warned of.
class Reader {
public:
  Reader(const input::Document &document, std::span<const Kind> all_kinds) : kinds(all_kinds)
  {
    const auto named = std::ranges::find(kinds, document.peek("Problem"), &Kind::name);
    chosen = named == kinds.end() ? 0 : named - kinds.begin();
    settings.mesh.materials.materials = mesh::named_materials(document);
    for (const Kind &kind : kinds)
      problems.push_back(kind.make(document, settings));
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
      if (kinds[k].has_time) {
        solvers::declare(own, settings.time);
        results::declare_series(own, settings.output);
      } else {
        driver::declare(own, settings.adaptation);
      }
    });
    results::declare(schema, settings.output);
    return schema;
  }

  void complete()
  {
    mesh::check_limits(settings.mesh);
    if (kinds[chosen].has_time)
      solvers::complete(settings.time);
    if (kinds[chosen].has_newton)
      solvers::complete(settings.newton, settings.solver);
    problems[chosen]->complete(settings);
    settings.mesh.workload = {.order = settings.space.order,
                              .rough_coefficients = problems[chosen]->has_rough_coefficients(),
                              .coarse_ranks = settings.solver.bddc.coarse_ranks,
                              .coarse_ranks_location = settings.solver.coarse_ranks_location,
                              .distinct_materials = problems[chosen]->distinct_materials(),
                              .is_complex = kinds[chosen].is_complex,
                              .is_rest_nodal = problems[chosen]->is_rest_nodal(),
                              .is_adaptive =
                                  !kinds[chosen].has_time && settings.adaptation.is_on()};
  }

  Case finish(input::Record record) &&
  {
    problems[chosen]->advise(settings.solver);
    return {&kinds[chosen], std::move(settings), std::move(problems[chosen]),
            std::move(record.warnings), std::move(record.as_used)};
  }

private:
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
  Settings settings;
  std::vector<std::unique_ptr<Problem>> problems; ///< one of each kind
};

} // namespace

Case read_case(const input::Document &document, std::span<const Kind> kinds)
{
  Reader reader(document, kinds);
  input::Record record = input::interpret(
      document, [&] { return reader.declare(); }, [&] { reader.complete(); });
  return std::move(reader).finish(std::move(record));
}

std::string default_parameters(std::span<const Kind> kinds)
{
  return input::commented_parameters(Reader({}, kinds).declare());
}

std::string parameter_reference(std::span<const Kind> kinds)
{
  return input::parameter_reference(
      Reader({.file = {}, .statements = {}, .is_template = true}, kinds).declare());
}

} // namespace curlew::driver
