#include "outputs.h"
#include "physics/magnetic/forces.h"
#include "physics/magnetic/survey.h"

#include <curlew/linalg/vectors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace curlew::physics::magnetostatic {
namespace {

void summarise_forces(const State &state, results::Json &entries, results::Log &log)
{
  entries["forces"] = entries["torques"] = results::Json::object();
  for (const magnetic::Body &body : state.on.bodies) {
    const std::string &name = state.on.model.space.mesh().material_names[body.material()];
    const auto [force, torque] = body.wrench(state.on.model, state.A, state.J);
    entries["forces"][name] = force;
    entries["torques"][name] = torque;
    log.info("Force on {}: ({:.6g}) N; torque about the origin: ({:.6g}) N m", name,
             fmt::join(force, ", "), fmt::join(torque, ", "));
  }
}

void summarise_coils(const State &state, results::Json &entries, results::Log &log)
{
  const fem::Space &space = state.on.model.space;
  entries["coils"] = entries["flux_linkages"] = entries["resistances"] = results::Json::array();
  for (int c = 0; c < std::ssize(state.on.device.coils); ++c) {
    const std::string &name = state.on.device.coils[c].name;
    const std::optional<double> resistance = state.on.sources.measures()[c].resistance;
    double linkage =
        linalg::dot(space.comm(), coils::load(space, state.on.sources.per_ampere(c)), state.A.free);
    if (state.on.model.applied)
      linkage += state.on.sources.flux_linkage(c, state.on.model.applied);

    // Without a way back for its current a coil encloses no flux, and (J, A) depends on the gauge.
    const bool has_linkage = state.on.sources.has_return_path(c);
    entries["coils"].push_back(name);
    entries["flux_linkages"].push_back(has_linkage ? results::Json(linkage) : results::Json());
    entries["resistances"].push_back(resistance ? results::Json(*resistance) : results::Json());
    if (has_linkage)
      log.info("Flux linkage of {}: {:.6g} Wb", name, linkage);
    else
      log.info("Flux linkage of {}: none of its own, as only other coils return its current", name);
  }
}

} // namespace

void summarise(const State &state, results::Json &entries, results::Log &log)
{
  const magnetic::Survey survey = survey_field(state.on.model, state.A);
  warn_of_kinks(state.on.model.media, survey.largest_B, log);
  entries["energy"] = survey.energy;
  log.info("Energy: {:.6g} J", survey.energy);
  summarise_forces(state, entries, log);
  summarise_coils(state, entries, log);
}

results::Table row_of(const results::Json &entries)
{
  results::Table table{{}, {{}}};
  const auto add = [&](const std::string &column, const results::Json &value) {
    table.columns.push_back(column);
    table.rows[0].push_back(value.is_null() ? std::nan("") : value.get<double>());
  };
  add("energy", entries["energy"]);
  for (const std::string stem : {"force", "torque"})
    for (const auto &body : entries[stem + "s"].items())
      for (int axis = 0; axis < 3; ++axis)
        add(fmt::format("{}_{}_{}", stem, "xyz"[axis], body.key()), body.value()[axis]);
  const std::vector<std::string> names = entries["coils"];
  for (std::size_t i = 0; i < names.size(); ++i) {
    add("flux_linkage_" + names[i], entries["flux_linkages"][i]);
    for (std::size_t j = i; entries.contains("inductance") && j < names.size(); ++j)
      add(fmt::format("inductance_{}_{}", names[i], names[j]), entries["inductance"][i][j]);
  }
  return table;
}

void log_inductances(std::span<const coils::Coil> coils,
                     const std::vector<std::vector<double>> &matrix, results::Log &log)
{
  log.info("Inductances in H:");
  for (std::size_t c = 0; c < matrix.size(); ++c)
    log.info("  {:>13.6e}  {}", fmt::join(matrix[c], " "), coils[c].name);
}

} // namespace curlew::physics::magnetostatic
