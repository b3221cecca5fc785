#pragma once

#include "physics/device/films.h"
#include "physics/fitting/fitting.h"
#include "physics/thermal/options.h"

#include <curlew/driver/problem.h>

/// The kinds of problem that are about a device. Each adds its own keys, and picks a formulation.
namespace curlew::physics::problems {

/// What the magnetostatic, the harmonic and the transient problem have in common.
struct DeviceProblem : driver::Problem {
  DeviceProblem(const input::Document &document, const driver::Settings &settings,
                device::Regime regime)
      : device(document, settings, regime), heat(document)
  {
  }

  void declare(input::Schema &schema, const driver::Settings &settings) override
  {
    device.declare(schema, settings);
    heat.declare(schema);
  }

  void complete(const driver::Settings &settings) override
  {
    heat.complete(device.materials, device.regime,
                  device.regime == device::Regime::transient || is_followed_in_time(settings));
    device.complete(settings);
  }

  void describe(mesh::Workload &workload) const override
  {
    workload.rough_coefficients =
        std::ranges::any_of(device.materials, [](const materials::Material &material) {
          return !material.relative_permeability.is_constant();
        });
    workload.distinct_materials = device.distinct_materials();
  }

  bool is_sheet(int material) const override { return device.materials[material].is_sheet(); }

  std::map<std::string, std::string> included_files(MPI_Comm comm) const override
  {
    return {{"Circuit/Netlist", circuits::included_bytes(comm, device.netlist_file)}};
  }

  void fit_mesh(mesh::Mesh &mesh, const driver::Context &context) const override
  {
    fitting::fit_mesh(device, {}, mesh, context);
  }

  device::Device device;
  thermal::Options heat;
};

driver::Kind magnetostatic();
driver::Kind harmonic();
driver::Kind transient();

} // namespace curlew::physics::problems
