#include <curlew/fem/data.h>
#include <curlew/fem/linear_system.h>
#include <curlew/fem/subdomain_assembler.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::fem {
namespace {

/// Builds the load, (f, v) - a(g, v) for the boundary data g, as the cells' matrices pass by.
class LoadAssembler {
public:
  LoadAssembler(const Space &space, const input::Settings &settings, LinearSystem &system)
      : owner(space), target(system), source(vector_function(settings.source)),
        constant_source(settings.source.is_constant()), lifts(!settings.boundary.value.is_zero()),
        integrals(space.element().size()), boundary(space.element().size())
  {
  }

  void operator()(const CellValues &values, linalg::MatrixView matrix)
  {
    if (!constant_source || samples.empty()) {
      samples.resize(values.n_points());
      std::ranges::transform(values.points(), samples.begin(), std::cref(source));
    }
    std::ranges::fill(integrals, 0.0);
    values.integrate_values(samples, integrals);
    if (lifts && !owner.mesh().dirichlet[values.cell()].empty())
      subtract_boundary_data(values.cell(), matrix);
    owner.add(target.load, values.cell(), integrals);
  }

private:
  void subtract_boundary_data(int cell, linalg::MatrixView lower)
  {
    owner.gather(target.solution, cell, boundary);
    for (int j = 0; j < lower.columns; ++j) // the diagonal couples no free unknown to a fixed one
      for (int i = j + 1; i < lower.rows; ++i) {
        integrals[i] -= lower(i, j) * boundary[j];
        integrals[j] -= lower(i, j) * boundary[i];
      }
  }

  const Space &owner;
  LinearSystem &target;
  VectorFunction source;
  bool constant_source, lifts;
  std::vector<Vector> samples;
  std::vector<double> integrals, boundary;
};

void sample_material(const Space &space, const input::Settings &settings, const CellValues &values,
                     CellCoefficients &samples)
{
  const auto &material = settings.materials.materials[space.mesh().materials[values.cell()]];
  sample(material.alpha, Range::not_negative, values.points(), samples.alpha);
  sample(material.beta, Range::positive, values.points(), samples.beta);
}

Field boundary_data(const Space &space, const input::Settings &settings)
{
  Field field = space.zero_field();
  parallel::collectively(space.comm(), [&] {
    if (!settings.boundary.value.is_zero())
      BoundaryInterpolation(space).interpolate(vector_function(settings.boundary.value), field);
  });
  return field;
}

} // namespace

LinearSystem assemble(const Space &space, const input::Settings &settings)
{
  LinearSystem system{{}, space.zero_vectors(), boundary_data(space, settings)};
  const SubdomainAssembler::Coefficients coefficients = [&](const CellValues &values,
                                                            CellCoefficients &samples) {
    sample_material(space, settings, values, samples);
  };
  const SubdomainAssembler::Observer load = LoadAssembler(space, settings, system);

  parallel::collectively(space.comm(), [&] {
    SubdomainAssembler assembler(space, {.mass = needs_mass(settings.solver)});
    system.subdomains.reserve(space.n_subdomains());
    for (int s = 0; s < space.n_subdomains(); ++s) {
      system.subdomains.push_back(space.outline(s));
      assembler.assemble(s, system.subdomains.back(), coefficients, load);
    }
  });
  return system;
}

void check_data(const Space &space, const input::Settings &settings)
{
  boundary_data(space, settings);
  const VectorFunction source = vector_function(settings.source);
  const VectorFunction exact =
      vector_function(settings.exact_solution.value_or(input::VectorExpression()));
  parallel::collectively(space.comm(), [&] {
    CellValues values(space);
    CellCoefficients samples;
    for (int cell = 0; cell < space.mesh().n_cells(); ++cell) {
      values.reinit(cell);
      sample_material(space, settings, values, samples);
      for (const Vector &point : values.points()) {
        source(point);
        exact(point);
      }
    }
  });
}

} // namespace curlew::fem
