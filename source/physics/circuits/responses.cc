#include "responses.h"

#include <curlew/linalg/vectors.h>
#include <curlew/parallel/collectives.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace curlew::physics::circuits {
namespace {

/// The first responses serve for long, and the leakage between two coils is a small difference of
/// them.
constexpr double first_response_tolerance = 1e-6;

} // namespace

Responses::Responses(const fem::Space &its_space, std::vector<fem::SparseField> its_loads)
    : space(its_space), loads(std::move(its_loads)), values(loads.size()), changes(loads.size())
{
}

Responses::Vector Responses::works(const bddc::SubdomainVectors &x) const
{
  Vector sums(loads.size());
  for (std::size_t k = 0; k < loads.size(); ++k)
    for (const auto &[subdomain, dof, value] : loads[k].entries)
      sums[k] += value * x[subdomain][dof];
  if (!empty())
    parallel::reduce<double>(space.comm(), sums, MPI_SUM);
  return sums;
}

void Responses::add_loads(bddc::SubdomainVectors &load, const Vector &factors) const
{
  for (std::size_t k = 0; k < loads.size(); ++k)
    add(load, factors[k], loads[k]);
}

void Responses::add_load(bddc::SubdomainVectors &load) const
{
  add_loads(load, values);
}

void Responses::change_drives(const Vector &changes_of_drives)
{
  linalg::add(values, 1, changes_of_drives);
}

void Responses::outdate()
{
  known.clear();
  knows_all = false;
}

void Responses::start_afresh(std::vector<fem::SparseField> new_loads)
{
  loads = std::move(new_loads);
  responses.clear();
  outdate();
}

Responses::Vector Responses::coupled(const Vector &combination) const
{
  Vector sum(loads.size());
  for (std::size_t k = 0; k < loads.size(); ++k)
    linalg::add(sum, combination[k], gram[k]);
  return sum;
}

void Responses::solve_all(const Solves &solves)
{
  std::vector<bddc::SubdomainVectors> found(loads.size(), space.zero_vectors());
  gram.clear();
  for (std::size_t k = 0; k < loads.size(); ++k) {
    bddc::SubdomainVectors load = space.zero_vectors();
    add(load, 1, loads[k]);
    solves.response(load, found[k], std::min(solves.tolerance, first_response_tolerance));
    gram.push_back(works(found[k]));
  }
  responses = std::move(found);
  knows_all = true;
}

// With q conjugate to the known combinations, and y its true response, each response w_k loses its
// part along the old one of q and gains that along y. The couplings stay positive definite, and the
// known combinations keep their responses.
bool Responses::correct(Vector q, double negligible_energy, const Solves &solves)
{
  if (knows_all)
    return false;
  for (const Vector &earlier : known) {
    const Vector image = coupled(earlier);
    linalg::add(q, -linalg::dot(image, q) / linalg::dot(image, earlier), earlier);
  }
  const Vector old_works = coupled(q);
  const double old_energy = linalg::dot(q, old_works);
  if (!(old_energy > negligible_energy))
    return false;

  bddc::SubdomainVectors load = space.zero_vectors(), y = load, old = load;
  add_loads(load, q);
  solves.response(load, y, solves.tolerance);
  const Vector new_works = works(y);
  const double new_energy = linalg::dot(q, new_works);
  if (!(new_energy > 0))
    return false;
  for (std::size_t k = 0; k < loads.size(); ++k)
    linalg::add(old, q[k], responses[k]);
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const double lost = old_works[k] / old_energy, gained = new_works[k] / new_energy;
    linalg::add(responses[k], -lost, old);
    linalg::add(responses[k], gained, y);
    linalg::add(gram[k], -lost, old_works);
    linalg::add(gram[k], gained, new_works);
  }
  known.push_back(std::move(q));
  knows_all = known.size() == loads.size();
  return true;
}

void Responses::find_direction(bddc::SubdomainVectors &load, const Solves &solves,
                               const Closure &close, bddc::SubdomainVectors &direction)
{
  if (empty())
    return solves.field(load, direction);
  if (responses.empty())
    solve_all(solves);

  // As K is symmetric, the responses foretell the works of K^-1 load. The field's own solve then
  // finds most of the direction, and has an error that is small beside it.
  Vector foretold(loads.size());
  for (std::size_t k = 0; k < loads.size(); ++k)
    foretold[k] = linalg::dot(MPI_COMM_SELF, load, responses[k]);
  parallel::reduce<double>(space.comm(), foretold, MPI_SUM);
  changes = close(foretold, gram);
  add_loads(load, changes);

  // An old response is mostly right, so a part of this size may be left to it.
  const double negligible_share = std::min(30 * solves.tolerance, 0.03);
  constexpr int most_passes = 3;
  Vector rest;
  for (int pass = 0; pass < most_passes; ++pass) {
    solves.field(load, direction);
    const Vector reached = works(direction);
    const double own_energy = linalg::dot(space.comm(), load, direction);
    double energy = 0;
    do {
      Vector unchanged = reached;
      linalg::add(unchanged, -1, coupled(changes));
      rest = close(unchanged, gram);
      linalg::add(rest, -1, changes);
      energy =
          std::abs(own_energy + 2 * linalg::dot(rest, reached) + linalg::dot(rest, coupled(rest)));
    } while (correct(rest, negligible_share * negligible_share * energy, solves));
    linalg::add(changes, 1, rest);
    add_loads(load, rest);
    // If the rest has cancelled most of that solve, its error would be left.
    if (solves.tolerance * solves.tolerance * own_energy <= 1e-2 * energy)
      break;
  }
  for (std::size_t k = 0; k < loads.size(); ++k)
    linalg::add(direction, rest[k], responses[k]);
  change_drives(changes);
}

// Between two states of a passive circuit, the work of the drives' change is not positive.
void Responses::follow(solvers::Line &line, const bddc::SubdomainVectors &direction)
{
  if (empty())
    return;
  if (!std::exchange(is_met, true)) {
    line.slope = [](double) { return 0.0; }; // for the full step
    return;
  }
  const double work = std::min(0.0, linalg::dot(changes, works(direction)));
  line.slope = [field_slope = std::move(line.slope), work](double s) {
    return field_slope(s) + (1 - s) * work;
  };
  line.on_step = [this, step_field = std::move(line.on_step)](double s) {
    if (step_field)
      step_field(s);
    linalg::add(values, s - 1, changes);
  };
}

} // namespace curlew::physics::circuits
