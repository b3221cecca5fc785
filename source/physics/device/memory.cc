#include "memory.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace curlew::physics::device {
namespace {

using materials::CoreCycle, materials::LaminatedLaw, materials::SheetState;

template <typename State>
using Numbers = std::array<double, sizeof(State) / sizeof(double)>;

/// Where a cell's memory has its states. Those of the sheets come first, point after point.
/// Numbers that a memory lacks are zero.
struct Layout {
  Layout(const materials::Material &material, int n_points)
      : first_cycle(material.has_sheet_currents() ? n_points * Numbers<SheetState>().size() : 0),
        size(first_cycle + (material.steinmetz ? n_points * Numbers<CoreCycle>().size() : 0))
  {
  }

  template <typename State>
  std::size_t place(int q) const
  {
    return (std::is_same_v<State, CoreCycle> ? first_cycle : 0) + q * Numbers<State>().size();
  }

  template <typename State>
  State read(std::span<const double> memory, int q) const
  {
    Numbers<State> numbers{};
    if (memory.size() >= place<State>(q + 1))
      std::copy_n(&memory[place<State>(q)], numbers.size(), numbers.begin());
    return std::bit_cast<State>(numbers);
  }

  template <typename State>
  void write(std::vector<double> &memory, int q, const State &state) const
  {
    memory.resize(size);
    std::ranges::copy(std::bit_cast<Numbers<State>>(state), &memory[place<State>(q)]);
  }

  std::size_t first_cycle, size;
};

std::span<const double> memory_of(const fem::Field &solution, int cell)
{
  return solution.memory.empty() ? std::span<const double>() : solution.memory[cell];
}

} // namespace

CellLaws::CellLaws(const fem::Space &the_space, const materials::Media &the_media, Field field)
    : space(the_space), media(the_media), strength(field)
{
}

void CellLaws::evaluate(const fem::CellValues &values, const fem::Field &solution,
                        std::optional<double> time)
{
  const int material = space.mesh().materials[values.cell()];
  if (material == current && is_uniform)
    return;
  current = material;
  const bool has_sheets = media[material].has_sheet_currents();
  is_uniform = media[material].has_uniform_magnetic_law() && !has_sheets;
  laws.resize(is_uniform ? 1 : values.n_points());
  for (int q = 0; q < std::ssize(laws); ++q) {
    laws[q] = media.magnetic_law(material, media.site(values, q, time));
    if (strength == Field::weak)
      laws[q] = laws[q].weak_field_law();
  }
  sheet_losses.clear();
  if (const std::span<const double> memory = memory_of(solution, values.cell());
      has_sheets && !memory.empty())
    add_sheet_currents(values, memory);
}

// Any other point than those of the usual quadrature takes the state of the nearest of them.
void CellLaws::add_sheet_currents(const fem::CellValues &values, std::span<const double> memory)
{
  if (!usual_points)
    usual_points.emplace(space);
  const std::vector<Vector3> &usual =
      usual_points->quadratures()[space.mesh().cell_types[values.cell()]].points;
  const std::vector<Vector3> &wanted = values.quadrature().points;
  const bool is_usual = wanted == usual;
  const Layout layout(media[current], static_cast<int>(usual.size()));
  for (int q = 0; q < values.n_points(); ++q) {
    const auto distance = [&](const Vector3 &point) { return norm(point - wanted[q]); };
    const int nearest =
        is_usual ? q : std::ranges::min_element(usual, {}, distance) - usual.begin();
    const auto state = layout.read<SheetState>(memory, nearest);
    auto &law = std::get<LaminatedLaw>(laws[q].kind);
    law.drag = state.drag;
    law.offset = law.along_sheets(state.offset);
    sheet_losses.push_back(law.stacking_factor * state.loss_density);
  }
}

Memory::Memory(const fem::Space &the_space, const materials::Media &the_media,
               const solvers::TimeOptions &time_options)
    : space(the_space), media(the_media), time(time_options)
{
  for (int m = 0; m < media.size(); ++m)
    remembers.push_back(media[m].has_sheet_currents() || (media[m].steinmetz && time.period));
  if (std::ranges::count(remembers, true) > 0)
    values.emplace(space);
}

void Memory::for_each_cell_with_memory(const std::function<void(int, int)> &visit) const
{
  if (values)
    parallel::collectively(space.comm(), [&] {
      for (const int cell : space.cells())
        if (const int material = space.mesh().materials[cell]; remembers[material]) {
          values->reinit(cell);
          visit(cell, material);
        }
    });
}

void Memory::start_at_rest(fem::Field &solution, const FluxDensity &flux_density)
{
  solution.memory.assign(values ? space.mesh().n_cells() : 0, {});
  for_each_cell_with_memory([&](int cell, int material) {
    const Layout layout(media[material], values->n_points());
    const std::span<const Vector3> B = flux_density(*values);
    for (int q = 0; q < values->n_points(); ++q) {
      const materials::MagneticLaw law = media.magnetic_law(material, media.site(*values, q));
      const Vector3 b = law.material_flux_density(B[q]);
      if (media[material].has_sheet_currents())
        layout.write(solution.memory[cell], q,
                     SheetState{.profile = {std::get<LaminatedLaw>(law.kind).along_sheets(b)}});
      if (media[material].steinmetz)
        layout.write(solution.memory[cell], q, CoreCycle{.last = b});
    }
  });
}

SheetState Memory::sheet_state(int cell, int q, const std::optional<Vector3> &b) const
{
  const int material = space.mesh().materials[cell];
  const Layout layout(media[material], values->n_points());
  std::array<Vector3, 3> start{};
  for (const solvers::EulerStep::Level &level : levels) {
    const auto earlier = layout.read<SheetState>(memory_of(*level.solution, cell), q);
    for (std::size_t k = 0; k < start.size(); ++k)
      start[k] += level.weight * earlier.profile[k];
  }
  const materials::Site site = media.site(*values, q);
  const auto state_of = [&](const auto &step) { return b ? step.completed(*b) : step.pending(); };
  if (media[material].strand_diameter)
    return state_of(materials::StrandStep(media.strands(material, site), start, step_size));
  return state_of(
      materials::SheetStep(std::get<LaminatedLaw>(media.magnetic_law(material, site).kind),
                           media.sluggishness(material, site), start, step_size));
}

void Memory::begin_step(const solvers::EulerStep &step, fem::Field &solution)
{
  levels = step.levels;
  step_size = step.size;
  end_time = step.end_time;
  solution.memory.assign(values ? space.mesh().n_cells() : 0, {});
  for_each_cell_with_memory([&](int cell, int material) {
    const Layout layout(media[material], values->n_points());
    for (int q = 0; media[material].has_sheet_currents() && q < values->n_points(); ++q)
      layout.write(solution.memory[cell], q, sheet_state(cell, q, std::nullopt));
  });
}

void Memory::finish_step(fem::Field &solution, const FluxDensity &flux_density)
{
  const solvers::EulerStep::Level &last = levels.front();
  const double cycle_start = time.end - time.period.value_or(0), length = end_time - last.time;
  const double within_cycle = std::min(length, end_time - cycle_start);
  const bool cycle_has_begun = last.time > cycle_start + 1e-9 * length;

  CellLaws laws(space, media);
  for_each_cell_with_memory([&](int cell, int material) {
    const Layout layout(media[material], values->n_points());
    const std::span<const Vector3> B = flux_density(*values);
    laws.evaluate(*values, solution);
    for (int q = 0; q < values->n_points(); ++q) {
      const Vector3 b = laws[q].material_flux_density(B[q]);
      if (media[material].has_sheet_currents())
        layout.write(solution.memory[cell], q,
                     sheet_state(cell, q, std::get<LaminatedLaw>(laws[q].kind).along_sheets(b)));
      if (const std::optional<materials::Steinmetz> &law = media[material].steinmetz) {
        auto cycle = layout.read<CoreCycle>(memory_of(*last.solution, cell), q);
        if (!cycle_has_begun)
          cycle = {.last = cycle.last};
        cycle.follow(*law, b, length, within_cycle);
        layout.write(solution.memory[cell], q, cycle);
      }
    }
  });
}

std::optional<std::vector<double>> Memory::core_losses(const fem::Field &solution) const
{
  if (!time.period)
    return std::nullopt;
  const double period = *time.period;
  std::vector<double> losses(media.size());
  bool is_incomplete = false;
  for_each_cell_with_memory([&](int cell, int material) {
    const std::optional<materials::Steinmetz> &law = media[material].steinmetz;
    const Layout layout(media[material], values->n_points());
    for (int q = 0; law && q < values->n_points(); ++q) {
      const auto cycle = layout.read<CoreCycle>(memory_of(solution, cell), q);
      is_incomplete = is_incomplete || std::abs(cycle.time_covered - period) > 1e-6 * period;
      losses[material] +=
          values->JxW(q) * media[material].stacking_factor * cycle.energy_density(*law);
    }
  });
  parallel::reduce<double>(space.comm(), losses, MPI_SUM);
  return parallel::any(space.comm(), is_incomplete) ? std::nullopt : std::optional(losses);
}

} // namespace curlew::physics::device
