#pragma once

#include "discretisation.h"
#include "physics/coils/conduction.h"

#include <vector>

namespace curlew::physics::vector_potential {

/// Fixes the constants that the cuts of the domain leave in A, such as the constant potential of a
/// planar section without a flux-parallel wall.
///
/// Such a *mode* has no curl, so only the conductors settle it, and a solve settles it no better
/// than the best of them needs. But its value is known. The given currents sum to zero through each
/// cut, and so must the currents that no coil controls. Those are the mode's *reference*, and A is
/// measured from its mean over them. If coils control all currents, a voltage that is common to
/// them drives nothing, and all conductors serve as the reference. All functions are collective.
class CutModes {
public:
  /// The references must outlive this.
  CutModes(const Discretisation &discretisation, const coils::Conductor &conductor,
           coils::ConductionProblem &conduction, coils::Conductivity conductivity);

  /// Makes J = sigma E that of a field E which is measured from the references.
  void remove_from(coils::CurrentDensity &J, const coils::Flow &E) const;

  /// The same for a field outside the coils, whose currents it leaves alone.
  void return_through_references(coils::CurrentDensity &J, const coils::Flow &E) const;

  /// Makes the ports' linkages of a potential those that are measured from the references.
  void remove_from(std::vector<double> &linkages, const coils::Flow &A) const;

  /// Lets the net current in a port's load return evenly through all conductors. That changes A by
  /// a mode alone, and spares the solve a large one.
  void return_net_current(int port, bddc::SubdomainVectors &load) const;

  /// The same for eddy currents that were measured from the references.
  void return_net_current(coils::CurrentDensity &J) const;

  /// A port's linkage is the work of its load, less its net current times that of this one.
  struct Reference {
    bddc::SubdomainVectors load;
    std::vector<double> net_currents; ///< by port
  };

  /// Those of the modes that solid coils share with other conductors.
  std::vector<Reference> references() const;

private:
  struct Mode {
    coils::Potential potential;
    coils::Flow field = {};                ///< its gradient, in the pieces that carry it
    coils::CurrentDensity whole = {};      ///< sigma times that
    coils::CurrentDensity reference = {};  ///< the part of it that no coil controls
    std::vector<double> net_currents = {}; ///< of a unit of strength in each port, if that is solid
    bddc::SubdomainVectors even_load = {}; ///< of 1 A in all conductors, if any of those is not 0
    bool is_shared = false;                ///< by solid coils and other conductors
  };

  void find_reference(Mode &mode, const coils::Conductor &conductor) const;
  double work(const coils::CurrentDensity &J, const coils::Flow &E) const;
  double coefficient_in(const coils::Flow &E, const Mode &mode) const;

  const Discretisation &model;
  const fem::Space &lagrange;
  coils::Conductivity sigma;
  std::vector<Mode> modes;
};

} // namespace curlew::physics::vector_potential
