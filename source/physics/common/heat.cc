#include "heat.h"

namespace curlew::physics {

std::vector<std::string> material_columns(std::span<const std::string> materials)
{
  std::vector<std::string> all;
  for (const std::string &name : materials)
    all.insert(all.end(),
               {"power_" + name, "moment_x_" + name, "moment_y_" + name, "moment_z_" + name});
  return all;
}

std::vector<double> summarise_heat(const results::Table &history,
                                   std::span<const std::string> materials,
                                   const std::optional<solvers::Cycle> &cycle,
                                   results::Json &entries, results::Log &log)
{
  std::vector<double> heat(materials.size());
  for (std::size_t m = 0; m < materials.size(); ++m) {
    heat[m] = solvers::time_integral(history, "power_" + materials[m]);
    entries["energy"][materials[m]] = heat[m];
    log.info("Dissipated in {}: {:.5g} J", materials[m], heat[m]);
  }
  if (!cycle)
    return heat;

  results::Json &loss = entries["loss_per_cycle"];
  loss = {{"period", cycle->period}, {"from_half_period", cycle->is_half}};
  log.info("Loss per cycle, from the last {}:", cycle->is_half ? "half period" : "period");
  for (std::size_t m = 0; m < materials.size(); ++m) {
    heat[m] =
        cycle->repeats() * solvers::time_integral(history, "power_" + materials[m], cycle->from);
    loss["joule"][materials[m]] = heat[m];
    log.info("  J . E in {}: {:.5g} J", materials[m], heat[m]);
  }
  loss["magnetisation"] = nullptr;
  return heat;
}

} // namespace curlew::physics
