#include <curlew/bddc/interface.h>
#include <curlew/solvers/floor.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace curlew::solvers {
namespace {

/// The bounds on the floor, in units of alpha / h^2. A higher floor costs iterations, and the least
/// residual that conjugate gradients reach on a singular matrix grows like the inverse root of a
/// lower one.
constexpr double highest_floor = 1e-4, lowest_floor = 1e-9;

/// A matrix that cannot be factored with this shift is not merely spoilt by round-off.
constexpr double greatest_shift = 1e-7;

/// The floor stays below this share of any beta that matters. The gradient of a thin conductor's
/// potential spreads through far more air than conductor, where an equal floor would outweigh it.
constexpr double share_of_least_beta = 1e-2;

/// The integral of a Whitney function's square over a cell, in volume / length^2 of its edge.
constexpr double whitney_mass = 1.0 / 9;

using CellBeta = std::function<double(const bddc::Cell &)>;

/// Roughly the length of the cell's longest edge.
double width(const bddc::Cell &cell)
{
  return std::cbrt(cell.volume * cell.aspect_ratio);
}

/// alpha / h^2
double unit_of_beta(const bddc::Cell &cell)
{
  return cell.alpha.mean / std::pow(width(cell), 2);
}

bool has_edge_elements(const bddc::Subdomain &subdomain)
{
  return (subdomain.constant.empty() || !subdomain.roles.empty()) && !subdomain.cells.empty();
}

/// Roughly the diagonal of the mass matrix with this coefficient.
std::vector<double> mass_diagonal(const bddc::Subdomain &subdomain, const CellBeta &beta)
{
  std::vector<double> lengths(subdomain.dofs.size()), masses(lengths.size());
  for (const bddc::Edge &edge : subdomain.edges)
    std::fill_n(lengths.begin() + edge.first_dof, edge.n_dofs, edge.length);
  for (int c = 0; c < std::ssize(subdomain.cells); ++c) {
    const bddc::Cell &cell = subdomain.cells[c];
    const double mass = whitney_mass * beta(cell) * cell.volume;
    for (const int dof : subdomain.cell_dofs[c])
      if (dof >= 0) {
        const double length = lengths[dof] > 0 ? lengths[dof] : width(cell);
        masses[dof] += mass / (length * length);
      }
  }
  return masses;
}

double stiffness_with(const bddc::Subdomain &subdomain, const CellBeta &beta)
{
  if (!has_edge_elements(subdomain))
    return 0;
  std::vector<double> masses(subdomain.dofs.size());
  for (int c = 0; c < std::ssize(subdomain.cells); ++c) {
    const double mass = beta(subdomain.cells[c]) * subdomain.cells[c].volume;
    for (const int dof : subdomain.cell_dofs[c])
      if (dof >= 0)
        masses[dof] += mass;
  }
  double greatest = 0;
  for (const bddc::Edge &edge : subdomain.edges) {
    const double entry = subdomain.matrix.diagonal(edge.first_dof);
    greatest = std::max(greatest, entry * edge.length * edge.length / masses[edge.first_dof]);
  }
  return greatest;
}

} // namespace

double stiffness(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains)
{
  double greatest = 0;
  for (const bddc::Subdomain &subdomain : subdomains)
    greatest = std::max(greatest,
                        stiffness_with(subdomain, [](const auto &cell) { return cell.beta.mean; }));
  return parallel::max(comm, greatest);
}

double reach_on_interface(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains)
{
  double least = HUGE_VAL, largest = 0, n_cells = 0, aspect_ratio = 1;
  for (const bddc::Subdomain &subdomain : subdomains)
    for (const bddc::Cell &cell : subdomain.cells) {
      least = std::min(least, cell.alpha.mean);
      largest = std::max(largest, cell.alpha.mean);
      aspect_ratio = std::max(aspect_ratio, cell.aspect_ratio);
      ++n_cells;
    }
  largest = parallel::max(comm, largest);
  const double contrast = largest / parallel::min(comm, least);
  const double flatness = std::max(1.0, std::pow(parallel::max(comm, aspect_ratio) / 30, 2));
  return 4e-15 * contrast * flatness * std::pow(parallel::sum(comm, n_cells), 2.0 / 3);
}

Floor::Floor(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains, double negligible_beta,
             Extent preferred)
    : communicator(comm), originals(subdomains), negligible(negligible_beta),
      extent_if_needed(preferred),
      bearable_stiffness((preferred == Extent::interface ? 10 : 1) * critical_stiffness),
      stiffnesses(subdomains.size())
{
  // A floor acts like a mass term of range h / sqrt(height), which should exceed the mesh.
  double n_cells = 0;
  for (const bddc::Subdomain &subdomain : subdomains)
    n_cells += static_cast<double>(subdomain.cells.size());
  const double cells_across = std::cbrt(parallel::sum(comm, n_cells) + 1);
  height = std::clamp(0.1 / (cells_across * cells_across), lowest_floor, highest_floor);

  std::vector<int> all(subdomains.size());
  std::iota(all.begin(), all.end(), 0);
  update(all);
}

double Floor::floor_in(const bddc::Cell &cell) const
{
  if (cell.beta.min > negligible)
    return 0;
  const double unit = unit_of_beta(cell);
  return std::clamp(ceiling, lowest_floor * unit, height * unit);
}

/// Renews the ceiling, since a floor above a neighbour's beta would hide the gradients that reach
/// into that neighbour. Returns whether any beta is negligible.
bool Floor::follow_ceiling()
{
  double least = HUGE_VAL;
  bool any_negligible = false;
  for (const bddc::Subdomain &subdomain : originals)
    if (has_edge_elements(subdomain))
      for (const bddc::Cell &cell : subdomain.cells) {
        any_negligible = any_negligible || cell.beta.min <= negligible;
        if (cell.beta.min > negligible)
          least = std::min(least, cell.beta.min);
        else if (cell.beta.mean > negligible) // as in a stack, which conducts along its sheets only
          least = std::min(least, cell.beta.mean);
      }
  least = share_of_least_beta * parallel::min(communicator, least);
  if (!parallel::any(communicator, any_negligible))
    return false;
  if (least < ceiling / 10 || least > 10 * ceiling) // a smaller change repays no factorisation
    ceiling = least;
  return true;
}

/// A floor on the interface suits a problem in which all beta is negligible. A complex problem
/// gains the most from it. There it is enough that the floor has its full height everywhere, and
/// that no beta is as small as the shift with which the interior is factored.
bool Floor::suits_interface() const
{
  constexpr double stiffness_limit = 1e8;
  const bool is_lowered = std::ranges::any_of(originals, [&](const bddc::Subdomain &subdomain) {
    return std::ranges::any_of(subdomain.cells, [&](const bddc::Cell &cell) {
      return cell.beta.min <= negligible && ceiling < height * unit_of_beta(cell);
    });
  });
  return std::isinf(ceiling) ||
         (bddc::are_complex(communicator, originals) && ceiling > 0 &&
          greatest_stiffness < stiffness_limit && !parallel::any(communicator, is_lowered));
}

bool Floor::is_floating() const
{
  const auto may_float = [](const bddc::Subdomain &subdomain) {
    return !subdomain.constant.empty() && subdomain.roles.empty() &&
           std::ranges::none_of(subdomain.cell_dofs.entries, [](int dof) { return dof < 0; }) &&
           std::ranges::none_of(subdomain.cells,
                                [](const bddc::Cell &cell) { return cell.beta.max > 0; });
  };
  const auto ignores_constant = [](const bddc::Subdomain &subdomain) {
    std::vector<double> sums(subdomain.dofs.size());
    subdomain.matrix.add_product(1, subdomain.constant, sums);
    for (std::size_t dof = 0; dof < sums.size(); ++dof)
      if (std::abs(sums[dof]) > 1e-11 * subdomain.matrix.diagonal(dof))
        return false;
    return true;
  };
  return !parallel::any(communicator, !std::ranges::all_of(originals, may_float)) &&
         !parallel::any(communicator, !std::ranges::all_of(originals, ignores_constant));
}

std::vector<int> Floor::update(std::span<const int> changed)
{
  const double last_ceiling = ceiling, last_shift = shift;
  const Extent last_extent = extent();
  const bool any_negligible = follow_ceiling();

  std::vector<bool> stale(originals.size());
  for (const int place : changed)
    stale[place] = true;
  for (std::size_t s = 0; s < originals.size(); ++s) {
    if (ceiling != last_ceiling && !stale[s] && has_edge_elements(originals[s]))
      stale[s] = std::ranges::any_of(originals[s].cells, [&](const bddc::Cell &cell) {
        const double highest = height * unit_of_beta(cell);
        return cell.beta.min <= negligible && std::min(ceiling, last_ceiling) < highest;
      });
    if (stale[s])
      stiffnesses[s] = stiffness_with(
          originals[s], [&](const bddc::Cell &cell) { return cell.beta.mean + floor_in(cell); });
  }
  greatest_stiffness =
      parallel::max(communicator, stiffnesses.empty() ? 0 : std::ranges::max(stiffnesses));
  floats = is_floating();
  shift = any_negligible || floats || greatest_stiffness > bearable_stiffness
              ? 1 / critical_stiffness
              : 0;
  if (extent_if_needed == Extent::interface && (floats || !suits_interface()))
    extent_if_needed = Extent::everywhere;

  copies.resize(extent() == Extent::everywhere ? originals.size() : 0);
  std::vector<int> places;
  for (int s = 0; s < std::ssize(originals); ++s)
    if (stale[s] || shift != last_shift || extent() != last_extent)
      places.push_back(s);
  if (extent() == Extent::everywhere)
    for (const int place : places)
      renew_copy(place);
  return places;
}

bool Floor::raise()
{
  const double next = is_sparing()               ? 1 / critical_stiffness
                      : extent() == Extent::none ? 10 / critical_stiffness
                                                 : 100 * shift;
  if (greatest_stiffness == 0 || next > greatest_shift)
    return false;
  shift = next;
  bearable_stiffness = critical_stiffness;
  extent_if_needed = Extent::everywhere;
  copies.resize(originals.size());
  for (int s = 0; s < std::ssize(originals); ++s)
    renew_copy(s);
  return true;
}

std::function<std::vector<double>(const bddc::Subdomain &)> Floor::interface_additions() const
{
  if (extent() != Extent::interface)
    return {};
  return [height = height, negligible = negligible](const bddc::Subdomain &subdomain) {
    return mass_diagonal(subdomain, [&](const bddc::Cell &cell) {
      return cell.beta.min > negligible ? 0 : height * unit_of_beta(cell);
    });
  };
}

double Floor::understatement() const
{
  return shift > 0 ? std::sqrt(1 + shift * greatest_stiffness) : 1;
}

void Floor::renew_copy(int place)
{
  bddc::Subdomain &subdomain = copies[place] = originals[place];
  if (floats && subdomain.id == 0)
    subdomain.matrix.diagonal(0) *= 2;
  if (!has_edge_elements(subdomain))
    return;
  const std::vector<double> masses =
      mass_diagonal(subdomain, [&](const bddc::Cell &cell) { return floor_in(cell); });
  for (int dof = 0; dof < std::ssize(masses); ++dof) {
    const double addition = masses[dof] + shift * subdomain.matrix.diagonal(dof);
    subdomain.matrix.diagonal(dof) += addition;
    if (subdomain.mass.size() > 0)
      subdomain.mass.diagonal(dof) += addition;
  }
  for (bddc::Cell &cell : subdomain.cells) {
    const double addition = floor_in(cell) + shift * unit_of_beta(cell);
    cell.beta = {cell.beta.min + addition, cell.beta.max + addition, cell.beta.mean + addition};
  }
}

} // namespace curlew::solvers
