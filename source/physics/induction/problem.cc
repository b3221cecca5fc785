#include "problem.h"

namespace curlew::physics::induction {

Problem::Problem(const input::Document &document, const driver::Settings &settings)
    : device(document, settings), coil_waveforms(device.coils.size()),
      material_waveforms(device.materials.size())
{
}

magnetic::Device Problem::prepared_device(MPI_Comm comm, double end_time, results::Log &log,
                                          Applied field) const
{
  magnetic::Device shaped = device;
  const auto apply = [&](const WaveformFile &file, auto &drive, input::Quantity quantity) {
    if (!file.path.empty())
      apply_waveform(comm, file, end_time, drive ? *drive : drive.emplace(), quantity, log);
  };
  if (field == Applied::included)
    apply(boundary_waveform, shaped.boundary.applied_flux_density, input::Quantity::flux_density);
  else
    shaped.boundary.applied_flux_density.reset();
  for (std::size_t c = 0; c < coil_waveforms.size(); ++c) {
    coils::Coil &coil = shaped.coils[c];
    apply(coil_waveforms[c], coil.voltage ? coil.voltage : coil.current,
          coil.voltage ? input::Quantity::voltage : input::Quantity::current);
  }
  for (std::size_t m = 0; m < material_waveforms.size(); ++m)
    apply_waveform(comm, material_waveforms[m], end_time, shaped.materials[m].current_density,
                   input::Quantity::current_density, log);
  return shaped;
}

void Problem::declare(input::Schema &schema, const driver::Settings &settings)
{
  device.declare(schema, settings);
  magnetic::Boundary &boundary = device.boundary;
  schema.add({"Boundary"},
             {{"Natural", input::names(boundary.natural).at(boundary.natural_location),
               "Surfaces that are flux parallel."},
              waveform_key("Waveform", boundary_waveform, "the Applied flux density")});
  for (std::size_t c = 0; c < coil_waveforms.size(); ++c)
    schema.add({"Coils", device.coils[c].name},
               {waveform_key("Waveform", coil_waveforms[c], "the Current or the Voltage")});
  for (std::size_t m = 0; m < material_waveforms.size(); ++m)
    schema.add({mesh::materials_section, settings.mesh.materials.materials[m].name},
               {waveform_key("Waveform", material_waveforms[m], "the Current density")});
}

void Problem::complete(const driver::Settings &settings)
{
  device.complete(settings);
}

} // namespace curlew::physics::induction
