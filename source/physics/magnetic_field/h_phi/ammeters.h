#pragma once

#include "source_fields.h"

namespace curlew::physics::magnetic_field::h_phi {

/// The current in a turn of a coil, as a linear function of H: (curl H, grad chi) / turns, for a
/// potential chi that rises by 1 along the coil. That is Ampere's law for any section of it.
class Ammeter {
public:
  /// `weights` are its values on the functions of the edge space, and are additive.
  explicit Ammeter(const fem::Field &weights)
      : free(fem::sparse(weights.free)), fixed(fem::sparse(weights.fixed))
  {
  }

  // Both are collective.
  double read(MPI_Comm comm, const bddc::SubdomainVectors &H) const
  {
    return fem::work(comm, H, free);
  }
  double read(MPI_Comm comm, const fem::Field &H) const
  {
    return read(comm, H.free) + fem::work(comm, H.fixed, fixed);
  }

  /// Adds the load of a voltage across the coil.
  void add_voltage(double volts, bddc::SubdomainVectors &load) const { add(load, volts, free); }

  /// The load of one volt.
  const fem::SparseField &load() const { return free; }

private:
  fem::SparseField free, fixed;
};

struct Ammeters {
  /// One for each coil, and then one for each exchange within a stack. The current of a solid coil
  /// is that of all the conductors that are joined to it, as its stabiliser is to a tape.
  std::vector<Ammeter> ports;

  /// Where the turns of a coil are separate pieces, its port measures the first turn. Each other
  /// turn has one of these.
  struct Turn {
    int coil = 0;
    Ammeter ammeter;
  };
  std::vector<Turn> further_turns;
};

/// Makes the ammeters of all coils. Collective; throws InputError if the path of a current cannot
/// be told from its coil.
Ammeters attach_ammeters(const Domain &domain, const SourceFields &sources);

} // namespace curlew::physics::magnetic_field::h_phi
