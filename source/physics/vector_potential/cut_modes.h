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

  /// Takes J = sigma E, and removes from it the modes that E has when it is measured from the
  /// references.
  void remove_from(coils::CurrentDensity &J, const coils::Flow &E) const;

  /// Does the same for a field outside the coils, and leaves the currents of the coils alone.
  void return_through_references(coils::CurrentDensity &J, const coils::Flow &E) const;

  /// Takes the ports' linkages of a potential, and removes from them the modes that it has.
  void remove_from(std::vector<double> &linkages, const coils::Flow &A) const;

  /// Lets the net current in a port's load return evenly through all conductors. That changes A by
  /// a mode alone, and spares the solve a large one.
  void return_net_current(int port, bddc::SubdomainVectors &load) const;

  /// Does the same for eddy currents that were measured from the references.
  void return_net_current(coils::CurrentDensity &J) const;

  /// The linkage of a port is the work of the port's load, less its net current times the work of
  /// this load.
  struct Reference {
    bddc::SubdomainVectors load;
    std::vector<double> net_currents; ///< by port
  };

  /// Gives the references of the modes that solid coils share with other conductors.
  std::vector<Reference> references() const;

private:
  struct Mode {
    coils::Potential potential;
    coils::Flow field = {};               ///< its gradient, in the pieces that carry it
    coils::CurrentDensity whole = {};     ///< sigma times that
    coils::CurrentDensity reference = {}; ///< the part of it that no coil controls

    /// The net current through the cut for a unit of strength in each port. It is zero unless the
    /// port is solid.
    std::vector<double> net_currents = {};

    /// The load of 1 A that is spread over all conductors. It is empty if all net currents are
    /// zero.
    bddc::SubdomainVectors even_load = {};

    bool is_shared = false; ///< between solid coils and other conductors
  };

  void find_reference(Mode &mode, const coils::Conductor &conductor) const;
  double work(const coils::CurrentDensity &J, const coils::Flow &E) const;

  /// The multiple of a mode that a field has, as the mode's reference measures it.
  double coefficient_in(const coils::Flow &E, const Mode &mode) const;

  const Discretisation &model;
  const fem::Space &lagrange;
  coils::Conductivity sigma;
  std::vector<Mode> modes;
};

} // namespace curlew::physics::vector_potential
