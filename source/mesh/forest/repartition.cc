#include "forest.h"
#include "mesh/cells/cell_geometry.h"
#include "mesh/partition/subdomain_size.h"
#include "mesh/room.h"

#include <curlew/mesh/partition.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>
#include <utility>

// All ranks together cut the leaves by planes into clusters. Each of those goes to one rank, which
// cuts it into subdomains as it would a whole mesh. No step depends on the number of ranks.

namespace curlew::mesh {
namespace {

constexpr GlobalIndex most_subdomains_of_a_cluster = 96;

/// The point at which the partition takes a leaf to lie. Hexahedra take their parent's centre,
/// which keeps siblings on one side of a plane.
Point anchor_of(const Leaf &leaf)
{
  if (leaf.anchor)
    return *leaf.anchor;
  const int n_vertices = reference_cell(leaf.type).n_vertices;
  if (n_vertices == 8 && leaf.depth > 0)
    return leaf.nodes[7 - leaf.corner()];
  return 1.0 / n_vertices *
         std::accumulate(leaf.nodes.begin(), leaf.nodes.begin() + n_vertices, Point{},
                         [](const Point &a, const Point &b) { return a + b; });
}

/// Recursive coordinate bisection of points on all ranks.
class PlaneCutter {
public:
  struct Piece {
    Place place;
    GlobalIndex n_subdomains = 0, n_points = 0;
  };

  PlaneCutter(MPI_Comm the_comm, std::vector<Point> the_points, GlobalIndex n_subdomains)
      : piece_of(the_points.size()), comm(the_comm), points(std::move(the_points))
  {
    pieces.push_back({{}, n_subdomains, parallel::sum<GlobalIndex>(comm, std::ssize(points))});
    for (GlobalIndex most = n_subdomains; most > most_subdomains_of_a_cluster; most -= most / 2)
      halve_all();
  }

  std::vector<Piece> pieces; ///< by ascending position; the same on all ranks
  std::vector<int> piece_of;

private:
  /// The plane lies between `low` and `high`.
  struct Plane {
    int axis = 0;
    double low = 0, high = 0;

    /// The plane is put just off the middle, where round-off would decide the side of a regular
    /// mesh's points.
    double at() const { return low + 0.4987 * (high - low); }
  };

  std::vector<Plane> across_longest_sides() const
  {
    std::vector<double> reach(6 * pieces.size(), -HUGE_VAL);
    for (std::size_t k = 0; k < points.size(); ++k)
      for (int side = 0; side < 6; ++side) {
        double &entry = reach[6 * piece_of[k] + side];
        entry = std::max(entry, (side % 2 == 0 ? -1 : 1) * points[k][side / 2]);
      }
    parallel::reduce<double>(comm, reach, MPI_MAX);
    std::vector<Plane> planes(pieces.size());
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      for (int axis = 0; axis < 3; ++axis) {
        const double low = -reach[6 * piece + 2 * axis], high = reach[6 * piece + 2 * axis + 1];
        if (high - low > 1.001 * (planes[piece].high - planes[piece].low))
          planes[piece] = {axis, low, high};
      }
    return planes;
  }

  bool is_above(std::size_t k, std::span<const Plane> planes) const
  {
    return points[k][planes[piece_of[k]].axis] >= planes[piece_of[k]].at();
  }

  std::vector<GlobalIndex> count_below(std::span<const Plane> planes) const
  {
    std::vector<GlobalIndex> counts(pieces.size());
    for (std::size_t k = 0; k < points.size(); ++k)
      counts[piece_of[k]] += is_above(k, planes) ? 0 : 1;
    parallel::reduce<GlobalIndex>(comm, counts, MPI_SUM);
    return counts;
  }

  void halve_all()
  {
    constexpr int searches = 24;
    std::vector<Plane> planes = across_longest_sides();
    for (int search = 0; search < searches; ++search)
      for (std::size_t piece = 0; const GlobalIndex below : count_below(planes)) {
        Plane &plane = planes[piece];
        (2 * below < pieces[piece++].n_points ? plane.low : plane.high) = plane.at();
      }

    std::vector<Piece> halves;
    for (std::size_t piece = 0; const GlobalIndex below : count_below(planes)) {
      const auto [place, n_subdomains, n_points] = pieces[piece++];
      const GlobalIndex share =
          std::llround(double(n_subdomains) * double(below) / std::max(1.0, double(n_points)));
      halves.push_back({place.half(0), share, below});
      halves.push_back({place.half(1), n_subdomains - share, n_points - below});
    }
    for (std::size_t k = 0; k < points.size(); ++k)
      piece_of[k] = 2 * piece_of[k] + (is_above(k, planes) ? 1 : 0);
    pieces = std::move(halves);
  }

  MPI_Comm comm;
  std::vector<Point> points;
};

/// Sends each leaf to its rank, and sorts those that arrive by position and id. Collective.
void migrate(MPI_Comm comm, std::span<const int> ranks, Leaves &leaves)
{
  parallel::Mail mail;
  Leaves own;
  for (std::size_t k = 0; k < leaves.size(); ++k)
    if (ranks[k] == parallel::rank(comm)) {
      own.push_back(std::move(leaves[k]));
    } else {
      mail[ranks[k]].write<LeafRecord>(leaves[k]);
      mail[ranks[k]].write(leaves[k].nodes);
      mail[ranks[k]].write(leaves[k].surfaces);
      mail[ranks[k]].write(leaves[k].film);
    }
  for (auto &[rank, message] : parallel::deliver(comm, std::move(mail)))
    while (!message.exhausted())
      own.push_back({message.read<LeafRecord>(), message.read_vector<Point>(),
                     message.read_vector<std::array<int, 2>>(), message.read_vector<Film>()});

  std::vector<std::tuple<double, GlobalIndex, std::size_t>> order;
  for (const Leaf &leaf : own)
    order.emplace_back(leaf.position, leaf.id, order.size());
  std::ranges::sort(order);
  leaves.clear();
  for (const auto &entry : order)
    leaves.push_back(std::move(own[std::get<2>(entry)]));
}

/// A family with a hanging member goes where most of it is. Its subdomain then covers each edge and
/// face that a member hangs on, without which its matrix would be singular.
void unite_families(std::span<const Leaf> leaves, std::vector<int> &parts)
{
  std::unordered_map<GlobalIndex, std::vector<int>> families;
  for (const Leaf &leaf : leaves)
    if (!leaf.hanging_vertices.empty())
      families[leaf.family()];
  for (std::size_t k = 0; k < leaves.size() && !families.empty(); ++k)
    if (const auto found = families.find(leaves[k].family()); found != families.end())
      found->second.push_back(static_cast<int>(k));
  for (const auto &family : families) {
    const std::vector<int> &members = family.second;
    const int host = parts[std::ranges::max(members, {}, [&](int member) {
      return std::ranges::count(members, parts[member], [&](int other) { return parts[other]; });
    })];
    for (const int member : members)
      parts[member] = host;
  }
}

void cut_cluster(const CellKinds &kinds, const Options &options, const PlaneCutter::Piece &cluster,
                 std::span<Leaf> leaves)
{
  const Cells cells = join_leaves(CellKinds(kinds.types(), 1), leaves);
  const Workload &workload = options.workload;
  const bool is_automatic = !options.partition.parts;
  std::vector<int> labels;
  std::vector<Point> anchors;
  for (const Leaf &leaf : leaves) {
    const bool is_body =
        is_automatic && std::ranges::count(workload.distinct_materials, leaf.material) > 0;
    labels.push_back(is_body ? leaf.material + 1 : 0);
    anchors.push_back(anchor_of(leaf));
  }
  Partition parts = partition_along_bodies(
      find_neighbours(cells), anchors,
      static_cast<int>(std::clamp<GlobalIndex>(cluster.n_subdomains, 1, cells.n_cells())), labels,
      most_faces_of_a_body(kinds),
      is_automatic ? nodal_enlargements(kinds, workload) : std::array{1.0, 1.0});
  unite_families(leaves, parts.part_of_cell);
  for (std::size_t k = 0; k < leaves.size(); ++k)
    leaves[k].position = cluster.place.nested(parts.places[parts.part_of_cell[k]]).position;
}

/// Estimates the sizes, as if the mesh had no boundary and no hanging entities. The numbers of
/// cells are exact. Collective.
Sizes sizes_in_the_bulk(MPI_Comm comm, const Leaves &leaves)
{
  Sizes sizes;
  for (const Leaf &leaf : leaves)
    ++sizes.by_type[leaf.type];
  parallel::reduce<GlobalIndex>(comm, sizes.by_type.entries, MPI_SUM);
  const auto [tetrahedra, hexahedra, prisms, pyramids] = sizes.by_type.entries;
  sizes.cells = tetrahedra + hexahedra + prisms + pyramids;
  sizes.edges = tetrahedra * 5 / 4 + 3 * hexahedra + 2 * (prisms + pyramids);
  sizes.quadrangles = (6 * hexahedra + 3 * prisms + pyramids) / 2;
  sizes.faces = sizes.quadrangles + 2 * (tetrahedra + pyramids) + prisms;
  return sizes;
}

/// Sends each cluster whole to one rank, and returns the clusters that this rank now has. Their
/// leaves stand together, in the same order.
std::vector<PlaneCutter::Piece> gather_clusters(MPI_Comm comm, const PlaneCutter &cutter,
                                                GlobalIndex n_cells, int n_ranks, Leaves &leaves)
{
  std::vector<PlaneCutter::Piece> own;
  std::vector<int> hosts, ranks;
  for (GlobalIndex before = 0; const PlaneCutter::Piece &cluster : cutter.pieces) {
    hosts.push_back(
        rank_of_cell(std::min(before + cluster.n_points / 2, n_cells - 1), n_cells, n_ranks));
    before += cluster.n_points;
    if (hosts.back() == parallel::rank(comm) && cluster.n_points > 0)
      own.push_back(cluster);
  }
  for (std::size_t k = 0; k < leaves.size(); ++k) {
    leaves[k].position = cutter.pieces[cutter.piece_of[k]].place.position;
    ranks.push_back(hosts[cutter.piece_of[k]]);
  }
  migrate(comm, ranks, leaves);
  return own;
}

/// Gives each rank a run of whole subdomains, with about the same number of cells.
void deal_out_subdomains(MPI_Comm comm, GlobalIndex n_cells, int n_ranks, Leaves &leaves)
{
  std::map<double, GlobalIndex> sizes; // by position
  for (const Leaf &leaf : leaves)
    ++sizes[leaf.position];
  std::map<double, int> owners;
  for (GlobalIndex before = parallel::sum_below(comm, std::ssize(leaves));
       const auto &[position, size] : sizes) {
    owners[position] = rank_of_cell(before + size / 2, n_cells, n_ranks);
    before += size;
  }
  std::vector<int> ranks;
  for (const Leaf &leaf : leaves)
    ranks.push_back(owners[leaf.position]);
  migrate(comm, ranks, leaves);
}

} // namespace

void repartition(MPI_Comm comm, const CellKinds &kinds, const Options &given, Leaves &leaves)
{
  const Sizes sizes = sizes_in_the_bulk(comm, leaves);
  Options options = given;
  options.workload = options.workload.settled_for(sizes);
  if (const auto &blocks = options.partition.blocks)
    options.partition.parts = (*blocks)[0] * (*blocks)[1] * (*blocks)[2];
  const int n_ranks = working_ranks(comm, options);

  std::vector<Point> anchors;
  for (const Leaf &leaf : leaves)
    anchors.push_back(anchor_of(leaf));
  const PlaneCutter cutter(comm, std::move(anchors), wanted_subdomains(options, sizes));
  std::size_t first = 0;
  for (const PlaneCutter::Piece &cluster :
       gather_clusters(comm, cutter, sizes.cells, n_ranks, leaves)) {
    cut_cluster(kinds, options, cluster, std::span(leaves).subspan(first, cluster.n_points));
    first += cluster.n_points;
  }
  deal_out_subdomains(comm, sizes.cells, n_ranks, leaves);
}

} // namespace curlew::mesh
