#pragma once

#include "physics/device/memory.h"
#include "physics/device/model.h"

#include <curlew/fem/mass_matrix.h>

#include <optional>
#include <vector>

/// The formulations in the magnetic field H: dB/dt + curl E(curl H) = f.
namespace curlew::physics::magnetic_field {

using materials::Conduction, materials::MagneticLaw, materials::mu0, materials::Site;

/// The materials as a formulation in H needs them, with E as a function of J. They are the true
/// ones, or simpler stand-ins for an auxiliary problem. The functions throw as Media does.
class Laws {
public:
  /// The true laws. The model must outlive them.
  explicit Laws(const device::Model &the_model) : model(&the_model) {}

  const materials::Media &media() const { return model->media; }
  /// The unmeshed magnets, if they reach this cell; or else null. The resistive() stand-ins serve
  /// other drives, and have none.
  const motion::MagnetField *magnets_in(int cell) const
  {
    return kind != Kind::resistive && model->magnets.reaches(cell) ? &model->magnets : nullptr;
  }
  const motion::MagnetField &magnets() const { return model->magnets; }

  int size() const { return media().size(); }

  /// If not, the material's current is none or given. An insulator has the resistivity zero.
  bool has_eddy_currents(int material) const;

  /// Whether it has no term but mu dH/dt with a scalar mu, which is then kept elsewhere.
  bool is_passive(int material) const;

  /// Whether it is a superconductor that has only that term beside its power law.
  bool is_plain_superconductor(int material) const;

  bool is_superconductor(int material) const;
  bool has_superconductor() const;
  bool is_linear(int material) const;
  bool is_linear() const;

  /// Whether its conduction is the same at all points and in every field.
  bool conducts_uniformly(int material) const;

  /// Whether that depends on B, as that of a superconductor with Jc(B) or n(B) does.
  bool depends_on_field(int material) const;

  /// Evaluates the magnetic laws. The space must outlive the result.
  device::CellLaws magnetic_laws(const fem::Space &space) const;

  /// The greatest one in a weak field, in H/m.
  double permeability(int material, const Site &site) const;

  /// One of the tests above.
  using Test = bool (Laws::*)(int material) const;

  /// Marks the cells of the materials that pass it.
  std::vector<bool> cells_where(Test test) const;

  /// (mu u, v) in those cells, with permeability(). Collective.
  fem::MassMatrix mass_matrix(const fem::Space &space, Test test) const;

  /// In an anisotropic conductor, this has the least resistivity of any direction. A superconductor
  /// follows B, and any other material the flux density of the site.
  Conduction conduction(int material, const Site &site, const Vector3 &B) const;

  /// What an anisotropic conductor adds to that, in ohm m.
  bool has_excess_resistivity(int material) const;
  fem::SymmetricTensor excess_resistivity(int material, const Site &site) const;

  /// Whether it is a stack of turns, whose excess is the following one instead.
  bool is_stack(int material) const;
  fem::SymmetricTensor resistivity_across_turns(const fem::CellValues &values, int q) const;

  /// That of an ohmic material; Ec / Jc of a superconductor without a field.
  double typical_resistivity(int material, const Site &site) const;

  /// Ohmic stand-ins that have the typical resistivities, as far as they are within these bounds.
  /// As in the next, materials without eddy currents keep their own.
  Laws ohmic(double least, double highest) const;

  /// Linear stand-ins, in each of which rho / mu is at least the given diffusivity, in m^2/s.
  Laws resistive(std::vector<double> diffusivities) const;

  /// Stand-ins with the same magnetic laws, none of which conducts or is passive.
  Laws insulating() const;

private:
  enum class Kind { own, ohmic, resistive, insulating };

  bool carries_current(int material) const;
  Conduction own_conduction(int material, const Site &site, const Vector3 &B) const;

  const device::Model *model;
  Kind kind = Kind::own;
  std::vector<double> least_diffusivities;    ///< of resistive() stand-ins
  std::array<double, 2> resistivity_bounds{}; ///< of ohmic() ones
};

} // namespace curlew::physics::magnetic_field
