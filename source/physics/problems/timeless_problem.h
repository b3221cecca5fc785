#pragma once

#include "device_problem.h"
#include "formulation.h"
#include "physics/thermal/simulations.h"

namespace curlew::physics::problems {

/// A device at rest or in frequency. Either the vector potential or H-phi solves it, and the true
/// results lie between theirs.
class TimelessProblem : public DeviceProblem {
public:
  using DeviceProblem::DeviceProblem;

  void declare(input::Schema &schema, const driver::Settings &settings) override;
  void complete(const driver::Settings &settings) override;
  void describe(mesh::Workload &workload) const override;

  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const final;
  std::unique_ptr<driver::Simulation> vary(driver::Variant variant, const mesh::Mesh &mesh,
                                           const driver::Context &context) const final;
  std::unique_ptr<mesh::Mesh> open_far_wall(const mesh::Mesh &mesh,
                                            const driver::Context &context) const final;
  driver::Appraisal appraise(const driver::Evidence &evidence) const final;
  void report(driver::Results &results, const driver::Context &context) const final;

protected:
  virtual std::unique_ptr<driver::Simulation> formulate(Formulation chosen,
                                                        const device::Device &solved,
                                                        const mesh::Mesh &mesh,
                                                        const driver::Context &context) const = 0;

  /// Makes the simulation as formulate() does, and couples it to the temperature if the device has
  /// one.
  virtual std::unique_ptr<driver::Simulation> couple(Formulation chosen,
                                                     const device::Device &solved,
                                                     const mesh::Mesh &mesh,
                                                     const driver::Context &context) const;

  /// Binds formulate() to one mesh, for the thermal coupling.
  thermal::Formulate maker(Formulation chosen, const mesh::Mesh &mesh) const;

private:
  bool favours_h_phi(const driver::Settings &settings) const;

  Formulation wanted = Formulation::automatic;
  Formulation formulation = Formulation::a; ///< under auto, the one that a large mesh gets
};

} // namespace curlew::physics::problems
