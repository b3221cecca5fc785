#include "physics/observables/report.h"
#include "physics/observables/row.h"
#include "report.h"

#include <curlew/parallel/collectives.h>

#include <algorithm>

namespace curlew::physics::thermal {

results::Json measure_temperatures(const Body &body, const fem::Field &T)
{
  const std::size_t n_materials = body.materials.size();
  std::vector<double> highest(n_materials, -HUGE_VAL), integrals(n_materials), volumes(n_materials);
  std::vector<double> coefficients;
  for (const int cell : body.space.cells()) {
    const int m = body.mesh.materials[cell];
    body.space.gather(T, cell, coefficients);
    for (std::size_t i = 0; const double weight : body.weights(cell)) {
      highest[m] = std::max(highest[m], coefficients[i]);
      integrals[m] += weight * coefficients[i++];
      volumes[m] += weight;
    }
  }
  parallel::reduce<double>(body.mesh.comm, highest, MPI_MAX);
  parallel::reduce<double>(body.mesh.comm, integrals, MPI_SUM);
  parallel::reduce<double>(body.mesh.comm, volumes, MPI_SUM);

  results::Json heat;
  for (std::size_t m = 0; m < n_materials; ++m)
    if (const std::string &name = body.mesh.material_names[m]; volumes[m] > 0) {
      heat["max_temperature"][name] = highest[m];
      heat["mean_temperature"][name] = integrals[m] / volumes[m];
    }
  return heat;
}

results::Table temperature_row(const results::Json &heat)
{
  observables::Row row;
  for (const auto &material : heat.at("max_temperature").items())
    for (const char *result : {"max_temperature", "mean_temperature"})
      row.add(result, material.key(), heat.at(result).at(material.key()).get<double>());
  return std::move(row.table);
}

void log_temperatures(const results::Json &heat, results::Log &log)
{
  const auto text = [&](const char *result, const std::string &name) {
    return fmt::format(
        "{:.6g}{} K", heat.at(result).at(name).get<double>(),
        observables::uncertainty_text(heat, results::Json::json_pointer() / result / name));
  };
  for (const auto &material : heat.at("max_temperature").items())
    log.info("Temperature of {}: at most {}, and {} in the mean", material.key(),
             text("max_temperature", material.key()), text("mean_temperature", material.key()));
}

void append_columns(results::Table &row, const results::Table &more)
{
  row.rows.resize(1);
  std::ranges::copy(more.columns, std::back_inserter(row.columns));
  std::ranges::copy(more.rows.front(), std::back_inserter(row.rows.front()));
}

// T is the last of each point's extras, which the other fields do not get to see.
results::Quantities with_temperature(results::Quantities quantities, const Body &body,
                                     const fem::Field &T)
{
  quantities.fields.push_back({"T"});
  quantities.extras = [others = std::move(quantities.extras), &body, &T,
                       sampler = std::make_shared<PointSampler>(body)](
                          const fem::Field &solution) -> results::CellNumbers {
    return [numbers_of = others(solution), &body, &T, sampler, numbers = std::vector<double>(),
            coefficients = std::vector<double>()](const fem::CellValues &values) mutable {
      const std::span<const double> own = numbers_of(values);
      const std::size_t width = own.size() / values.n_points();
      const bool is_warm = body.space.contains(values.cell());
      if (is_warm)
        body.space.gather(T, values.cell(), coefficients);
      numbers.clear();
      for (int q = 0; q < values.n_points(); ++q) {
        std::ranges::copy(own.subspan(q * width, width), std::back_inserter(numbers));
        numbers.push_back(is_warm ? sampler->value(values, q, coefficients)
                                  : body.options.initial_temperature.value()(values.point(q)));
      }
      return std::span<const double>(numbers);
    };
  };
  quantities.append = [others = std::move(quantities.append)](results::Sample sample,
                                                              std::vector<double> &values) {
    const double own = sample.extras.back();
    sample.extras = sample.extras.first(sample.extras.size() - 1);
    others(sample, values);
    values.push_back(own);
  };
  return quantities;
}

} // namespace curlew::physics::thermal
