#pragma once

#include "physics/eddy_h/problem.h"
#include "physics/induction/problem.h"

/// dB/dt + curl E(curl H) = f, with H = grad phi + cuts in the insulators: superconductors, coils,
/// iron and magnets in insulating air, in SI units.
namespace curlew::physics::h_phi {

/// Has no keys of its own, but those of the H-formulation and those of a device.
class Problem : public driver::Problem {
public:
  /// Both must outlive the problem.
  Problem(const eddy_h::Problem &field_keys, induction::Problem &device_keys)
      : in_h(field_keys), in_device(device_keys)
  {
  }

  void declare(input::Schema &, const driver::Settings &) override {}
  void complete(const driver::Settings &settings) override;
  bool has_rough_coefficients() const override { return in_device.has_rough_coefficients(); }
  std::vector<int> distinct_materials() const override;
  bool is_rest_nodal() const override
  {
    return distinct_materials().size() < in_h.own.materials.size();
  }
  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override;

private:
  const eddy_h::Problem &in_h;
  induction::Problem &in_device;
};

/// Whether a material conducts or superconducts, and is no stranded coil.
bool has_eddy_currents(const eddy_h::Settings &settings, const magnetic::Device &device,
                       int material);

} // namespace curlew::physics::h_phi
