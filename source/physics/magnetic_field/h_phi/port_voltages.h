#pragma once

#include "discretisation.h"
#include "physics/circuits/ports.h"
#include "physics/circuits/responses.h"

namespace curlew::physics::magnetic_field::h_phi {

/// The voltages of the coupled ports, as further unknowns of a step. They are the ports' drives.
/// The Jacobian is the step's size times that of the residual, and all solves are with it. All
/// functions are collective.
class PortVoltages {
public:
  /// Returns the changes of the drives that meet the circuit. Only the coupled ports have slopes.
  using Circuit = std::function<std::vector<linalg::Complex>(circuits::Ports)>;

  /// The discretisation must outlive this. Without a circuit, no port is coupled.
  PortVoltages(const Discretisation &discretisation, Circuit circuit);

  bool empty() const { return coupled.empty(); }

  void begin_step(double size);

  /// Changes a first guess so that it meets the circuit, by fields that overload no superconductor.
  /// Newton's method can then search along its very first direction. `solve` gives those fields,
  /// and is called only the first time.
  void meet_circuit(fem::Field &H, const solvers::JacobianSolve &solve);

  /// Adds the voltages' part of the residual at H.
  void add_load(const fem::Field &H, bddc::SubdomainVectors &load);

  // See circuits::Responses.
  void outdate() { responses.outdate(); }
  void find_direction(bddc::SubdomainVectors &load, const solvers::JacobianSolve &solve,
                      double tolerance, bddc::SubdomainVectors &direction);
  void follow(solvers::Line &line, const bddc::SubdomainVectors &direction)
  {
    responses.follow(line, direction);
  }

  /// Gives the ports at the solution of the step.
  circuits::Ports at(const fem::Field &H);

private:
  void read_ammeters(const fem::Field &H);
  circuits::Ports ports_after(const circuits::Responses::Vector &works,
                              const circuits::Responses::Matrix &couplings) const;
  circuits::Responses::Closure closure() const;

  const Discretisation &model;
  Circuit circuit;
  std::vector<int> coupled;
  circuits::Responses responses, unscreened;
  std::vector<double> currents; ///< by port, when they were last read
  double step_size = 0;
};

} // namespace curlew::physics::magnetic_field::h_phi
