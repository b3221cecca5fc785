#include "marking.h"
#include "memory.h"
#include "refinement.h"

#include <curlew/mesh/local_refinement.h>

#include <fmt/format.h>

namespace curlew::driver {
namespace {

/// The growth in the number of cells from one cycle to the next, without the cells that are added
/// to keep the mesh conforming. With doubling, all earlier cycles together cost as much as the
/// last.
constexpr double usual_growth = 2;

/// A cycle that adds less is not worth its solve.
constexpr double least_growth = 1.2;

} // namespace

std::variant<mesh::Mesh, std::string> refine_within_limits(const mesh::Mesh &mesh,
                                                           std::span<const double> errors,
                                                           const Kind &kind,
                                                           const Settings &settings)
{
  const double now = count_unknowns(mesh, settings);
  const double by_memory =
      now * usable_memory(mesh.comm, settings) / estimate_memory(mesh, kind, settings);
  const double given = settings.adaptation.max_unknowns.value_or(HUGE_VAL);
  const double room = std::min(by_memory, given) / now;

  // A cycle either takes all the room or leaves enough for a doubling, because a small last step
  // costs as much as a large one.
  const bool is_last = room <= usual_growth * usual_growth;
  const double aim = is_last ? room : room / usual_growth;
  double growth = std::min(usual_growth, aim);
  for (int attempt = 0; room >= least_growth && growth > 1.01; ++attempt) {
    const std::vector<int> steps = mark_cells(mesh, settings.space.order, errors, growth);
    mesh::Mesh fine = mesh::refine_cells(mesh, settings.mesh, steps);
    if (fine.sizes.cells == mesh.sizes.cells)
      return fmt::format("the limit of {} levels", mesh::most_local_refinements);
    const double grown = count_unknowns(fine, settings) / now;
    const bool falls_short = is_last && attempt == 0 && grown * least_growth <= aim;
    if (grown <= aim && !falls_short)
      return fine;
    // The mesh has missed the aim, so the next attempt scales the growth to land just below it.
    growth = 1 + 0.9 * (growth - 1) * (aim - 1) / (grown - 1);
  }
  return by_memory < given ? "the memory" : "Max unknowns";
}

} // namespace curlew::driver
