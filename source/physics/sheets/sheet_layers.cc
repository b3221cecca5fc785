#include "physics/common/subsections.h"
#include "sheet_layers.h"

#include <curlew/input/text.h>

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::sheets {
namespace {

constexpr const char *sheet_layers_section = "Sheet layers";

std::vector<input::Key> layer_keys(SheetLayer &layer)
{
  std::vector<input::Key> keys{
      {"Sheets", input::names(layer.sheets).at(layer.sheets_location),
       "The materials with a Thickness that have this further layer, such as a stabiliser or a "
       "substrate. It is in parallel with them, for the current and for heat."},
      {"Thickness", input::positive_or_empty(layer.thickness), "That of the layer, in metres."}};
  std::ranges::move(keys_of(layer.ohms_law), std::back_inserter(keys));
  std::ranges::move(keys_of(layer.thermal), std::back_inserter(keys));
  return keys;
}

std::string text_of_conductivity(const materials::OhmsLaw &law)
{
  return law.resistivity    ? fmt::format("1 / ({})", law.resistivity->text())
         : law.conductivity ? law.conductivity->text()
                            : "0";
}

void require_one_formula_each(const materials::OhmsLaw &law, const materials::Thermal &thermal)
{
  for (const auto *formulas : {&law.resistivity, &law.conductivity, &thermal.conductivity})
    if (*formulas && !(*formulas)->is_isotropic())
      refuse((*formulas)->location(),
             "has three formulas, but a sheet with layers takes one for each. Keep one.");
}

void require_fit(const SheetLayer &layer, const materials::Material &sheet, const std::string &name)
{
  if (!sheet.is_sheet())
    refuse(layer.sheets_location,
           fmt::format("names {}, which is no sheet. Give that material a Thickness, or remove it "
                       "from the key.",
                       input::cite(name)));
  if (layer.ohms_law.conducts() && !sheet.conducts())
    refuse(layer.location,
           fmt::format("conducts, but its sheet {} does not. Make the conductor the sheet, and the "
                       "other material its layer.",
                       input::cite(name)));
  const materials::Thermal &own = layer.thermal, &other = sheet.thermal;
  if (own.conductivity.has_value() != other.conductivity.has_value() ||
      (own.conductivity && other.specific_heat && other.density &&
       !(own.specific_heat && own.density)))
    refuse(
        layer.location,
        fmt::format("shares its temperature with the sheet {}. Give both a Thermal conductivity, "
                    "with a Specific heat and a Density in time, or give neither.",
                    input::cite(name)));
  require_one_formula_each(sheet.ohms_law, sheet.thermal);
}

} // namespace

std::vector<SheetLayer> named_sheet_layers(const input::Document &document)
{
  return named_parts<SheetLayer>(document, sheet_layers_section);
}

void declare(input::Schema &schema, std::vector<SheetLayer> &layers)
{
  declare_parts(schema, sheet_layers_section, layers, layer_keys);
}

void complete(SheetLayer &layer, const mesh::MaterialOptions &names,
              std::span<const materials::Material> materials, materials::Regime regime)
{
  if (layer.sheets.empty() || layer.thickness == 0)
    refuse(layer.location, "needs the Sheets that have it, and its Thickness in metres.");
  if (!layer.ohms_law.conducts() && !layer.thermal.conductivity)
    refuse(layer.location, "has no law. Give it a Resistivity, a Conductivity or a Thermal "
                           "conductivity, or remove the subsection.");
  check(layer.ohms_law);
  require_one_formula_each(layer.ohms_law, layer.thermal);

  layer.materials.clear();
  for (const std::string &name : layer.sheets) {
    const int m = mesh::find_material(names, name, layer.sheets_location);
    if (std::ranges::count(layer.materials, m) > 0)
      refuse(layer.sheets_location, fmt::format("names {} twice. Remove one.", input::cite(name)));
    layer.materials.push_back(m);
    require_fit(layer, materials[m], name);
    materials::Material with_layer = materials[m];
    add_layer(with_layer, layer);
    check(with_layer, regime);
  }
}

void add_layer(materials::Material &sheet, const SheetLayer &layer)
{
  using input::Variable;
  const double share = layer.thickness / sheet.sheet_thickness.value();
  const auto sum = [&](const std::string &own, const std::string &added) {
    return fmt::format("({}) + {} * ({})", own, share, added);
  };
  if (layer.ohms_law.conducts())
    sheet.ohms_law = {
        .conductivity = materials::AxisFormulas(
            sum(text_of_conductivity(sheet.ohms_law), text_of_conductivity(layer.ohms_law)),
            input::material_variables, layer.ohms_law.formulas().location())};

  materials::Thermal &own = sheet.thermal;
  const materials::Thermal &added = layer.thermal;
  if (own.conductivity && added.conductivity) {
    own.conductivity =
        materials::AxisFormulas(sum(own.conductivity->text(), added.conductivity->text()),
                                input::material_variables, added.conductivity->location());
    if (!added.source.is_zero())
      own.source = input::Expression(sum(own.source.text(), added.source.text()),
                                     {Variable::t, Variable::T}, added.source.location());
  }
  if (own.specific_heat && own.density && added.specific_heat && added.density) {
    const auto capacity = [](const input::Expression &density, const input::Expression &heat) {
      return fmt::format("({}) * ({})", density.text(), heat.text());
    };
    const std::string density = sum(own.density->text(), added.density->text());
    own.specific_heat =
        input::Expression(fmt::format("({}) / ({})",
                                      sum(capacity(*own.density, *own.specific_heat),
                                          capacity(*added.density, *added.specific_heat)),
                                      density),
                          {Variable::T}, added.specific_heat->location());
    own.density = input::Expression(density, {Variable::T}, added.density->location());
  }
  sheet.set_initial_temperature(std::optional(sheet.initial_temperature));
}

} // namespace curlew::physics::sheets
