#include "coarse_problem.h"
#include "level.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cassert>
#include <utility>

namespace curlew::bddc {
namespace {

constexpr int load_tag = 7003, solution_tag = 7004;

/// With fewer aggregates than this per rank, messages cost more than the ranks save.
constexpr int aggregates_per_rank = 4;

class Stopwatch {
public:
  explicit Stopwatch(double &seconds) : total(seconds) { total -= MPI_Wtime(); }
  Stopwatch(const Stopwatch &) = delete;
  Stopwatch &operator=(const Stopwatch &) = delete;
  ~Stopwatch() { total += MPI_Wtime(); }

private:
  double &total;
};

/// Coarse elements have no materials and no mass matrix, so only deluxe scaling suits them.
Options next_options(const Options &options)
{
  Options next = options;
  next.floor = {};
  next.objects = Objects::geometric;
  next.scaling = Scaling::deluxe;
  next.perturbation = false;
  next.coarse_ranks = 0;
  if (options.levels)
    next.levels = *options.levels - 1;
  return next;
}

bool same_structure(const Subdomain &a, const Subdomain &b)
{
  return a.id == b.id && a.dofs == b.dofs && a.cell_dofs == b.cell_dofs && a.edges == b.edges &&
         a.constant == b.constant && a.roles == b.roles && *a.matrix.pattern == *b.matrix.pattern;
}

bool same_values(const Subdomain &a, const Subdomain &b)
{
  return a.matrix.values == b.matrix.values && a.imaginary.values == b.imaginary.values;
}

void wait(std::vector<MPI_Request> &requests)
{
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
}

} // namespace

int CoarseProblem::Route::resize(int parts)
{
  values.resize(parts * places.size());
  return static_cast<int>(values.size());
}

template <typename Vectors, typename Visit>
void CoarseProblem::Route::for_values(Vectors &x, const Visit &visit)
{
  double *value = values.data();
  for (auto &part : x)
    for (const auto &[subdomain, place] : places)
      visit(*value++, part[subdomain][place]);
}

CoarseProblem::CoarseProblem(MPI_Comm communicator, const Options &below)
    : parent(communicator), reserved_ranks(below.coarse_ranks), options(next_options(below))
{
}

CoarseProblem::~CoarseProblem() = default;

void CoarseProblem::choose_ranks(GlobalIndex aggregates_wanted)
{
  if (aggregates_wanted == n_aggregates)
    return;
  level.reset();
  assemblers.clear();
  n_aggregates = aggregates_wanted;
  const int available = reserved_ranks > 0 ? reserved_ranks : parallel::size(parent);
  n_ranks =
      static_cast<int>(std::clamp<GlobalIndex>(n_aggregates / aggregates_per_rank, 1, available));
  bool member = false;
  for (int k = 0; k < n_ranks; ++k)
    member =
        member || rank_of((k * n_aggregates + n_ranks - 1) / n_ranks) == parallel::rank(parent);
  comm = parallel::Communicator(parent, member);
}

/// Unless ranks are reserved, those chosen are spread out, and so lie near their elements.
int CoarseProblem::rank_of(GlobalIndex aggregate) const
{
  const GlobalIndex k = aggregate * n_ranks / n_aggregates, all = parallel::size(parent);
  return static_cast<int>(reserved_ranks > 0 ? all - reserved_ranks + k : k * all / n_ranks);
}

void CoarseProblem::expect(std::span<const CoarseElement> elements, bool is_complex)
{
  const Stopwatch stopwatch(elapsed);
  GlobalIndex end = 0;
  for (const CoarseElement &element : elements)
    for (const GlobalIndex dof : element.dofs)
      end = std::max(end, dof + 1);
  size = parallel::max(parent, end);
  outgoing.clear();
  to_coarse.clear();
  from_fine.clear();
  if (size == 0) {
    level.reset();
    return;
  }
  choose_ranks(count_aggregates(parallel::sum<GlobalIndex>(parent, elements.size()), size,
                                options.levels, options.updatable && !is_complex));
}

void CoarseProblem::add(int subdomain, const CoarseElement &element)
{
  if (element.dofs.empty())
    return;
  assert(n_aggregates > 0 && element.matrix.real().rows() == std::ssize(element.dofs));
  const Stopwatch stopwatch(elapsed);
  const auto target = std::clamp<GlobalIndex>(element.position * n_aggregates, 0, n_aggregates - 1);
  const int rank = rank_of(target);
  outgoing[rank].write(target);
  element.write(outgoing[rank]);
  Route &route = to_coarse[rank];
  for (int k = 0; k < std::ssize(element.dofs); ++k)
    route.places.emplace_back(subdomain, k);
}

void CoarseProblem::assemble()
{
  const Stopwatch stopwatch(elapsed);
  parallel::Mail mail = parallel::deliver(parent, std::exchange(outgoing, {}));
  struct Arrival {
    int rank;
    GlobalIndex aggregate;
    int element;
  };
  std::vector<Arrival> arrivals;
  std::map<GlobalIndex, std::vector<CoarseElement>> elements;
  for (auto &[rank, message] : mail) {
    while (!message.exhausted()) {
      const auto id = message.read<GlobalIndex>();
      arrivals.push_back({rank, id, static_cast<int>(elements[id].size())});
      elements[id].push_back(CoarseElement::read(message));
    }
    message = {};
  }

  arrived.clear();
  vectors = {};
  for (auto &[id, list] : elements) {
    Subdomain &subdomain = arrived.emplace_back(aggregate(std::exchange(list, {}), assemblers[id]));
    if (!options.updatable)
      assemblers.clear();
    subdomain.id = id;
    subdomain.position = static_cast<double>(id) / n_aggregates;
    vectors.real().emplace_back(subdomain.dofs.size());
  }
  for (const Arrival &arrival : arrivals) {
    const auto found = std::ranges::lower_bound(arrived, arrival.aggregate, {}, &Subdomain::id);
    Route &route = from_fine[arrival.rank];
    for (const int dof : found->cell_dofs[arrival.element])
      route.places.emplace_back(found - arrived.begin(), dof);
  }
}

void CoarseProblem::factor(Constraints constraints)
{
  if (size == 0 || !comm.is_member())
    return;
  const Stopwatch stopwatch(elapsed);
  const bool reusable = level && std::ranges::equal(aggregates, arrived, same_structure);
  try {
    if (parallel::any(comm.get(), !reusable)) {
      level.reset();
      aggregates = std::exchange(arrived, {});
      level = std::make_unique<Level>(comm.get(), aggregates, options);
    } else {
      std::vector<int> changed;
      for (int a = 0; a < std::ssize(aggregates); ++a)
        if (constraints == Constraints::renew || !same_values(aggregates[a], arrived[a]))
          changed.push_back(a);
      std::ranges::move(std::exchange(arrived, {}), aggregates.begin());
      level->update(changed, constraints);
    }
    level->set_up_chebyshev();
  } catch (const BreakdownError &error) {
    throw BreakdownError(std::string("on the next coarser level, ") + error.what());
  }
}

std::vector<GlobalIndex> CoarseProblem::sizes() const
{
  std::vector<GlobalIndex> result{size};
  if (size == 0)
    return result;
  if (comm.is_member())
    for (const GlobalIndex above : level->report().coarse_sizes)
      if (above > 0)
        result.push_back(above);
  parallel::broadcast(parent, result, rank_of(0));
  return result;
}

void CoarseProblem::start_solve(const ComplexVectors &loads)
{
  const Stopwatch stopwatch(elapsed);
  for (auto &[rank, route] : from_fine) {
    const int count = route.resize(loads.n_parts());
    MPI_Irecv(route.values.data(), count, MPI_DOUBLE, rank, load_tag, parent,
              &receives.emplace_back());
  }
  for (auto &[rank, route] : to_coarse) {
    const int count = route.resize(loads.n_parts());
    route.for_values(loads, [](double &value, double entry) { value = entry; });
    MPI_Isend(route.values.data(), count, MPI_DOUBLE, rank, load_tag, parent,
              &sends.emplace_back());
  }
}

void CoarseProblem::finish_solve(ComplexVectors &solutions)
{
  const Stopwatch stopwatch(elapsed);
  wait(receives);
  wait(sends);
  if (level) {
    for (std::vector<double> &vector : vectors.real())
      std::ranges::fill(vector, 0.0);
    vectors.set_parts(solutions.n_parts());
    if (vectors.is_complex())
      vectors.imaginary() = vectors.real();
    for (auto &[rank, route] : from_fine)
      route.for_values(vectors, [](double value, double &entry) { entry += value; });
    level->apply(vectors);
  }
  for (auto &[rank, route] : from_fine) {
    route.for_values(vectors, [](double &value, double entry) { value = entry; });
    MPI_Isend(route.values.data(), static_cast<int>(route.values.size()), MPI_DOUBLE, rank,
              solution_tag, parent, &sends.emplace_back());
  }
  for (auto &[rank, route] : to_coarse) {
    MPI_Recv(route.values.data(), static_cast<int>(route.values.size()), MPI_DOUBLE, rank,
             solution_tag, parent, MPI_STATUS_IGNORE);
    route.for_values(solutions, [](double value, double &entry) { entry = value; });
  }
  wait(sends);
}

} // namespace curlew::bddc
