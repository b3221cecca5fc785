#pragma once

#include "potential.h"

#include <curlew/bddc/interface.h>
#include <curlew/input/location.h>
#include <curlew/materials/ohms_law.h>
#include <curlew/mesh/mesh.h>
#include <curlew/solvers/linear_solver.h>

#include <functional>
#include <optional>
#include <vector>

namespace curlew::physics::coils {

/// Gives the conductivity at a point of a cell, for the values of any space. It is empty if none is
/// known, and a flow then takes the conductivity to be uniform.
using Conductivity = std::function<materials::Conductivity(const fem::CellValues &values, int q)>;

/// Cells that carry a current, and the faces through which it may leave them.
struct Conductor {
  input::Location location; ///< for messages
  std::vector<int> cells;   ///< this rank's, ascending
  mesh::Components pieces = {};
  mesh::EntitySets electrodes = {}; ///< faces, by cell of the mesh
  /// A cut through which no net current may pass, as along a winding that is periodic on its axis.
  std::optional<mesh::Cut> barrier = {};

  std::vector<int> reversed = {}; ///< see reversed_cells()

  /// The index of a cell's piece, or -1 for a cell of the mesh that is not among `cells`.
  int piece_of(int cell) const;
};

/// The integral of a . b over each piece. Collective.
std::vector<double> inner_products(const fem::Space &lagrange, const Flow &a, const Flow &b,
                                   const Conductor &conductor);

/// Whether each piece has one of these faces. Collective.
std::vector<int> pieces_that_touch(const mesh::Mesh &mesh, const Conductor &conductor,
                                   const mesh::EntitySets &faces);

/// Fills one of the two lists of a coefficient with the conductivity at the first points of a cell,
/// in the cheapest form that holds it.
void sample_conductivity(int n_points, const std::function<materials::Conductivity(int q)> &sigma,
                         std::vector<double> &scalars, std::vector<fem::SymmetricTensor> &tensors);

/// sigma times the flow.
Flow times_conductivity(Flow flow, Conductivity sigma);

/// div(J + sigma grad p) = 0 in a conductor, with p = 0 on its electrodes and no current through
/// the rest of its surface. One set-up serves any number of J. All functions are collective.
class ConductionProblem {
public:
  /// The divergence that round-off leaves, relative to the currents between cells.
  static constexpr double round_off = 2e-14;

  /// Only the choice between BDDC and a factorisation is taken from the solver's options.
  ConductionProblem(const mesh::Mesh &mesh, int order, const Conductor &conductor,
                    Conductivity conductivity, const solvers::LinearOptions &field_solver);
  ConductionProblem(const ConductionProblem &) = delete;
  ConductionProblem &operator=(const ConductionProblem &) = delete;

  const fem::Space &space() const { return lagrange; }

  /// Finds the p that cancels the divergence of a flow in some of the conductor's cells. Throws
  /// ConvergenceError.
  Potential solve(const Flow &flow, double tolerance = round_off);

  /// An estimate of what the error of the quadrature adds to solve(flow).
  Potential quadrature_error(const Flow &flow);

  /// The potential of a steady current: it jumps as the cut does, and is as constant as that on
  /// the electrodes.
  Potential driven_by(const mesh::Cut &cut, double tolerance = round_off);

  int iterations() const { return n_iterations; } ///< of all solves so far

private:
  /// Adds (J, grad q) for each function q of a cell.
  using Outflows = std::function<void(const fem::CellValues &, std::span<const Vector3> J,
                                      std::span<double> outflows)>;

  Potential with_jump(const mesh::Cut &cut, double tolerance);
  Potential cancel_divergence(const Flow &flow, double tolerance);
  void cancel_current_through_barrier(const Flow &flow, Potential &p) const;
  Potential cancel_outflows(const Flow &flow, const Outflows &outflows_of, double tolerance);

  /// Leaves a residual of at most tolerance * scale, or as near to it as round-off allows.
  void solve_system(const bddc::SubdomainVectors &load, double scale, double tolerance,
                    bddc::SubdomainVectors &solution);

  input::Location subject;
  Conductivity sigma;
  solvers::LinearOptions options;
  fem::Space lagrange;
  std::vector<bddc::Subdomain> subdomains;
  bddc::Interface interface;
  std::optional<solvers::LinearSolver> solver; ///< set up for the first load that is not zero
  std::optional<Potential> across_barrier;     ///< of the steady current through it
  int n_iterations = 0;
};

} // namespace curlew::physics::coils
