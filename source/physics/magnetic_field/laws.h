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
  /// Gives the unmeshed magnets if they reach this cell, and otherwise null. The resistive()
  /// stand-ins serve other drives, and have none.
  const motion::MagnetField *magnets_in(int cell) const
  {
    return kind != Kind::resistive && model->magnets.reaches(cell) ? &model->magnets : nullptr;
  }
  const motion::MagnetField &magnets() const { return model->magnets; }

  int size() const { return media().size(); }

  /// A material without eddy currents has a given current or none. An insulator has the resistivity
  /// zero here.
  bool has_eddy_currents(int material) const;

  /// Whether the material has no term but mu dH/dt, with a scalar mu. A mass matrix then holds that
  /// term.
  bool is_passive(int material) const;

  /// Whether it is a superconductor that has only that term beside its power law.
  bool is_plain_superconductor(int material) const;

  bool is_superconductor(int material) const;
  bool has_superconductor() const;
  bool is_linear(int material) const;
  bool is_linear() const;

  /// Whether its conduction is the same at all points and in every field.
  bool conducts_uniformly(int material) const;

  /// Whether its conduction depends on B, as that of a superconductor with Jc(B) or n(B) does.
  bool depends_on_field(int material) const;

  /// Evaluates the magnetic laws. The space must outlive the result.
  device::CellLaws magnetic_laws(const fem::Space &space) const;

  /// The greatest permeability of any direction in a weak field, in H/m.
  double permeability(int material, const Site &site) const;

  /// One of the tests above.
  using Test = bool (Laws::*)(int material) const;

  /// Marks the cells of the materials that pass a test.
  std::vector<bool> cells_where(Test test) const;

  /// Assembles (mu u, v) in those cells, where mu is permeability(). Collective.
  fem::MassMatrix mass_matrix(const fem::Space &space, Test test) const;

  /// Gives the law E(J). In an anisotropic conductor, it has the least resistivity of any
  /// direction. A superconductor follows B, and any other material the flux density of the site.
  Conduction conduction(int material, const Site &site, const Vector3 &B) const;

  /// An anisotropic conductor adds an *excess* resistivity to that law, in ohm m.
  bool has_excess_resistivity(int material) const;
  fem::SymmetricTensor excess_resistivity(int material, const Site &site) const;

  /// Whether the material is a stack of turns. Its excess is then resistivity_across_turns().
  bool is_stack(int material) const;
  fem::SymmetricTensor resistivity_across_turns(const fem::CellValues &values, int q) const;

  /// The resistivity of an ohmic material, or the Ec / Jc of a superconductor without a field.
  double typical_resistivity(int material, const Site &site) const;

  /// Ohmic stand-ins that have the typical resistivities, as far as they are within these bounds.
  /// Here and in resistive(), materials without eddy currents keep their own resistivities.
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
