#include "interface/hash.h"
#include "model.h"

#include <curlew/bddc/interface.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace curlew::bddc::testing {
namespace {

constexpr int n_edges = 12;
using CellMatrix = std::array<double, std::size_t{n_edges} * n_edges>;

/// Edge 4 d + a + 2 b runs along axis d, at the ends a and b of the next two axes.
void brick_matrices(const std::array<double, 3> &h, CellMatrix &stiffness, CellMatrix &mass)
{
  for (int point = 0; point < 8; ++point) {
    double value[n_edges][3] = {}, curl[n_edges][3] = {};
    for (int e = 0; e < n_edges; ++e) {
      const int d = e / 4, p = (d + 1) % 3, q = (d + 2) % 3;
      const auto slope = [&](int bit) { return (e >> bit & 1) != 0 ? 1.0 : -1.0; };
      const auto hat = [&](int axis, int bit) {
        return 0.5 + slope(bit) * ((point >> axis & 1) - 0.5) / std::sqrt(3.0);
      };
      value[e][d] = hat(p, 0) * hat(q, 1) / h[d];
      curl[e][p] = hat(p, 0) * slope(1) / (h[d] * h[q]);
      curl[e][q] = -slope(0) * hat(q, 1) / (h[d] * h[p]);
    }
    for (int k = 0; k < n_edges * n_edges; ++k)
      for (int d = 0; d < 3; ++d) {
        stiffness[k] += h[0] * h[1] * h[2] / 8 * curl[k / n_edges][d] * curl[k % n_edges][d];
        mass[k] += h[0] * h[1] * h[2] / 8 * value[k / n_edges][d] * value[k % n_edges][d];
      }
  }
}

Subdomain assemble_edges(const Model &model, std::span<const Point> cells)
{
  const int n = model.n;
  const std::array h{1.0 / n, 1.0 / n, model.height / n};
  const auto number = [n](const Point &v) { return v[0] + (n + 1) * (v[1] + (n + 1) * v[2]); };
  const auto fixed = [&](const Point &v, int axis) { return model.dirichlet && v[axis] % n == 0; };
  const auto is_fixed = [&](const Point &v) { return fixed(v, 0) || fixed(v, 1) || fixed(v, 2); };

  Subdomain subdomain;
  std::map<GlobalIndex, int> local;
  for (const Point &cell : cells) {
    for (int e = 0; e < n_edges; ++e) {
      const int d = e / 4, p = (d + 1) % 3, q = (d + 2) % 3;
      Point from = cell;
      from[p] += e & 1;
      from[q] += e >> 1 & 1;
      Point to = from;
      ++to[d];
      int dof = -1;
      if (!fixed(from, p) && !fixed(from, q)) {
        const auto [place, is_new] = local.emplace(3 * number(from) + d, local.size());
        dof = place->second;
        if (is_new) {
          subdomain.dofs.push_back(place->first);
          subdomain.edges.push_back(
              {{number(from), number(to)}, {is_fixed(from), is_fixed(to)}, h[d], dof, 1});
        }
      }
      subdomain.cell_dofs.entries.push_back(dof);
    }
    subdomain.cell_dofs.close_list();
    const double a = model.alpha(cell), b = model.beta(cell);
    subdomain.cells.push_back(
        {model.material(cell), h[0] * h[1] * h[2], 1 / model.height, {a, a, a}, {b, b, b}});
  }

  CellMatrix stiffness{}, mass{}, sum{}, scaled_mass{};
  brick_matrices(h, stiffness, mass);
  const linalg::Assembler assembler(subdomain.cell_dofs, static_cast<int>(local.size()));
  subdomain.matrix = subdomain.mass = assembler.zero_matrix();
  for (int c = 0; c < std::ssize(cells); ++c) {
    for (std::size_t k = 0; k < sum.size(); ++k) {
      scaled_mass[k] = subdomain.cells[c].beta.mean * mass[k];
      sum[k] = subdomain.cells[c].alpha.mean * stiffness[k] + scaled_mass[k];
    }
    assembler.add(subdomain.matrix, c, sum.data(), n_edges);
    assembler.add(subdomain.mass, c, scaled_mass.data(), n_edges);
  }
  return subdomain;
}

Subdomain assemble(const Model &model, std::vector<Point> cells)
{
  std::erase_if(cells, std::not_fn(model.support));
  return model.nodal_order > 0 ? assemble_nodal(model, cells) : assemble_edges(model, cells);
}

std::vector<Point> all_cells(int n)
{
  std::vector<Point> cells(static_cast<std::size_t>(n) * n * n);
  for (int k = 0; k < n * n * n; ++k)
    cells[k] = {k % n, k / n % n, k / n / n};
  return cells;
}

} // namespace

std::vector<Subdomain> Model::subdomains() const
{
  std::map<int, std::vector<Point>> parts;
  for (const Point &cell : all_cells(n))
    parts[owner(cell)].push_back(cell);
  std::vector<Subdomain> result;
  for (const auto &[id, cells] : parts)
    if (id % (parallel::size(MPI_COMM_WORLD) - empty_ranks) == parallel::rank(MPI_COMM_WORLD)) {
      result.push_back(assemble(*this, cells));
      result.back().id = id;
    }
  return result;
}

std::vector<double> Model::direct_solution(unsigned seed) const
{
  const Subdomain whole = assemble(*this, all_cells(n));
  std::vector<double> x = random_vector({&whole, 1}, seed).front();
  const auto factor = linalg::make_cholmod_factor();
  if (!factor->factor(whole.matrix))
    throw std::runtime_error("the model's matrix is not positive definite");
  factor->solve(x);
  std::vector<double> by_number(std::ranges::max(whole.dofs) + 1);
  for (std::size_t k = 0; k < x.size(); ++k)
    by_number[whole.dofs[k]] = x[k];
  return by_number;
}

Model blocks(int blocks_a_side, int cells_a_block)
{
  Model model;
  model.n = blocks_a_side * cells_a_block;
  model.owner = [=](const Point &cell) {
    const Point b{cell[0] / cells_a_block, cell[1] / cells_a_block, cell[2] / cells_a_block};
    if ((blocks_a_side & (blocks_a_side - 1)) != 0)
      return b[0] + blocks_a_side * (b[1] + blocks_a_side * b[2]);
    int morton = 0; // so that consecutive numbers lie together
    for (int bit = 0; bit < 24; ++bit)
      morton |= (b[bit % 3] >> bit / 3 & 1) << bit;
    return morton;
  };
  return model;
}

Model ragged(int n, int n_subdomains, unsigned seed)
{
  Model model;
  model.n = n;
  model.owner = [=](const Point &cell) {
    if (noise(seed, cell) < 0.03)
      return static_cast<int>(n_subdomains * noise(seed + 1, cell));
    std::pair nearest(HUGE_VAL, 0);
    for (int k = 0; k < n_subdomains; ++k) {
      const auto offset = [&](int d) { return cell[d] + 0.5 - n * noise(seed + 2, 3 * k + d); };
      nearest = std::min(nearest, std::pair(std::hypot(offset(0), offset(1), offset(2)), k));
    }
    return nearest.second;
  };
  return model;
}

double noise(unsigned seed, GlobalIndex index)
{
  return std::ldexp(mix(mix(0, seed), index) >> 11, -53);
}

double noise(unsigned seed, const Point &cell)
{
  return noise(seed, cell[0] + 1000 * (cell[1] + 1000 * cell[2]));
}

SubdomainVectors random_vector(std::span<const Subdomain> subdomains, unsigned seed)
{
  SubdomainVectors result(subdomains.size());
  for (std::size_t s = 0; s < subdomains.size(); ++s)
    for (const GlobalIndex dof : subdomains[s].dofs)
      result[s].push_back(noise(seed, dof) - 0.5);
  return result;
}

SubdomainVectors probe(Solver &solver, std::span<const Subdomain> subdomains)
{
  SubdomainVectors correction;
  solver.precondition(random_vector(subdomains, 1), correction);
  return correction;
}

linalg::Convergence solve(Solver &solver, std::span<const Subdomain> subdomains, unsigned seed,
                          double tolerance, SubdomainVectors *solution)
{
  SubdomainVectors load = random_vector(subdomains, seed), unused;
  Interface(MPI_COMM_WORLD, subdomains).split(load);
  return solver.solve(load, solution != nullptr ? *solution : unused,
                      {.tolerance = tolerance, .max_iterations = 1000});
}

} // namespace curlew::bddc::testing
