#pragma once

#include "body.h"

namespace curlew::physics::thermal {

/// The values that the laws of the field depend on. They lag behind the solution by a round.
struct Conditions {
  fem::Field T;           ///< in the body's space
  std::vector<Vector3> B; ///< at the watched points; empty unless some resistivity depends on it
};

/// y += factor x
void add(Conditions &y, double factor, const Conditions &x);

/// Stores the conditions as the memory of a field of zeros, which is how a checkpoint takes them.
fem::Field to_memory(const Body &body, const Conditions &conditions, fem::Field zeros);

/// Reads them back, into conditions of the right size. Collective; throws InputError if they do not
/// fit.
void from_memory(const Body &body, const fem::Field &stored, Conditions &conditions);

/// Evaluates the body's functions at the points that are asked for, which may be those of any
/// space.
class PointSampler {
public:
  /// The body must outlive the sampler.
  explicit PointSampler(const Body &the_body) : body(the_body) {}

  /// Evaluates the function with these coefficients, in a cell that has a temperature.
  double value(const fem::CellValues &values, int q, std::span<const double> coefficients);

  /// Evaluates that function's projection on the polynomials of one degree less, in each cell.
  double smoothed_value(const fem::CellValues &values, int q, std::span<const double> coefficients);

  /// The number of the watched point that is nearest to one of a watched cell.
  std::size_t nearest(const fem::CellValues &values, int q);

private:
  struct Table {
    const fem::Element *element = nullptr;
    std::vector<Vector3> points;
    std::vector<double> functions, projections; ///< point after point
    std::vector<int> nearest;
  };

  const Table &table_for(const fem::CellValues &values, int q);

  const Body &body;
  std::vector<Table> tables;
  std::size_t last = 0;
};

/// Shows conditions to the laws of the field.
class State : public materials::SiteState {
public:
  /// The body must outlive the state.
  State(const Body &the_body, Conditions first)
      : body(the_body), present(std::move(first)), sampler(body)
  {
  }

  const Conditions &conditions() const { return present; }

  /// Replaces the conditions. No law will see a T below `lowest_temperature`.
  void set(Conditions conditions, double lowest_temperature);

  /// Records what the laws saw at earlier times. The conditions must live until the next call.
  void set_past(std::vector<std::pair<double, const Conditions *>> levels);

  void fill(const fem::CellValues &values, int q, std::optional<double> time,
            materials::Site &site) const override;
  std::uint64_t revision() const override { return changes; }

private:
  const Body &body;
  Conditions present;
  std::vector<std::pair<double, const Conditions *>> past;
  double lowest = 0;
  std::uint64_t changes = 0;

  mutable PointSampler sampler;

  /// The conditions and the cell that `coefficients` belong to.
  mutable std::pair<const Conditions *, int> gathered{};

  mutable std::vector<double> coefficients;
};

} // namespace curlew::physics::thermal
