#include "outputs.h"
#include "physics/magnetic/forces.h"
#include "physics/magnetic/survey.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace curlew::physics::harmonic {
namespace {

using results::Json;

Json pairs_of(std::span<const Complex> numbers)
{
  Json list = Json::array();
  for (const Complex &z : numbers)
    list.push_back({z.real(), z.imag()});
  return list;
}

std::string text_of(const Complex &z)
{
  return fmt::format("{:.6g} {} {:.6g}i", z.real(), z.imag() < 0 ? '-' : '+', std::abs(z.imag()));
}

/// The mean over time of a square is half the sum of the squares of a phasor's parts.
void summarise_means(const magnetic::Discretisation &on, const Response &response, Json &entry,
                     results::Log &log)
{
  const std::vector<std::string> &names = on.space.mesh().material_names;
  const std::array models{on.model, magnetic::Model{on.space, on.media, {}}};
  const auto both = [&](const auto &measure) {
    return std::array{measure(models[0], response.A[0], response.J[0]),
                      measure(models[1], response.A[1], response.J[1])};
  };

  const auto surveys =
      both([](const auto &model, const auto &A, const auto &) { return survey_field(model, A); });
  entry["energy"] = (surveys[0].energy + surveys[1].energy) / 2;
  const auto currents = both([](const auto &model, const auto &, const auto &J) {
    return induction::measure_currents(model, J);
  });
  for (int m = 0; m < on.media.size(); ++m) {
    const double power = (currents[0][m].power + currents[1][m].power) / 2;
    entry["power"][names[m]] = power;
    if (on.media[m].ohms_law.conducts())
      log.info("  loss in {}: {:.6g} W", names[m], power);
  }

  entry["forces"] = entry["torques"] = Json::object();
  for (const magnetic::Body &body : on.bodies) {
    const std::string &name = names[body.material()];
    const auto parts = both(std::bind_front(&magnetic::Body::wrench, &body));
    const Vector3 force = 0.5 * (parts[0].force + parts[1].force);
    const Vector3 torque = 0.5 * (parts[0].torque + parts[1].torque);
    entry["forces"][name] = force;
    entry["torques"][name] = torque;
    log.info("  force on {}: ({:.6g}) N; torque about the origin: ({:.6g}) N m", name,
             fmt::join(force, ", "), fmt::join(torque, ", "));
  }
}

/// At each point: the real and the imaginary part of J, the curl of the imaginary part of A, and
/// the applied field's part of B.
class FurtherParts {
public:
  FurtherParts(const magnetic::Model &the_model, const Response &response,
               const fem::Quadratures &points)
      : model(the_model), A(response.A.imaginary()), real(response.J.real(), points),
        imaginary(response.J.imaginary(), points), values(model.space, points)
  {
  }

  std::span<const Vector3> at(int cell)
  {
    values.reinit(cell);
    model.applied_part(values, applied);
    model.space.gather(A, cell, coefficients);
    values.curls(coefficients, curls);
    const std::span<const Vector3> J_re = real.at(cell), J_im = imaginary.at(cell);
    all.clear();
    for (std::size_t q = 0; q < curls.size(); ++q)
      all.insert(all.end(), {J_re[q], J_im[q], curls[q], applied[q]});
    return all;
  }

private:
  const magnetic::Model &model;
  const fem::Field &A;
  coils::DensityValues real, imaginary;
  fem::CellValues values;
  std::vector<double> coefficients;
  std::vector<Vector3> curls, applied, all;
};

/// Returns the magnitude.
double append_phasor(const Vector3 &real, const Vector3 &imaginary, std::vector<double> &values)
{
  values.insert(values.end(), real.begin(), real.end());
  values.insert(values.end(), imaginary.begin(), imaginary.end());
  return values.emplace_back(std::hypot(norm(real), norm(imaginary)));
}

} // namespace

void summarise(const magnetic::Discretisation &on, const Response &response, Json &entry,
               results::Log &log)
{
  summarise_means(on, response, entry, log);
  entry["coils"] = Json::array();
  for (std::size_t c = 0; c < on.device.coils.size(); ++c) {
    const std::string &name = on.device.coils[c].name;
    const Complex I = response.currents[c], V = response.voltages[c];
    entry["coils"].push_back(name);
    if (std::isnan(V.real()))
      log.info("  coil {}: {} A; no voltage of its own, as only other coils return its current",
               name, text_of(I));
    else
      log.info("  coil {}: {} A, {} V", name, text_of(I), text_of(V));
  }
  entry["currents"] = pairs_of(response.currents);
  entry["voltages"] = pairs_of(response.voltages);
  for (std::size_t c = 0; c < response.impedances.size(); ++c) {
    entry["impedance"].push_back(pairs_of(response.impedances[c]));
    std::vector<std::string> row(response.impedances.size());
    std::ranges::transform(response.impedances[c], row.begin(), text_of);
    log.info("  impedances of {}: {} ohm", on.device.coils[c].name, fmt::join(row, ", "));
  }
}

results::Table row_of(const Json &entry)
{
  results::Table table{{}, {{}}};
  const auto add = [&](const std::string &column, double value) {
    table.columns.push_back(column);
    table.rows[0].push_back(value);
  };
  const auto add_pair = [&](const std::string &stem, const Json &pair) {
    add(stem + "_re", pair[0]);
    add(stem + "_im", pair[1]);
    return Complex(pair[0], pair[1]);
  };
  add("iterations", entry["iterations"]);
  add("energy", entry["energy"]);
  for (const auto &power : entry["power"].items())
    add("power_" + power.key(), power.value());
  for (const std::string stem : {"force", "torque"})
    for (const auto &body : entry[stem + "s"].items())
      for (int axis = 0; axis < 3; ++axis)
        add(fmt::format("{}_{}_{}", stem, "xyz"[axis], body.key()), body.value()[axis]);

  const std::vector<std::string> names = entry["coils"];
  for (std::size_t c = 0; c < names.size(); ++c) {
    const Complex I = add_pair("current_" + names[c], entry["currents"][c]);
    const Complex V = add_pair("voltage_" + names[c], entry["voltages"][c]);
    add("resistance_" + names[c], I == 0.0 ? std::nan("") : (V / I).real());
    add("reactance_" + names[c], I == 0.0 ? std::nan("") : (V / I).imag());
  }
  for (std::size_t i = 0; entry.contains("impedance") && i < names.size(); ++i)
    for (std::size_t j = i; j < names.size(); ++j)
      add_pair(fmt::format("impedance_{}_{}", names[i], names[j]), entry["impedance"][i][j]);
  return table;
}

results::Quantities harmonic_quantities(const magnetic::Model &model, const Response &response)
{
  results::Quantities quantities;
  for (const std::string name : {"B", "H", "J"})
    quantities.fields.insert(quantities.fields.end(),
                             {{.name = name + "_re", .components = 3, .has_suffix = true},
                              {.name = name + "_im", .components = 3, .has_suffix = true},
                              {.name = name + "_abs"}});
  quantities.fields.push_back({"loss_density"});
  quantities.extras = [&model, &response](const fem::Quadratures &points) -> results::CellVectors {
    return std::bind_front(&FurtherParts::at,
                           std::make_shared<FurtherParts>(model, response, points));
  };
  quantities.append = [&model](const results::Sample &sample, std::vector<double> &values) {
    const int material = model.space.mesh().materials[sample.cell];
    const double nu = model.media.law(material, sample.inside).reluctivity;
    const double sigma = model.media.conductivity(material, sample.inside);
    const Vector3 B_re = sample.curl + sample.extras[3], B_im = sample.extras[2];
    append_phasor(B_re, B_im, values);
    append_phasor(nu * B_re, nu * B_im, values);
    const double J = append_phasor(sample.extras[0], sample.extras[1], values);
    values.push_back(sigma > 0 ? J * J / (2 * sigma) : 0);
  };
  return results::with_cell_labels(model.space, std::move(quantities));
}

} // namespace curlew::physics::harmonic
