#pragma once

#include "depths.h"

namespace curlew::physics::fitting {

/// The least number of times that a length must grow by the factor `growth` to grow by `ratio` in
/// all. A ratio that is only just above a power of the growth does not cost a further layer.
int growth_steps(double ratio, double growth);

/// Whether the cells at the surface give the loss to about 2% at this order.
bool is_resolved(const Penetration &body, int order);

/// Whether order 1 is enough for a transient run. That takes a mesh that was made for it: thin
/// hexahedra or prisms in every conductor, and nothing else but air.
bool suits_lowest_order(const device::Model &model, std::span<const Penetration> bodies);

/// Warns if the cells of a laminated material are too thick for the flux that has crossed its
/// sheets, since it can have no layers. `frequency` is zero in time. Collective.
void warn_of_coarse_laminations(const device::Model &model, int material, double frequency,
                                int order, results::Log &log);

/// Checks that the cells on a superconducting sheet can hold the flux front at its edges. If they
/// cannot, it throws InputError where a loss per cycle would be far off, and otherwise warns.
/// Collective.
void check_cells_on_sheet(const mesh::Mesh &mesh, const mesh::EntitySets &sheet, int material,
                          const driver::Context &context);

/// The films in one half of a sheet. `half` is the thickness of that half, and `count` is the value
/// of Mesh/Layers.
mesh::Layering layers_in_sheet(const Penetration &sheet, double half, int order,
                               std::optional<int> count);

/// The films that stand for the skin of a body, at all its frequencies.
mesh::Layering layers_of_impedance(const Penetration &body, int order);

/// Applies Mesh/Layers, and logs the depths and the choices. Throws InputError for a depth that
/// layers cannot resolve.
std::vector<mesh::Layering> plan_layers(const device::Model &model,
                                        std::span<const Penetration> bodies, int order,
                                        results::Log &log);

} // namespace curlew::physics::fitting
