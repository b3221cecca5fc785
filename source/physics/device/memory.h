#pragma once

#include <curlew/fem/cell_values.h>
#include <curlew/materials/media.h>
#include <curlew/materials/sheet_currents.h>
#include <curlew/solvers/euler_step.h>
#include <curlew/solvers/options.h>

#include <functional>
#include <optional>

/// Some materials remember their past: laminations their eddy currents, and a core its cycle. That
/// memory belongs to a solution, as fem::Field::memory. So a step that is rejected leaves none, and
/// a checkpoint keeps it. It has an entry for each point of a cell's usual quadrature.
namespace curlew::physics::device {

/// The magnetic laws at some points of one cell at a time, as they are in a solution.
class CellLaws {
public:
  enum class Field { any, weak }; ///< with `weak`, nothing saturates

  /// The arguments must outlive this.
  CellLaws(const fem::Space &space, const materials::Media &media, Field field = Field::any);

  /// Evaluates at the points of `values`. `time` is that of the solution if it is an earlier level
  /// of the step. Throws as Media does.
  void evaluate(const fem::CellValues &values, const fem::Field &solution,
                std::optional<double> time = {});

  int material() const { return current; }
  const materials::MagneticLaw &operator[](int q) const { return laws[is_uniform ? 0 : q]; }

  /// The material, if its law is the same at all of its points; see SlopeTerms::add().
  std::optional<int> sharing() const { return is_uniform ? std::optional(current) : std::nullopt; }

  /// The mean loss density of the currents within laminations, in W/m^3.
  double sheet_loss(int q) const { return sheet_losses.empty() ? 0 : sheet_losses[q]; }

private:
  void add_sheet_currents(const fem::CellValues &values, std::span<const double> memory);

  const fem::Space &space;
  const materials::Media &media;
  Field strength;
  int current = -1;
  bool is_uniform = false;
  std::vector<materials::MagneticLaw> laws;
  std::vector<double> sheet_losses;
  std::optional<fem::CellValues> usual_points;
};

/// Carries the memory from step to step. All functions are collective.
class Memory {
public:
  /// Evaluates B, in the solution at hand, at the points of a cell.
  using FluxDensity = std::function<std::span<const Vector3>(const fem::CellValues &)>;

  /// The references must outlive this.
  Memory(const fem::Space &space, const materials::Media &media, const solvers::TimeOptions &time);

  /// Starts from a solution that has been as it is for ever.
  void start_at_rest(fem::Field &solution, const FluxDensity &B);

  /// Gives the first guess of a step the laws that hold during it. The step's fields must live
  /// until it is finished.
  void begin_step(const solvers::EulerStep &step, fem::Field &solution);

  /// Records what the solution of that step has done to the materials.
  void finish_step(fem::Field &solution, const FluxDensity &B);

  /// The Steinmetz loss of each material in the last period, in J. It is empty unless the solution
  /// has seen all of that period.
  std::optional<std::vector<double>> core_losses(const fem::Field &solution) const;

private:
  void for_each_cell_with_memory(const std::function<void(int cell, int material)> &visit) const;

  /// The state of the laminations at a point during the step. Given `b`, the flux density in the
  /// metal at the end of the step, it is the state after the step.
  materials::SheetState sheet_state(int cell, int q, const std::optional<Vector3> &b) const;

  const fem::Space &space;
  const materials::Media &media;
  const solvers::TimeOptions &time;
  std::vector<bool> remembers;                   ///< by material
  mutable std::optional<fem::CellValues> values; ///< empty if no material does

  // These describe the step that was last begun.
  std::vector<solvers::EulerStep::Level> levels;
  double step_size = 0, end_time = 0;
};

} // namespace curlew::physics::device
