#pragma once

#include <curlew/materials/bh_table.h>
#include <curlew/materials/magnetic_law.h>
#include <curlew/materials/material.h>
#include <curlew/materials/strand_currents.h>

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

  /// The B-H table as it was read. It is empty for a material that does not saturate.
  const std::optional<BHReading> &table(int material) const { return tables[material]; }

  bool any_saturates() const;

  /// The B-H curve that the laws follow. It is the effective curve if the material has a sinusoid.
  ScaledCurve curve(int material, const Site &site) const;

  /// The site at a point of `values`. It has the present state, or with a `time` that of an earlier
  /// level of the step. The points of a quadrature lie inside their cell. Other points may lie on
  /// its sides, where a formula can jump, and so are moved slightly inwards.
  Site site(const fem::CellValues &values, int q, std::optional<double> time = {}) const;

  /// Adds the normal to a site, and the initial temperature if it has none, as far as the
  /// material's formulas need them. The functions below call this themselves.
  Site completed(int material, Site site) const;

  /// Whether a material's laws change with the SiteState.
  bool varies(int material) const { return needs[material].varies; }

  /// A number that changes whenever such laws do.
  std::uint64_t revision() const;

  /// The law H(B), without the eddy currents within laminations, which depend on the past.
  MagneticLaw magnetic_law(int material, const Site &site) const;

  /// The law for phasors of the angular frequency omega.
  ComplexReluctivity reluctivity(int material, const Site &site, double omega) const;

  /// Whether that law has an imaginary part.
  bool is_lossy(int material) const;

  /// MagneticLaw::material_flux_density() for the two parts of a phasor.
  std::array<Vector3, 2> phasor_in_material(int material, const Site &site, double omega,
                                            const std::array<Vector3, 2> &B) const;

  /// For a laminated body this is the mean conductivity, and no current flows across the sheets.
  Conductivity conductivity(int material, const Site &site) const;

  bool has_uniform_conductivity(int material) const;

  /// The law of a superconductor, for the site's B.
  Conduction superconduction(int material, const Site &site) const;

  /// sigma d^2 of the laminations, in S m; see sheet_currents.h.
  double sluggishness(int material, const Site &site) const;

  /// The material must have a strand diameter.
  Strands strands(int material, const Site &site) const;

private:
  struct Needs {
    bool temperature = false, normal = false, varies = false;
  };

  MagneticLaw evaluate_law(int material, const Site &site) const;
  Vector3 normal(int material, const Point &point) const;
  std::complex<double> drag(int material, const Site &site, double omega,
                            const LaminatedLaw &law) const;

  std::vector<Material> all;
  std::vector<Needs> needs;
  std::vector<std::optional<BHReading>> tables;
  std::vector<std::optional<BHCurve>> curves;
  std::vector<std::optional<MagneticLaw>> uniform_laws;
  std::vector<std::optional<Conductivity>> uniform_conductivities;
};

} // namespace curlew::materials
