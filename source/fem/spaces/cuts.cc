#include <curlew/fem/cuts.h>
#include <curlew/mesh/cohomology.h>
#include <curlew/mesh/shared_entities.h>

#include <algorithm>
#include <array>
#include <utility>

namespace curlew::fem {
namespace {

/// The circulation of a cut's field along the edge of an unknown.
struct Circulation {
  GlobalIndex dof = 0;
  int cut = 0;
  double value = 0;

  auto operator<=>(const Circulation &) const = default;
};

/// Collects circulations without their repeats. Each cell around an edge brings the same one,
/// mostly at about the same time, so a small cache catches most repeats before they are stored.
class CirculationList {
public:
  void add(const Circulation &circulation)
  {
    if (std::exchange(recent[circulation.dof % recent.size()], circulation) != circulation)
      all.push_back(circulation);
  }

  std::vector<Circulation> sorted() &&
  {
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return std::move(all);
  }

private:
  std::vector<Circulation> all;
  std::array<Circulation, 1024> recent{};
};

void append_circulations(const Space &edges, int cut, const mesh::CutCell &piece,
                         CirculationList &list)
{
  const int cell = piece.cell;
  const auto &nodes = edges.frame(cell).nodes;
  const mesh::Hanging *hanging = edges.mesh().hanging(cell);
  std::array<double, 8> carried{};
  std::ranges::copy(piece.potential, carried.begin());
  const std::array<double, 8> own = hanging != nullptr ? hanging->at_vertices(carried) : carried;
  const Element &element = edges.element(cell);
  const mesh::ReferenceCell &reference = edges.mesh().reference(cell);
  for (int edge = 0; edge < reference.n_edges(); ++edge) {
    const auto [from, to] = reference.edges[edge];
    const auto &potential = hanging != nullptr && hanging->entities.has_edge(edge) ? carried : own;
    const double rise = potential[nodes[to]] - potential[nodes[from]];
    if (rise == 0 || element.n_on_edge(edge) == 0)
      continue;
    const int function = element.first_on_edge(edge);
    const int place = edges.cell_dofs(cell)[function];
    assert(place >= 0);
    list.add({edges.dofs(edges.subdomain_of(cell))[place], cut,
              edges.cell_signs(cell)[function] * rise});
  }
}

/// The circulations of all cuts, sorted. A rank may have an edge of a cut and none of its cells, so
/// the neighbours' are included. Across periodic sides, any rank may be a neighbour.
std::vector<Circulation> circulations_of(const Space &edges, std::span<const mesh::Cut> cuts)
{
  const mesh::Mesh &mesh = edges.mesh();
  const std::vector<int> seam = mesh::seam_cells(mesh);
  CirculationList all, shared;
  for (int cut = 0; cut < std::ssize(cuts); ++cut)
    for (const mesh::CutCell &piece : cuts[cut]) {
      const bool is_shared =
          std::ranges::binary_search(seam, piece.cell) ||
          std::ranges::binary_search(mesh.periodicity.images, piece.cell, {}, &mesh::Image::cell);
      append_circulations(edges, cut, piece, is_shared ? shared : all);
    }
  const std::vector<Circulation> on_seam = std::move(shared).sorted();

  parallel::Mail mail;
  for (int rank = 0; !on_seam.empty() && rank < parallel::size(mesh.comm); ++rank)
    if (mesh.shared_vertices.with_rank.contains(rank) || !mesh.periodicity.images.empty())
      mail[rank].write(on_seam);
  for (auto &[rank, message] : parallel::deliver(edges.comm(), std::move(mail)))
    for (const Circulation &circulation : message.read_vector<Circulation>())
      all.add(circulation);
  for (const Circulation &circulation : on_seam)
    all.add(circulation);
  return std::move(all).sorted();
}

} // namespace

std::vector<int> marked_cells(const std::vector<bool> &marks)
{
  std::vector<int> cells;
  cells.reserve(marks.size());
  for (int cell = 0; cell < std::ssize(marks); ++cell)
    if (marks[cell])
      cells.push_back(cell);
  return cells;
}

std::vector<SparseField> cut_fields(const Space &edges, const std::vector<bool> &insulates)
{
  const std::vector<mesh::Cut> cuts =
      mesh::cohomology(edges.mesh(), marked_cells(insulates), edges.fixed());
  std::vector<SparseField> fields(cuts.size());
  if (cuts.empty())
    return fields;

  const std::vector<Circulation> all = circulations_of(edges, cuts);
  constexpr GlobalIndex n_marks = 1 << 22;
  std::vector<bool> may_be_cut(n_marks); // spares most unknowns the search
  for (const Circulation &circulation : all)
    may_be_cut[circulation.dof % n_marks] = true;
  for (int s = 0; s < edges.n_subdomains(); ++s)
    for (int place = 0; place < std::ssize(edges.dofs(s)); ++place)
      if (const GlobalIndex dof = edges.dofs(s)[place]; may_be_cut[dof % n_marks])
        for (auto found = std::ranges::lower_bound(all, dof, {}, &Circulation::dof);
             found != all.end() && found->dof == dof; ++found)
          fields[found->cut].entries.push_back({s, place, found->value});
  return fields;
}

} // namespace curlew::fem
