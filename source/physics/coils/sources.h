#pragma once

#include "balance.h"
#include "impressed.h"
#include "winding.h"

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace curlew::physics::coils {

/// What the sources need to know of a material.
struct Medium {
  Conductivity conductivity = {};
  input::VectorExpression current_density = {}; ///< impressed
  bool has_eddy_currents = false;  ///< then the densities of the sources have room for them
  bool varies = false;             ///< whether the conductivity changes during a run
  fem::VectorFunction normal = {}; ///< across the turns of a stack
};

/// The conductivity of a coil and of the conductors that are joined to it. It is empty unless all
/// have one.
Conductivity conductivity_of(const Coil &coil, std::span<const Medium> media);

/// The currents that drive a vector potential: coils and impressed densities. None leaves its
/// materials, and the load of each is orthogonal to all discrete gradients.
/// docs/internals/sources.md has the mathematics.
class Sources {
public:
  /// `flux_parallel` has a set for each cell, and `media` an entry for each material. The mesh must
  /// outlive this object. Collective; throws InputError for a current that cannot flow.
  Sources(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
          std::span<const Coil> coils, std::span<const Medium> media,
          const solvers::LinearOptions &solver);

  /// Takes the impressed densities at this time, and not at t = 0. Collective; the arguments are
  /// those of the constructor, and it throws as that does.
  void set_time(double time, const fem::Space &edge_space,
                std::span<const mesh::EntitySet> flux_parallel,
                const solvers::LinearOptions &solver);

  /// Follows the conductivities that vary: a stranded coil gets a new resistance, and a solid one a
  /// new density too. Collective; the arguments are those of the constructor.
  void renew(const fem::Space &edge_space, std::span<const mesh::EntitySet> flux_parallel,
             std::span<const Medium> media, const solvers::LinearOptions &solver);

  /// The part of a coil's flux linkage that an applied field gives. Collective.
  double flux_linkage(int coil, const fem::VectorFunction &applied) const;

  // The rest needs no communication, and gives or throws the same on all ranks.

  /// The density of the coils at these currents in a turn, plus the impressed densities. Its load
  /// is orthogonal to the whole kernel of the curl. Throws InputError for a net current that has no
  /// way back.
  CurrentDensity total(std::span<const double> currents) const;

  /// The same without the impressed densities.
  CurrentDensity coil_density(std::span<const double> currents) const;

  /// A density of zero, as the start of a sum.
  CurrentDensity none() const { return {lagrange, {}}; }

  /// The density of 1 A in one coil, whether that current has a way back or not. Its load times A
  /// is the flux linkage. The ports after those of the coils are the exchanges between turns with
  /// eddy currents.
  CurrentDensity per_ampere(int port) const;
  int n_ports() const { return static_cast<int>(ports.size()); }

  /// Whether the port's eddy currents pass through its terminals, and so add to its current.
  bool is_solid(int port) const;

  /// Whether the coil can carry a current while all others carry none.
  bool has_return_path(int coil) const;

  /// Throws InputError if it cannot. `way_out` completes "..., or".
  void require_return_path(int coil, std::string_view way_out) const;

  /// The fields without curl that are no gradients, and the net current of a coil's ampere through
  /// the section of each.
  std::span<const mesh::Cut> domain_cuts() const { return cuts; }
  std::span<const double> net_currents(int coil) const { return net.coils[coil]; }

  std::span<const Measures> measures() const { return coil_measures; }

  /// Lines for the log.
  std::vector<std::string> describe() const;

  /// Warnings of each density that was changed noticeably to let total(currents) flow.
  std::vector<std::string> warnings(std::span<const double> currents) const;

private:
  void find_net_currents();
  void find_exchanges(std::size_t coil, std::span<const Medium> media,
                      const solvers::LinearOptions &solver);
  void list_ports();
  CurrentDensity balanced_coils(const Balance &changes, std::span<const double> currents) const;
  void require_small(const Balance &changes, std::span<const double> currents) const;

  std::vector<Coil> given;
  std::shared_ptr<const fem::Space> lagrange;
  std::vector<Winding> windings;
  std::vector<CurrentDensity::Term> ports;
  std::vector<Measures> coil_measures;
  std::vector<input::VectorExpression> densities; ///< by material
  std::vector<mesh::Cut> cuts;
  std::optional<Impressed> impressed;
  NetCurrents net;
};

} // namespace curlew::physics::coils
