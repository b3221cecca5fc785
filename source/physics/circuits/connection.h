#pragma once

#include "netlist.h"
#include "physics/coils/options.h"

#include <curlew/results/log.h>

namespace curlew::physics::circuits {

/// The value of the key Circuit/Netlist.
struct NetlistFile {
  std::string path; ///< ready to open; empty if there is none
  input::Location location;
};

/// Reads the file, if there is one, and marks the coils that it has. `end_time` is that of a
/// transient problem. Collective; throws InputError.
Netlist read_netlist(MPI_Comm comm, const NetlistFile &file, std::span<coils::Coil> coils,
                     materials::Regime regime, double end_time, results::Log &log);

/// The content of the files that the netlist includes. Collective; throws InputError.
std::string included_bytes(MPI_Comm comm, const NetlistFile &file);

/// Gives each other coil the smallest circuit, which is a source for its key Current or Voltage.
/// Then fills in Netlist::connections.
void connect_coils(Netlist &netlist, std::span<const coils::Coil> coils, materials::Regime regime);

/// Puts the skin effect of a coil's round strands in series with it. `resistance` is that of the
/// winding at DC, and `diffusion_time` is mu sigma r^2 for the radius r of a strand.
void add_skin_of_strands(Netlist &netlist, int coil, double resistance, double diffusion_time);

} // namespace curlew::physics::circuits
