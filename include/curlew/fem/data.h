#pragma once

#include <curlew/fem/boundary_values.h>
#include <curlew/fem/options.h>
#include <curlew/input/expression.h>

/// From the user's settings to what this layer works with.
namespace curlew::fem {

/// Chooses deal.II's element on a box of hexahedra that is neither locally refined nor a section.
/// Any other mesh, or a user who asks for it, gets Basix's, which is far quicker to load.
Library choose_library(const mesh::Mesh &mesh, const Options &options);

/// The edge space that is fixed on these faces, which are listed by cell. Collective.
Space make_space(const mesh::Mesh &mesh, const Options &options, mesh::EntitySets fixed_faces,
                 Components in_a_section = Components::in_plane);

/// The formula's value. Throws InputError, on this rank only, if that is out of range.
double evaluate(const input::Expression &formula, input::Sign sign, const Vector3 &point,
                double t = 0, const Vector3 &B = {});
double evaluate_at(const input::Expression &formula, input::Sign sign,
                   const input::Arguments &arguments);

/// Replaces `samples` by the values at the points, or by a single one if they are all equal.
void sample(const input::Expression &formula, input::Sign sign, std::span<const Vector3> points,
            std::vector<double> &samples);

/// The formulas at a given time, as a function of the point. The function throws as evaluate()
/// does.
VectorFunction vector_function(const input::VectorExpression &formulas, double t = 0);

} // namespace curlew::fem
