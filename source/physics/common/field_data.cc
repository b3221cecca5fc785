#include "field_data.h"

#include <curlew/fem/data.h>
#include <curlew/fem/functionals.h>
#include <curlew/input/schema.h>
#include <curlew/input/text.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>

#include <nlohmann/json.hpp>

namespace curlew::physics {

namespace {

fem::Components components_in_section(const FieldData &data)
{
  const auto has = [&](int axis) {
    return !data.source[axis].is_zero() || !data.boundary_value[axis].is_zero();
  };
  if (has(2) && (has(0) || has(1)))
    refuse(data.source.location(),
           "and Boundary/Value have components both in the plane of the section and along z, which "
           "make two separate problems. Set the third formulas to 0, or the first two.");
  return has(2) ? fem::Components::across : fem::Components::in_plane;
}

} // namespace

void declare(input::Schema &schema, FieldData &data)
{
  schema.add(
      {}, {{"Source", formulas(data.source),
            "The right-hand side f. The default shown is that of a linear problem; a transient one "
            "has f = 0."},
           {"Exact solution", formulas(data.exact_solution),
            "If given, the L2 errors of the solution and of its curl are reported; in a transient "
            "problem, at the last step."}});
  schema.add(
      {"Boundary"},
      {{"Value", formulas(data.boundary_value),
        "The field whose tangential part is imposed on the outer boundary; H in A/m if the "
        "problem is transient."},
       {"Natural", input::names(data.natural).at(data.natural_location),
        "The physical surfaces, by name or number, with curl u x n = 0 in place of a Value. In a "
        "transient problem they are flux parallel. A box has xmin, xmax, ymin, ymax, zmin and "
        "zmax."}});
}

fem::Space field_space(const mesh::Mesh &mesh, const FieldData &data,
                       const driver::Context &context)
{
  constexpr const char *key = "Boundary/Natural";
  const std::vector<int> natural = find_surfaces(mesh, data.natural, data.natural_location, key);
  require_no_periodic_face(mesh, natural, data.natural_location, key);
  for (const std::string &warning :
       inner_surface_warnings(mesh, natural, data.natural_location, key))
    context.log.warning(warning);
  mesh::EntitySets fixed = outer_faces_except(mesh, natural);
  if (!mesh.kinds.is_section())
    return fem::make_space(mesh, context.settings.space, std::move(fixed));

  // On the axis, a field that circles it vanishes, and one in the plane is free.
  const fem::Components components = components_in_section(data);
  const mesh::EntitySets axis = with_caps_and_axis(mesh, mesh::EntitySets(mesh.n_cells()));
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    fixed[cell].bits = components == fem::Components::across ? fixed[cell].bits | axis[cell].bits
                                                             : fixed[cell].bits & ~axis[cell].bits;
  return fem::make_space(mesh, context.settings.space, std::move(fixed), components);
}

nlohmann::ordered_json work_and_errors(const fem::Space &space, const fem::Field &solution,
                                       const FieldData &data, double time)
{
  nlohmann::ordered_json entries;
  entries["work"] = fem::work(space, solution, fem::vector_function(data.source, time));
  if (data.exact_solution) {
    const fem::Errors errors =
        fem::errors(space, solution, fem::vector_function(*data.exact_solution, time));
    entries["errors"] = {{"l2", errors.l2}, {"curl", errors.curl}};
  }
  return entries;
}

} // namespace curlew::physics
