#pragma once

#include <curlew/materials/material.h>
#include <curlew/mesh/options.h>

namespace curlew::physics::sheets {

/// A further metal of some sheets, such as the stabiliser or the substrate of a tape. It has their
/// electric field and their temperature.
struct SheetLayer {
  std::string name;         ///< as typed
  input::Location location; ///< of its subsection

  std::vector<std::string> sheets = {};
  double thickness = 0; ///< m
  materials::OhmsLaw ohms_law = {};
  materials::Thermal thermal = materials::Thermal();
  input::Location sheets_location = {};

  std::vector<int> materials = {}; ///< those of `sheets`, which complete() sets
};

/// The layers that a file names, in its order.
std::vector<SheetLayer> named_sheet_layers(const input::Document &document);

/// Adds the subsection Sheet layers.
void declare(input::Schema &schema, std::vector<SheetLayer> &layers);

/// Finds the materials, and checks the layer against them. Throws InputError.
void complete(SheetLayer &layer, const mesh::MaterialOptions &names,
              std::span<const materials::Material> materials, materials::Regime regime);

/// Adds the layer's conductance for current and for heat to the sheet's, and its heat capacity.
/// The sheet keeps its thickness, which decides what a Jc or a permeability amounts to.
void add_layer(materials::Material &sheet, const SheetLayer &layer);

} // namespace curlew::physics::sheets
