#pragma once

#include <curlew/materials/bh_table.h>
#include <curlew/materials/magnetic_law.h>
#include <curlew/materials/material.h>

#include <mpi.h>

namespace curlew::materials {

/// The laws of all materials at any point. Every formulation asks this one class. Its functions
/// throw InputError, on this rank only, for a formula whose value is out of range.
class Media {
public:
  /// Reads the tables. Collective; throws InputError for one that is wrong.
  Media(MPI_Comm comm, std::vector<Material> materials);
  Media(const Media &) = delete; // the laws point to the tables

  int size() const { return static_cast<int>(all.size()); }
  const Material &operator[](int material) const { return all[material]; }

  /// Empty for a material that does not saturate.
  const std::optional<BHReading> &table(int material) const { return tables[material]; }

  bool any_saturates() const;

  /// Without the eddy currents within laminations, which depend on the past.
  MagneticLaw magnetic_law(int material, const Point &point) const;

  /// The law for phasors of the angular frequency omega.
  ComplexReluctivity reluctivity(int material, const Point &point, double omega) const;

  /// Whether that has an imaginary part.
  bool is_lossy(int material) const;

  /// MagneticLaw::in_material() for the two parts of a phasor.
  std::array<Vector3, 2> phasor_in_material(int material, const Point &point, double omega,
                                            const std::array<Vector3, 2> &B) const;

  /// The mean one of a laminated body, across whose sheets no current flows.
  Conductivity conductivity(int material, const Point &point) const;

  bool has_uniform_conductivity(int material) const;

  /// sigma d^2 of the laminations, in S m; see sheet_currents.h.
  double sluggishness(int material, const Point &point) const;

private:
  MagneticLaw evaluate_law(int material, const Point &point) const;
  Vector3 normal(int material, const Point &point) const;
  std::complex<double> drag(int material, const Point &point, double omega,
                            const LaminatedLaw &law) const;

  std::vector<Material> all;
  std::vector<std::optional<BHReading>> tables;
  std::vector<std::optional<MagneticLaw>> uniform_laws;
  std::vector<std::optional<Conductivity>> uniform_conductivities;
};

} // namespace curlew::materials
