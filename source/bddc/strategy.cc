#include "coefficients.h"
#include "objects/classes.h"
#include "strategy.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace curlew::bddc {
namespace {

/// The condition number ends near this threshold, which leads to some 20 iterations at most.
constexpr double default_threshold = 6;

/// Up to these ratios, the theory for constant coefficients on regular cells describes an object
/// well, and its eigenproblems would find next to nothing.
constexpr double mild_contrast = 4, mild_aspect_ratio = 3;

/// A contrast that costs unweighted averaging about one iteration.
constexpr double slight_contrast = 1.5;

/// A smaller change of beta across the interface does not repay the perturbation's error.
constexpr double beta_jump = 2;

/// Ragged interfaces have many coarse edges with no more inner potentials than this. Their moments
/// would be a third of the coarse problem, and save no iteration.
constexpr int potentials_of_a_short_edge = 2;

constexpr double infinity = std::numeric_limits<double>::infinity();

/// For each slot, the least and the greatest of some values in the subdomains around it.
class Extremes {
public:
  explicit Extremes(const Interface &shared)
      : interface(shared), lowest(shared.size(), infinity), highest(shared.size(), 0.0)
  {
  }

  void include(int slot, double low, double high)
  {
    lowest[slot] = std::min(lowest[slot], low);
    highest[slot] = std::max(highest[slot], high);
  }

  /// Marks the slots at which they differ by more than this factor. Collective.
  void mark_beyond(double contrast, std::vector<bool> &marks)
  {
    interface.combine(lowest, [](double a, double b) { return std::min(a, b); });
    interface.combine(highest, [](double a, double b) { return std::max(a, b); });
    for (int slot = 0; slot < interface.size(); ++slot)
      marks[slot] = marks[slot] || highest[slot] > contrast * lowest[slot];
  }

private:
  const Interface &interface;
  InterfaceVector lowest, highest;
};

bool any_marked(MPI_Comm comm, const std::vector<bool> &marks)
{
  return parallel::any(comm, std::ranges::count(marks, true) > 0);
}

/// Whether the subdomains meet only in twos and fours, as the blocks of a grid do.
bool form_a_grid(const Interface &interface)
{
  bool odd = false;
  for (int slot = 0; slot < interface.size(); ++slot)
    odd = odd || interface.sharers(slot).size() % 2 == 1;
  return !parallel::any(interface.comm(), odd);
}

/// Whether the subdomains are blocks of edge elements of order 1. Between such blocks, deluxe
/// scaling copes with any jump by itself.
bool are_blocks_at_lowest_order(const Interface &interface, std::span<const Subdomain> subdomains)
{
  const bool is_lowest = std::ranges::all_of(subdomains, [](const Subdomain &subdomain) {
    return subdomain.constant.empty() && subdomain.edges.size() == subdomain.dofs.size();
  });
  return !parallel::any(interface.comm(), !is_lowest) && form_a_grid(interface);
}

/// Alpha's variation counts only where the curl term is not dwarfed by the mass term.
Cell summarize_with_floor(const Subdomain &subdomain)
{
  Cell whole = summarize(subdomain.cells);
  const double cell_volume = whole.volume / std::max<double>(subdomain.cells.size(), 1);
  const double floor = alpha_floor(floor_for_eigenproblems, whole.beta.min, cell_volume);
  whole.alpha.min += floor;
  whole.alpha.max += floor;
  return whole;
}

bool is_mild(const Cell &whole)
{
  return whole.aspect_ratio <= mild_aspect_ratio &&
         whole.alpha.max <= mild_contrast * whole.alpha.min &&
         whole.beta.max <= mild_contrast * whole.beta.min;
}

/// For each slot, whether the subdomains around it are not mild, alone or taken together.
std::vector<bool> mark_rough_slots(const Interface &interface,
                                   std::span<const Subdomain> subdomains)
{
  std::vector<Cell> wholes;
  std::vector<int> rough;
  for (int s = 0; s < std::ssize(subdomains); ++s)
    if (!is_mild(wholes.emplace_back(summarize_with_floor(subdomains[s]))))
      rough.push_back(s);
  const std::vector<GlobalIndex> counts = count_holders(interface, rough);
  std::vector<bool> marks(counts.begin(), counts.end());
  if (are_blocks_at_lowest_order(interface, subdomains))
    return marks;

  for (const auto coefficient : {&Cell::alpha, &Cell::beta}) {
    Extremes extremes(interface);
    for (int s = 0; s < std::ssize(subdomains); ++s)
      for (const int slot : interface.boundary(s).slots)
        extremes.include(slot, (wholes[s].*coefficient).min, (wholes[s].*coefficient).max);
    extremes.mark_beyond(mild_contrast, marks);
  }
  return marks;
}

/// Whether a subdomain has only the potential of a joint space, on well-shaped cells of nearly one
/// coefficient.
bool has_plain_potential(const Subdomain &subdomain)
{
  constexpr double fair_aspect_ratio = 8;
  const auto is_edge = [](const Role &role) { return role.kind == Role::Kind::edge; };
  if (subdomain.roles.empty() || std::ranges::any_of(subdomain.roles, is_edge))
    return false;
  const Cell whole = summarize(subdomain.cells);
  return whole.aspect_ratio <= fair_aspect_ratio &&
         whole.beta.max <= mild_contrast * whole.beta.min;
}

/// Between such subdomains, the averages and deluxe scaling cope with any jump and any ragged side.
void unmark_plain_potentials(const Interface &interface, std::span<const Subdomain> subdomains,
                             std::vector<bool> &marks)
{
  std::vector<int> not_plain;
  for (int s = 0; s < std::ssize(subdomains); ++s)
    if (!has_plain_potential(subdomains[s]))
      not_plain.push_back(s);
  const std::vector<GlobalIndex> others = count_holders(interface, not_plain);
  for (int slot = 0; slot < interface.size(); ++slot)
    marks[slot] = marks[slot] && others[slot] > 0;
}

/// At order 4, ragged interfaces take the iteration to 25 steps even with constant coefficients.
bool are_ragged_at_high_order(const Interface &interface, std::span<const Subdomain> subdomains)
{
  const bool lower_order = std::ranges::any_of(subdomains, [](const Subdomain &subdomain) {
    return std::ranges::any_of(subdomain.edges, [](const Edge &edge) { return edge.n_dofs < 4; });
  });
  return !parallel::any(interface.comm(), lower_order) && !form_a_grid(interface);
}

/// Whether the subdomains are blocks of one material and one size of cell. Neighbours then mirror
/// each other, and deluxe scaling would only find the plain mean at a higher price.
bool are_equal_blocks(const Interface &interface, std::span<const Subdomain> subdomains)
{
  bool regular = form_a_grid(interface);
  Coefficient alpha{.min = infinity, .max = 0}, beta = alpha, volume = alpha;
  for (const Subdomain &subdomain : subdomains) {
    regular = regular && !subdomain.cells.empty();
    for (const Cell &cell : subdomain.cells) {
      regular = regular && cell.aspect_ratio <= mild_aspect_ratio;
      widen(alpha, cell.alpha);
      widen(beta, cell.beta);
      widen(volume, {.min = cell.volume, .max = cell.volume});
    }
  }
  const auto within = [comm = interface.comm()](const Coefficient &range, double contrast) {
    const double highest = parallel::max(comm, range.max);
    return highest <= contrast * parallel::min(comm, range.min);
  };
  return !parallel::any(interface.comm(), !regular) && within(alpha, slight_contrast) &&
         within(beta, slight_contrast) && within(volume, mild_contrast);
}

bool varies_within_a_material(const Subdomain &subdomain)
{
  std::map<int, Cell> materials;
  for (const Cell &cell : subdomain.cells) {
    Cell &whole = materials.try_emplace(cell.material, cell).first->second;
    widen(whole.alpha, cell.alpha);
    widen(whole.beta, cell.beta);
    if (whole.alpha.max > mild_contrast * whole.alpha.min ||
        whole.beta.max > mild_contrast * whole.beta.min)
      return true;
  }
  return false;
}

/// Compares the subdomains' mean beta in the cells around each interface unknown.
bool beta_jumps(const Interface &interface, std::span<const Subdomain> subdomains)
{
  Extremes extremes(interface);
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    const Subdomain &subdomain = subdomains[s];
    std::vector<double> sums(subdomain.dofs.size()), counts(sums.size());
    for (int c = 0; c < subdomain.cell_dofs.size(); ++c)
      for (const int dof : subdomain.cell_dofs[c])
        if (dof >= 0) {
          sums[dof] += subdomain.cells[c].beta.mean;
          counts[dof] += 1;
        }
    const auto &[dofs, slots] = interface.boundary(s);
    for (std::size_t k = 0; k < dofs.size(); ++k)
      if (counts[dofs[k]] > 0) {
        const double beta = sums[dofs[k]] / counts[dofs[k]];
        extremes.include(slots[k], beta, beta);
      }
  }
  std::vector<bool> jumps(interface.size());
  extremes.mark_beyond(beta_jump, jumps);
  return any_marked(interface.comm(), jumps);
}

} // namespace

Strategy choose_strategy(const Interface &interface, std::span<const Subdomain> subdomains,
                         const Options &options)
{
  const MPI_Comm comm = interface.comm();
  Strategy strategy;
  const bool all_open =
      !options.objects && !options.scaling && !options.perturbation && !options.adaptive_threshold;
  if (all_open && are_equal_blocks(interface, subdomains)) {
    strategy.scaling = Scaling::cardinality;
    return strategy;
  }

  strategy.scaling = options.scaling.value_or(Scaling::deluxe);
  const bool diagonal = has_diagonal_scaling(options);

  // Diagonal weights are constant on an object, so objects must follow the coefficients.
  if (options.objects)
    strategy.objects = *options.objects;
  else if (diagonal)
    strategy.objects =
        parallel::any(comm, std::ranges::any_of(subdomains, varies_within_a_material))
            ? Objects::relaxed
            : Objects::physics;

  strategy.perturbation =
      options.perturbation ? *options.perturbation : diagonal && beta_jumps(interface, subdomains);

  const double threshold =
      options.adaptive_threshold.value_or(diagonal ? infinity : default_threshold);
  if (threshold == infinity)
    return strategy;
  if (!options.objects && !diagonal && !form_a_grid(interface))
    strategy.short_edge = potentials_of_a_short_edge;
  const bool examine_all =
      options.adaptive_threshold || are_ragged_at_high_order(interface, subdomains);
  strategy.needs_eigenproblem = examine_all ? std::vector<bool>(interface.size(), true)
                                            : mark_rough_slots(interface, subdomains);
  if (!diagonal)
    unmark_plain_potentials(interface, subdomains, strategy.needs_eigenproblem);
  if (any_marked(comm, strategy.needs_eigenproblem))
    strategy.adaptive_threshold = threshold;
  return strategy;
}

} // namespace curlew::bddc
