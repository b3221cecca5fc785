#include <curlew/fem/data.h>
#include <curlew/mesh/section.h>
#include <curlew/mesh/surfaces.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

namespace curlew::fem {
namespace {

using input::Sign;

bool within(Sign sign, double value)
{
  return std::isfinite(value) &&
         (sign == Sign::any || value > 0 || (sign == Sign::non_negative && value == 0));
}

[[noreturn]] void refuse(const input::Expression &formula, Sign sign, double value,
                         const input::Arguments &arguments)
{
  const auto &[point, t, T, B, normal] = arguments;
  std::string place = fmt::format("({:.6g}, {:.6g}, {:.6g})", point[0], point[1], point[2]);
  if (formula.depends_on(input::Variable::t))
    place += fmt::format(" and t = {:.6g}", t);
  if (formula.depends_on(input::Variable::T))
    place += fmt::format(" and T = {:.6g} K", T);
  if (formula.depends_on_direction())
    place += fmt::format(" and B = ({:.6g}, {:.6g}, {:.6g})", B[0], B[1], B[2]);
  else if (formula.depends_on_field())
    place += fmt::format(" and B = {:.6g}", norm(B));
  const char *demand = sign == Sign::positive       ? "finite and positive"
                       : sign == Sign::non_negative ? "finite, and zero or positive"
                                                    : "finite";
  throw InputError(fmt::format(
      "{} is {} at {}, but must be {}.\nChange \"{}\" so that it is, wherever it applies.",
      formula.location().describe(),
      std::isnan(value) ? "not a number" : fmt::format("{:.6g}", value), place, demand,
      formula.text()));
}

} // namespace

Library choose_library(const mesh::Mesh &mesh, const Options &options)
{
  const bool suits_deal_ii = mesh.is_box && !mesh.is_locally_refined && !mesh.kinds.is_section() &&
                             mesh.kinds.is_only(mesh::CellType::hexahedron);
  return suits_deal_ii && !options.prefers_basix ? Library::deal_ii : Library::basix;
}

Space make_space(const mesh::Mesh &mesh, const Options &options, mesh::EntitySets fixed_faces,
                 Components in_a_section)
{
  Basis basis = Basis::nedelec(options.order, choose_library(mesh, options));
  basis.components = in_a_section;
  for (int cell = 0; mesh.kinds.is_section() && cell < mesh.n_cells(); ++cell)
    fixed_faces[cell].bits &= upright_entities(mesh.cell_types[cell]).bits; // A cap fixes nothing.
  return {mesh, basis, mesh::closure(mesh, std::move(fixed_faces))};
}

double evaluate(const input::Expression &formula, Sign sign, const Vector3 &point, double t,
                const Vector3 &B)
{
  const double value = formula(point, t, B);
  if (!within(sign, value)) {
    input::Arguments arguments(point);
    arguments.t = t;
    arguments.B = B;
    refuse(formula, sign, value, arguments);
  }
  return value;
}

double evaluate_at(const input::Expression &formula, Sign sign, const input::Arguments &arguments)
{
  const double value = formula.at(arguments);
  if (!within(sign, value))
    refuse(formula, sign, value, arguments);
  return value;
}

void sample(const input::Expression &formula, Sign sign, std::span<const Vector3> points,
            std::vector<double> &samples)
{
  samples.resize(formula.is_constant() ? 1 : points.size());
  bool uniform = true;
  for (std::size_t q = 0; q < samples.size(); ++q) {
    samples[q] = evaluate(formula, sign, points[q]);
    uniform = uniform && samples[q] == samples[0];
  }
  if (uniform)
    samples.resize(1);
}

VectorFunction vector_function(const input::VectorExpression &formulas, double t)
{
  return [formulas, t](const Vector3 &point) {
    return Vector3{evaluate(formulas[0], Sign::any, point, t),
                   evaluate(formulas[1], Sign::any, point, t),
                   evaluate(formulas[2], Sign::any, point, t)};
  };
}

} // namespace curlew::fem
