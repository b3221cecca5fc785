#pragma once

#include "depths.h"

#include <curlew/mesh/rims.h>

namespace curlew::physics::fitting {

/// Whether any material with a Thickness has eddy currents.
bool has_conducting_sheets(const device::Device &device);

/// A changing field enters a sheet from its free edges, often by far less than the width of a cell.
/// The cells there are then cut into layers around the edges.
class SheetEdges {
public:
  /// Finds the edges of the sheets among the bodies. The mesh has no films, and must outlive this.
  /// Collective.
  SheetEdges(const device::Device &device, std::span<const Penetration> bodies,
             const mesh::Mesh &bare);

  /// How many layers give the losses to about 2% at this order.
  int layers_needed(int order) const;

  /// Warns of the sheet that needs the most layers, if any does. This is for a run without them.
  void warn_if_unresolved(int order, results::Log &log) const;

  /// Returns the mesh with the layers that are needed, or with those of a resumed run, and logs
  /// them. The result is empty if there are none. Collective; throws InputError.
  std::optional<mesh::Mesh> graded_mesh(int order, const driver::Context &context) const;

private:
  struct Sheet {
    int material = 0;
    bool is_front = false;
    double depth = 0, cell_width = 0;

    /// The width of the cells at the edges, divided by the width that would suffice.
    double coarseness(int order) const;
  };

  const Sheet &coarsest(int order) const;
  std::string describe(const Sheet &sheet) const;

  mesh::Rims rims; ///< of all sheets with eddy currents
  std::vector<Sheet> sheets;
};

} // namespace curlew::physics::fitting
