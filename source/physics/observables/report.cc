#include "report.h"
#include "row.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace curlew::physics::observables {
namespace {

using linalg::Complex, results::Json;

Json or_null(std::span<const std::optional<double>> numbers)
{
  Json list = Json::array();
  for (const std::optional<double> &number : numbers)
    list.push_back(number ? Json(*number) : Json());
  return list;
}

Json pairs_of(std::span<const Complex> numbers)
{
  Json list = Json::array();
  for (const Complex &z : numbers)
    list.push_back({z.real(), z.imag()});
  return list;
}

double number_of(const Json &value)
{
  return value.is_null() ? std::nan("") : value.get<double>();
}

Complex phasor_of(const Json &pair)
{
  return {number_of(pair[0]), number_of(pair[1])};
}

std::string text_of(const Complex &z)
{
  return fmt::format("{:.6g} {} {:.6g}i", z.real(), z.imag() < 0 ? '-' : '+', std::abs(z.imag()));
}

/// The uncertainty_text() of the result at this path of keys.
template <typename... Keys>
std::string margin(const Json &entry, const Keys &...keys)
{
  return uncertainty_text(entry, (Json::json_pointer() / ... / keys));
}

void add_forces_and_coils(Json &entry, const device::Model &model, const Totals &totals)
{
  entry["forces"] = entry["torques"] = Json::object();
  const std::vector<std::string> names = names_of_wrenches(model.device);
  for (std::size_t b = 0; b < totals.wrenches.size(); ++b) {
    const std::string &name = names[b];
    entry["forces"][name] = totals.wrenches[b].force;
    entry["torques"][name] = totals.wrenches[b].torque;
    entry["gross"]["forces"][name] = totals.wrenches[b].gross_force;
    entry["gross"]["torques"][name] = totals.wrenches[b].gross_torque;
  }
  if (model.device.torque_centre != Point{})
    entry["torque_centre"] = model.device.torque_centre;
  entry["coils"] = Json::array();
  for (const coils::Coil &coil : model.device.coils)
    entry["coils"].push_back(coil.name);
}

void add_circuit(Json &entry, const device::Model &model, const Json &values)
{
  const std::vector<std::string> names = model.device.netlist.result_names();
  for (std::size_t k = 0; k < names.size(); ++k)
    entry["circuit"][names[k]] = values[k];
}

void log_steady_coils(const Json &entry, std::span<const std::string> names, results::Log &log)
{
  if (names.size() > coils::most_coils_in_log) {
    double sum = 0;
    for (const Json &linkage : entry["flux_linkages"])
      sum += linkage.is_null() ? 0 : linkage.get<double>();
    return log.info("Flux linkage of all {} coils in series: {:.6g} Wb; the summary has each",
                    names.size(), sum);
  }
  for (std::size_t c = 0; c < names.size(); ++c)
    if (const Json &linkage = entry["flux_linkages"][c]; !linkage.is_null())
      log.info("Flux linkage of {}: {:.6g}{} Wb", names[c], linkage.get<double>(),
               margin(entry, "flux_linkages", c));
    else
      log.info("Flux linkage of {}: none of its own, as only other coils return its current",
               names[c]);
  if (!entry.contains("inductance"))
    return;
  log.info("Inductances in H:");
  for (std::size_t c = 0; c < names.size(); ++c) {
    std::vector<std::string> row;
    for (const double inductance : entry["inductance"][c])
      row.push_back(
          fmt::format("{:>13.6e}{}", inductance, margin(entry, "inductance", c, row.size())));
    log.info("  {}  {}", fmt::join(row, " "), names[c]);
  }
}

void log_coil_phasors(const Json &entry, std::span<const std::string> names, results::Log &log)
{
  if (names.size() > coils::most_coils_in_log) {
    Complex power = 0;
    for (std::size_t c = 0; c < names.size(); ++c)
      if (const Complex V = phasor_of(entry["voltages"][c]); !std::isnan(V.real()))
        power += V * std::conj(phasor_of(entry["currents"][c])) / 2.0;
    return log.info("  all {} coils take {:.6g} W and {:.6g} var; the summary has each",
                    names.size(), power.real(), power.imag());
  }
  for (std::size_t c = 0; c < names.size(); ++c) {
    const Complex I = phasor_of(entry["currents"][c]), V = phasor_of(entry["voltages"][c]);
    if (std::isnan(V.real()))
      log.info("  coil {}: {} A; no voltage of its own, as only other coils return its current",
               names[c], text_of(I));
    else
      log.info("  coil {}: {}{} A, {}{} V", names[c], text_of(I), margin(entry, "currents", c),
               text_of(V), margin(entry, "voltages", c));
  }
  for (std::size_t c = 0; entry.contains("impedance") && c < names.size(); ++c) {
    std::vector<std::string> row;
    for (const Json &impedance : entry["impedance"][c])
      row.push_back(text_of(phasor_of(impedance)) + margin(entry, "impedance", c, row.size()));
    log.info("  impedances of {}: {} ohm", names[c], fmt::join(row, ", "));
  }
}

/// Logs a line for each material that loses something, but one for all coils if they are many.
void log_powers(const Json &entry, std::span<const std::string> names, results::Log &log)
{
  const auto is_among_many = [&](const std::string &material) {
    return names.size() > coils::most_coils_in_log &&
           std::ranges::any_of(
               names, [&](const std::string &name) { return input::same_name(name, material); });
  };
  double loss_in_coils = 0;
  for (const Json losses = entry.value("power", Json::object()); const auto &loss : losses.items())
    loss_in_coils += is_among_many(loss.key()) ? number_of(loss.value()) : 0;
  if (loss_in_coils != 0)
    log.info("  loss in all {} coils: {:.6g} W", names.size(), loss_in_coils);
  for (const auto &[key, label] : {std::pair{"power", "loss"}, {"core_loss", "core loss"}})
    for (const Json losses = entry.value(key, Json::object()); const auto &loss : losses.items())
      if (loss.value() != 0 && !is_among_many(loss.key()))
        log.info("  {} in {}: {:.6g}{} W", label, loss.key(), loss.value().get<double>(),
                 margin(entry, key, loss.key()));
}

void log_forces(const Json &entry, std::string_view label, results::Log &log)
{
  for (const auto &force : entry["forces"].items())
    log.info("{} on {}: ({:.6g}){} N; torque about {}: ({:.6g}){} N m", label, force.key(),
             fmt::join(force.value().get<Vector3>(), ", "), margin(entry, "forces", force.key()),
             entry.contains("torque_centre") ? "the Torque centre" : "the origin",
             fmt::join(entry["torques"][force.key()].get<Vector3>(), ", "),
             margin(entry, "torques", force.key()));
}

void add_coil_columns(const Json &entry, Row &row)
{
  const std::vector<std::string> names = entry["coils"];
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (entry.contains("flux_linkages"))
      row.add("flux_linkage", names[i], number_of(entry["flux_linkages"][i]));
    for (std::size_t j = i; entry.contains("inductance") && j < names.size(); ++j)
      row.add("inductance", column_name(names[i], names[j]), number_of(entry["inductance"][i][j]));
    if (!entry.contains("currents"))
      continue;
    const Complex I = phasor_of(entry["currents"][i]), V = phasor_of(entry["voltages"][i]);
    const Complex impedance = I == 0.0 ? Complex(std::nan(""), std::nan("")) : V / I;
    row.add("current", names[i], I);
    row.add("voltage", names[i], V);
    row.add("resistance", names[i], impedance.real());
    row.add("reactance", names[i], impedance.imag());
  }
  for (std::size_t i = 0; entry.contains("impedance") && i < names.size(); ++i)
    for (std::size_t j = entry.value("reciprocal", true) ? i : 0; j < names.size(); ++j)
      row.add("impedance", column_name(names[i], names[j]), phasor_of(entry["impedance"][i][j]));
}

} // namespace

std::string uncertainty_text(const Json &entry, const Json::json_pointer &result)
{
  const auto place = Json::json_pointer("/uncertainty") / result;
  const double size = entry.contains(place) ? number_of(entry[place]) : 0;
  return size > 0 && std::isfinite(size) ? fmt::format(" +- {:.2g}", size) : "";
}

std::vector<double> with_skin_losses(const device::Device &device, std::vector<double> power,
                                     std::span<const double> skin_losses)
{
  for (std::size_t c = 0; c < skin_losses.size(); ++c)
    power[device.coils[c].material] += skin_losses[c];
  return power;
}

void add_results(Json &entry, const device::Model &model, const Totals &totals,
                 const SteadyCoils &coils)
{
  entry["energy"] = totals.energy;
  for (int m = 0; model.device.has_rotation() && m < model.media.size(); ++m)
    entry["power"][model.mesh.material_names[m]] = totals.power[m];
  if (!coils.inductances.empty())
    entry["inductance"] = coils.inductances;
  add_forces_and_coils(entry, model, totals);
  entry["flux_linkages"] = or_null(coils.linkages);
  entry["resistances"] = or_null(coils.resistances);
  add_circuit(entry, model, coils.circuit);
}

void add_results(Json &entry, const device::Model &model, const Totals &totals,
                 const CoilPhasors &coils)
{
  entry["energy"] = totals.energy;
  const std::vector<double> power =
      with_skin_losses(model.device, totals.power, coils.reading.skin_losses);
  for (int m = 0; m < model.media.size(); ++m)
    entry["power"][model.mesh.material_names[m]] = power[m];
  for (int m = 0; m < model.media.size(); ++m)
    if (model.media[m].steinmetz)
      entry["core_loss"][model.mesh.material_names[m]] = totals.core_loss[m];
  add_forces_and_coils(entry, model, totals);
  entry["currents"] = pairs_of(coils.reading.currents);
  entry["voltages"] = pairs_of(coils.reading.voltages);
  for (const std::vector<Complex> &row : coils.impedances)
    entry["impedance"].push_back(pairs_of(row));
  if (!coils.impedances.empty() && model.device.has_rotation())
    entry["reciprocal"] = false;
  add_circuit(entry, model, pairs_of(coils.reading.results));
}

void log_results(const Json &entry, const driver::Context &context)
{
  if (context.settings.finds_uncertainty && !entry.contains("uncertainty"))
    return;
  results::Log &log = context.log;
  const bool is_harmonic = entry.contains("frequency");
  if (!is_harmonic)
    log.info("Energy: {:.6g}{} J", entry["energy"].get<double>(), margin(entry, "energy"));
  const std::vector<std::string> names = entry["coils"];
  log_powers(entry, names, log);
  log_forces(entry, is_harmonic ? "  force" : "Force", log);
  if (is_harmonic)
    log_coil_phasors(entry, names, log);
  else
    log_steady_coils(entry, names, log);
}

results::Table row_of(const Json &entry)
{
  Row row;
  if (entry.contains("iterations"))
    row.add("iterations", "", number_of(entry["iterations"]));
  row.add("energy", "", number_of(entry["energy"]));
  for (const char *key : {"power", "core_loss"})
    for (const Json losses = entry.value(key, Json::object()); const auto &loss : losses.items())
      row.add(key, loss.key(), number_of(loss.value()));
  for (const std::string result : {"force", "torque"})
    for (const auto &body : entry[result + "s"].items())
      row.add(result, body.key(), body.value().get<Vector3>());

  add_coil_columns(entry, row);
  for (const Json circuit = entry.value("circuit", Json::object());
       const auto &result : circuit.items())
    if (result.value().is_array())
      row.add(result.key(), "", phasor_of(result.value()));
    else
      row.add(result.key(), "", number_of(result.value()));
  return std::move(row.table);
}

} // namespace curlew::physics::observables
