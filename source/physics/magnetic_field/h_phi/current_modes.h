#pragma once

#include "ammeters.h"
#include "physics/magnetic_field/jacobian.h"

namespace curlew::physics::magnetic_field::h_phi {

/// The cuts and the fields of the stranded coils, combined so that they suit the coils' drives.
///
/// A *given* mode carries one ampere in one of the coils whose current is given, and none in those
/// of the other given modes. It is no unknown. The *free* modes carry none in any of those coils,
/// and no two of them are coupled by a series resistance. Without time, the currents of all coils
/// count as given. Functions that take a field are collective.
class CurrentModes {
public:
  struct Mode {
    fem::SparseField field;
    std::vector<double> currents; ///< in each coil
    int coil = -1;                ///< the coil in which a given mode has its ampere
  };

  /// The domain must outlive this. Collective; throws InputError for coils that cannot work.
  CurrentModes(const Domain &domain, SourceFields &sources);

  std::size_t n_cuts() const { return cut_count; }
  std::span<const Mode> given_modes() const { return given; }
  std::vector<fem::SparseField> free_fields() const;

  /// The series resistances, for a space with the free_fields(). Collective.
  std::vector<Resistor> resistors(const fem::JointSpace &space) const;

  /// The current in each coil.
  std::vector<double> currents(const fem::Field &H) const;

  /// The ammeters of the coils, and then those of the further circuits::Ports.
  std::span<const Ammeter> ports() const { return ammeters.ports; }

  /// The ports whose voltages depend on their currents, and so are unknowns of a step.
  std::vector<int> coupled_ports() const;

  /// Throws InputError unless the modes can make up the difference between a field's currents and
  /// the given ones. `drives` are the coils::drive_values().
  void require_way_back(std::span<const double> drives, const fem::Field &H);

  /// Adds the load of the given voltages.
  void add_voltages(std::span<const double> drives, bddc::SubdomainVectors &load) const;

  /// Subtracts from a load the drops across the series resistances of the coils with a free
  /// current. Returns the power in those resistances.
  double add_drops(const fem::Field &H, bddc::SubdomainVectors &load) const;
  double resistive_power(const fem::Field &H) const;

  /// Gives the voltage of each coil, from the voltages that the given modes meet. Where only other
  /// coils return a current, a voltage that is common to them drives nothing, and is left out. A
  /// voltage is NaN if no mode has a current in the coil.
  std::vector<double> voltages(std::span<const double> drives,
                               std::span<const double> mode_voltages) const;

  /// The given modes meet the voltages N^T V, where N has their currents and V the voltages of the
  /// coils. That may leave V open, so it is sought as W N x, for a diagonal W with these weights of
  /// the coils. Returns x.
  std::vector<linalg::Complex> voltage_factors(std::span<const double> weights,
                                               std::vector<linalg::Complex> mode_voltages) const;

private:
  void add_mode(fem::SparseField field);
  void put_turns_in_series();

  /// Makes one of the free modes the given mode of this coil, if any carries its current.
  void single_out(int coil);

  /// The product of two sets of currents under the series resistances.
  double coupling(std::span<const double> currents, std::span<const double> others) const;

  void decouple_resistances();
  bool can_carry(int coil) const;

  const Domain &model;
  const std::vector<coils::Coil> coils;
  Ammeters ammeters;
  std::vector<Mode> given, free;
  std::size_t cut_count = 0;
  double peak = 0; ///< the largest given ampere-turns so far
};

/// Names the formulation in the log, with its numbers of unknowns and cuts.
void log_formulation(const fem::JointSpace &joint, const CurrentModes &modes, results::Log &log);

} // namespace curlew::physics::magnetic_field::h_phi
