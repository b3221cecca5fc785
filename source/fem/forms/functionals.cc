#include <curlew/fem/cell_values.h>
#include <curlew/fem/functionals.h>

namespace curlew::fem {
namespace {

/// Takes central differences of fourth order.
Vector3 curl_of(const VectorFunction &u, const Vector3 &point, double step)
{
  Vector3 curl{};
  for (int axis = 0; axis < 3; ++axis) {
    Vector3 unit{};
    unit[axis] = 1;
    const auto across = [&](double reach) {
      return u(point + reach * unit) - u(point - reach * unit);
    };
    const Vector3 slope = 8 * across(step) - across(2 * step);
    curl = curl + 1 / (12 * step) * cross(unit, slope);
  }
  return curl;
}

/// The step of the differences over the cell's thickness: small enough to stay within the cell,
/// across whose faces the function may have a kink, and large enough to keep twelve digits.
constexpr double relative_step = 1e-3;

/// A lower bound on the distance between opposite sides of the cell, as seen from a point.
double thickness(const Jacobian &jacobian, int dimension)
{
  const Matrix3 &normals = jacobian.covariant;
  return 1 / (norm(normals[0]) + norm(normals[1]) + (dimension == 3 ? norm(normals[2]) : 0));
}

double squared_distance(const Vector3 &a, const Vector3 &b)
{
  return dot(a - b, a - b);
}

} // namespace

Errors errors(const Space &space, const Field &field, const VectorFunction &exact)
{
  // The assembly's Gauss points would flatter the error: it is unusually small there.
  CellValues values(space, space.quadrature_degree() + 2);
  std::vector<double> coefficients;
  std::vector<Vector3> u, curl_u;
  std::array<double, 2> squares{};
  for_each_cell(values, [&](int cell) {
    space.gather(field, cell, coefficients);
    values.values(coefficients, u);
    values.curls(coefficients, curl_u);
    for (int q = 0; q < values.n_points(); ++q) {
      const Vector3 &x = values.point(q);
      const double step =
          relative_step * thickness(values.geometry().jacobian(q), space.mesh().kinds.dimension());
      squares[0] += values.JxW(q) * squared_distance(u[q], exact(x));
      Vector3 curl = curl_of(exact, x, step);
      if (values.has_own_curls())
        curl[1] -= exact(x)[2] / x[0];
      squares[1] += values.JxW(q) * squared_distance(curl_u[q], curl);
    }
  });
  parallel::reduce<double>(space.comm(), squares, MPI_SUM);
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

double work(const Space &space, const Field &field, const VectorFunction &f)
{
  CellValues values(space);
  std::vector<double> coefficients;
  std::vector<Vector3> u;
  double sum = 0;
  for_each_cell(values, [&](int cell) {
    space.gather(field, cell, coefficients);
    values.values(coefficients, u);
    for (int q = 0; q < values.n_points(); ++q)
      sum += values.JxW(q) * dot(f(values.point(q)), u[q]);
  });
  return parallel::sum(space.comm(), sum);
}

} // namespace curlew::fem
