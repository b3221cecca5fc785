#pragma once

#include "heat_equation.h"
#include "physics/device/device.h"
#include "state.h"

#include <curlew/driver/simulation.h>
#include <curlew/results/quantities.h>

namespace curlew::physics::thermal {

/// The type of Quantities::effects, as observables::effects_of() makes them.
using EffectsOf = std::function<results::CellNumbers(const fem::Field &solution)>;

/// One round between the field and the heat equation, for any problem and formulation:
///
/// 1. show() gives the field's laws some conditions, and the caller solves for the field.
/// 2. read_effects() reads its losses and its B.
/// 3. solve_heat() solves the heat equation, and returns the conditions that result.
///
/// The two agree once distance() is small. All functions are collective.
class Coupling {
public:
  /// The mesh and the context's references must outlive the coupling. Throws InputError.
  Coupling(const Options &options, const device::Device &as_read, const mesh::Mesh &mesh,
           const driver::Context &context, bool has_time);
  Coupling(const Coupling &) = delete;
  Coupling &operator=(const Coupling &) = delete;

  /// Whether the field depends on the conditions at all.
  bool acts_back() const;

  /// The initial temperature, and no field.
  Conditions initial_conditions() const;

  /// Makes the laws of the field see these conditions.
  void show(Conditions conditions);

  /// Reads the losses and B of a solution. `space` is that of the solution. `frequency` is that of
  /// a phasor, in Hz.
  void read_effects(const EffectsOf &effects_of, const fem::Space &space,
                    const fem::Field &solution, std::optional<double> frequency = {});

  /// Solves the heat equation of a step, or the steady one if there is no step. The guess must have
  /// the fixed unknowns of that time. Throws ConvergenceError.
  Conditions solve_heat(const std::optional<HeatStep> &step, Conditions guess);

  /// Throws InputError for data that are out of range at the start. Solves nothing.
  void check_data(const std::optional<double> &step_size);

  /// Throws InputError if a Heat source has cooled T to zero. Warns once if it has undershot.
  void check_lowest_temperature(const fem::Field &T, results::Log &log);

  /// The largest difference of T at a node, relative to the width of a range of temperatures. That
  /// width counts as at least a hundredth of the node's own T, and at most as all of it.
  double distance(const fem::Field &T, const fem::Field &other, const Range &range) const;

  /// The greater of that distance and of the largest difference of B, relative to the largest B.
  double distance(const Conditions &found, const Conditions &shown, const Range &range) const;

  const Body body;
  const bool has_heat;
  const std::shared_ptr<State> state;

  /// The laws of this device see the state.
  const device::Device device;

  const materials::Media media;
  Effects effects;
  HeatEquation equation;

private:
  const driver::Context context;
  bool keeps_B = false, has_warned = false;
  solvers::Newton newton;
};

/// Aitken's relaxation of the rounds. It takes a fraction of each round's change where the heat
/// lowers the loss, and a multiple where it raises the loss.
class Relaxation {
public:
  /// The conditions to show next. Collective.
  Conditions next(MPI_Comm comm, Conditions shown, const Conditions &found);

  /// The factor on the last change. The error that is left is about the distance times this.
  double factor() const { return weight; }

  /// Whether each kelvin that the laws were shown has raised the result by more than a kelvin. A
  /// balance then lies at a higher temperature, or nowhere.
  bool is_running_away() const { return runs_away; }

private:
  std::optional<bddc::SubdomainVectors> last_change;
  double weight = 1;
  bool runs_away = false;
};

} // namespace curlew::physics::thermal
