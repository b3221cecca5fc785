#include <curlew/materials/thermal.h>

namespace curlew::materials {

std::vector<input::Key> keys_of(Thermal &thermal)
{
  using input::Sign, input::Variable;
  return {{"Thermal conductivity",
           axis_formulas(thermal.conductivity, Sign::positive, input::material_variables),
           "In W/(m K). The heat equation is solved in the materials that have one."},
          {"Specific heat", formula(thermal.specific_heat, Sign::positive, {Variable::T}),
           "In J/(kg K). A temperature that is followed in time needs it."},
          {"Density", formula(thermal.density, Sign::positive, {Variable::T}),
           "In kg/m^3. A temperature that is followed in time needs it."},
          {"Heat source",
           formula(thermal.source, Sign::any, {Variable::t, Variable::T}),
           "In W/m^3, beside the electric and magnetic losses.",
           {thermal.conductivity.has_value(), "to materials with a Thermal conductivity"}}};
}

} // namespace curlew::materials
