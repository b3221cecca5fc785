#pragma once

#include "device.h"
#include "physics/coils/sources.h"

#include <curlew/materials/bh_table.h>
#include <curlew/materials/magnetic_law.h>
#include <curlew/results/log.h>

namespace curlew::physics::magnetic {

using curlew::materials::MagneticLaw, curlew::materials::mu0;

/// The materials with their tables read.
class Media {
public:
  /// The device must outlive this. Collective; throws InputError for a table that is wrong.
  Media(MPI_Comm comm, const Device &device);

  int size() const { return static_cast<int>(formulas.size()); }
  const Material &operator[](int material) const { return formulas[material]; }

  /// Empty for a linear material.
  const std::optional<materials::BHReading> &table(int material) const { return tables[material]; }

  bool is_linear() const;

  /// Whether its law is another than that of vacuum.
  bool is_magnetic(int material) const;

  /// Throws InputError, on this rank only, for a value that is out of range.
  MagneticLaw law(int material, const Point &point) const;

  /// In S/m, and zero in an insulator. Throws as law() does.
  double conductivity(int material, const Point &point) const;
  bool has_eddy_currents(int material) const { return eddying[material]; }

  std::vector<coils::Medium> for_sources(bool with_eddy_currents) const;

private:
  std::span<const Material> formulas;
  std::vector<bool> eddying;
  std::vector<std::optional<materials::BHReading>> tables;
};

/// Says how each B-H table was understood.
void log_tables(const Media &media, const mesh::Mesh &mesh, results::Log &log);

} // namespace curlew::physics::magnetic
