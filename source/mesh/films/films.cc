#include "mesh/hash.h"
#include "mesh/layers/rebuilding.h"
#include "mesh/layers/stacks.h"
#include "orientation.h"
#include "pinches.h"

#include <curlew/mesh/flat_face.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <unordered_map>

namespace curlew::mesh {
namespace {

/// A sheet that is a single film has a film behind it, which has this share of its thickness.
constexpr double thickness_of_backing = 0.1;

/// Where the levels of a coating's stacks would lie if they were meshed. These are their distances
/// from the faces, from the foot of a stack to its top.
struct Levels {
  Levels(const Coating &coating, int count, bool has_two_sides)
      : is_single(coating.may_be_single && count == 1 && has_two_sides), front(count + 1)
  {
    const auto &[material, wanted, first, total] = coating.layers;
    for (int level = 0; level <= count; ++level)
      front[level] = coating.kind == Coating::Kind::skin
                         ? graded_depth(first, total, count, count - level)
                         : total - graded_depth(first, total, count, level);
    back = front;
    if (is_single) {
      front = {total, -total};
      back = {(1 + 2 * thickness_of_backing) * total, total};
    }
  }

  double thinnest() const
  {
    double least = HUGE_VAL;
    for (std::size_t level = 1; level < back.size(); ++level)
      least = std::min(least, back[level - 1] - back[level]);
    return least;
  }

  bool is_single;
  std::vector<double> front, back; ///< for the senses 1 and -1
};

/// A vertex of a stack stands at a level above one of its cell's vertices.
struct Footing {
  int vertex, level;
};

using Footings = std::unordered_map<GlobalIndex, Footing>; ///< by the id of the stack's vertex

/// The cell's vertices under those corners of a film's face that lie at this level.
std::vector<int> feet_of(const Leaf &film, int face, int level, const Footings &footings)
{
  std::vector<int> feet;
  for (const int corner : reference_cell(film.type).corners(face))
    if (const Footing &foot = footings.at(film.vertices[corner]); foot.level == level)
      feet.push_back(foot.vertex);
  return feet;
}

class FilmBuilder {
public:
  explicit FilmBuilder(const Linings &the_linings)
      : linings(the_linings), mesh(linings.mesh), senses(orient_linings(linings))
  {
    const std::vector<int> counts = linings.count_films();
    const std::vector<int> has_two_sides = have_two_sides(linings, senses);
    for (std::size_t k = 0; k < counts.size(); ++k)
      levels.emplace_back(linings.coatings[k], counts[k], has_two_sides[k] != 0);
    find_wall_normals();
  }

  Leaves build() const
  {
    Leaves cores, leaves;
    SideTags side_tags;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      Leaf &core = cores.emplace_back(leaf_of(mesh, cell));
      for (int vertex = 0; vertex < mesh.reference(cell).n_vertices; ++vertex)
        core.vertices[vertex] = linings.vertex_id(cell, vertex);
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
        if (!linings.faces[cell].has_face(face))
          side_tags.add_edges(core, face,
                              [&](int vertex) { return linings.fan_at(cell, vertex) >= 0; });
    }
    side_tags.share(mesh.comm);
    std::size_t k = 0;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      for (; k < linings.all.size() && linings.all[k].cell == cell; ++k)
        std::ranges::move(stack_on(linings.all[k], senses[k], cores[cell], side_tags),
                          std::back_inserter(leaves));
      leaves.push_back(std::move(cores[cell]));
    }
    return leaves;
  }

  std::vector<Levels> levels; ///< by coating

private:
  /// A stack that ends on the outer boundary continues the face beside it.
  void find_wall_normals()
  {
    std::vector<GlobalIndex> keys;
    std::vector<Vector3> normals;
    const auto add_edges = [&](int cell, int face, const Vector3 &normal) {
      linings.for_each_edge(cell, face, [&](int a, int b) {
        keys.push_back(linings.new_edge(cell, a, b));
        normals.push_back(normal);
      });
    };
    for (const Lining &lining : linings.all)
      add_edges(lining.cell, lining.face, {});
    for_each_face(mesh, mesh.outer_faces, [&](int cell, int face) {
      if (!linings.faces[cell].has_face(face))
        add_edges(cell, face, FlatFace(mesh, cell, face).normal);
    });
    parallel::combine_by_key(mesh.comm, keys, normals, [](const Vector3 &a, const Vector3 &b) {
      return a == Vector3{} ? b : a;
    });
    for (std::size_t k = 0; k < keys.size(); ++k)
      if (normals[k] != Vector3{})
        wall_normals[keys[k]] = normals[k];
  }

  /// A tag goes to the top of the stack if that takes the face's place, as on a wall and on the
  /// surface of a skin. Any other stays between the cell and the stack.
  std::vector<int> take_tags_that_stay(const Lining &lining, Leaf &core) const
  {
    const Coating &coating = linings.coatings[lining.coating];
    const bool is_moved =
        coating.kind == Coating::Kind::skin || core.outer_faces.has_face(lining.face);
    std::vector<int> staying;
    std::erase_if(core.surfaces, [&](const std::array<int, 2> &tagged) {
      if (tagged[0] != lining.face ||
          (is_moved && std::ranges::count(coating.surfaces, tagged[1]) == 0))
        return false;
      staying.push_back(tagged[1]);
      return true;
    });
    return staying;
  }

  Leaves stack_on(const Lining &lining, int sense, Leaf &core, const SideTags &side_tags) const
  {
    const int cell = lining.cell;
    const Levels &own = levels[lining.coating];
    const std::vector<double> &depth = sense > 0 ? own.front : own.back;
    const int count = static_cast<int>(depth.size()) - 1;

    Footings footings;
    const auto id_of = [&](int vertex, int level) {
      const GlobalIndex old = mesh.vertex_ids[mesh.vertices_of(cell)[vertex]];
      const GlobalIndex id =
          level == count ? old : derived_id(old, linings.fan_at(cell, vertex), level);
      footings[id] = {vertex, level};
      return id;
    };
    const std::vector<int> staying = take_tags_that_stay(lining, core);
    Leaves films = build_stack(core, mesh.geometry_degree(),
                               {lining.face, count, [&](int node, int) { return core.nodes[node]; },
                                id_of, mesh.kinds.is_section()},
                               side_tags);

    const Point middle = FlatFace(mesh, cell, lining.face).centre;
    for (int level = 0; level < count; ++level) {
      Leaf &leaf = films[level];
      leaf.material = own.is_single && sense < 0 ? core.material : lining.material;
      leaf.anchor = middle;
      Film &film =
          leaf.film.emplace_back(Film{depth[level] - depth[level + 1], depth[level], sense});
      const ReferenceCell &reference = reference_cell(leaf.type);
      for (int v = 0; v < reference.n_vertices; ++v)
        if (const Footing &foot = footings.at(leaf.vertices[v]); foot.level < count)
          film.labels[v] = static_cast<std::uint32_t>(
              derived_id(0, linings.fan_at(cell, foot.vertex), foot.level));
      for (int face = 0; face < reference.n_faces(); ++face) {
        const std::vector<int> feet = feet_of(leaf, face, level, footings);
        if (feet.size() == 2 && leaf.outer_faces.has_face(face))
          film.wall_normals[face] = wall_normals.at(linings.new_edge(cell, feet[0], feet[1]));
        if (level == 0 && std::ssize(feet) == reference.n_corners(face))
          for (const int surface : staying) {
            leaf.surfaces.push_back({face, surface});
            core.surfaces.push_back({lining.face, surface});
          }
      }
    }
    return films;
  }

  const Linings &linings;
  const Mesh &mesh;
  std::vector<int> senses;                               ///< by lining
  std::unordered_map<GlobalIndex, Vector3> wall_normals; ///< by Linings::new_edge()
};

Mesh with_films(const Linings &linings, const Options &options)
{
  const FilmBuilder builder(linings);
  // The seeds 1, 2 and 3 tell layers, films and the layers of rims apart in the fingerprint.
  std::uint64_t change = 2;
  double thinnest = HUGE_VAL;
  for (std::size_t k = 0; const Levels &levels : builder.levels) {
    change = hash(hash(change, linings.coatings[k++].layers.material),
                  levels.is_single ? 0 : levels.front.size());
    thinnest = std::min(thinnest, levels.thinnest());
  }
  Mesh coated = assemble_leaves(linings.mesh, options, builder.build(), change);
  coated.additions.thinnest_film = thinnest;
  return coated;
}

} // namespace

Mesh add_films(Mesh &bare, const Options &options, std::span<const Coating> coatings)
{
  assert(bare.hanging_cells.empty());

  // A bisection changes the feet and the collars, which may then be pinched anew.
  constexpr int most_rounds = 4;
  for (int round = 0;; ++round) {
    std::optional<Mesh> finer;
    {
      const Linings linings(bare, coatings);
      finer = without_pinches(linings, options, round < most_rounds);
      if (!finer)
        return with_films(linings, options);
    }
    bare = std::move(*finer);
  }
}

} // namespace curlew::mesh
