#include "mesh/cells/small_matrices.h"
#include "mesh/checks/box_tree.h"
#include "sides.h"

#include <curlew/input/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

namespace curlew::mesh {
namespace {

/// How far the image of a vertex may be off, relative to the shortest edge there.
constexpr double matching_tolerance = 1e-3;

/// This length is relative to the coordinates. A shorter edge is one across a film, which has no
/// length but for round-off.
constexpr double least_edge = 1e-14;

std::array<GlobalIndex, 4> sorted(std::array<GlobalIndex, 4> ids)
{
  std::ranges::sort(ids);
  return ids;
}

/// A side's vertices and faces, ready to be looked up.
struct Survey {
  explicit Survey(const PeriodicSide &side);

  std::vector<GlobalIndex> ids;
  std::vector<Point> points;
  std::map<GlobalIndex, std::uint32_t> labels;         ///< by id
  std::vector<BoundingBox> reaches;                    ///< around each point
  std::map<std::array<GlobalIndex, 4>, int> materials; ///< by the sorted ids of each face
  Point centre{};
  Vector3 area{}; ///< the integral of the normal
};

Survey::Survey(const PeriodicSide &side)
{
  std::map<GlobalIndex, std::pair<Point, double>> vertices;
  for (const SideFace &face : side) {
    const int n = face.n_corners;
    for (int k = 0; k < n; ++k) {
      const Point &x = face.corners[k];
      double &shortest = vertices.try_emplace(face.ids[k], x, HUGE_VAL).first->second.second;
      for (const Point &neighbour : {face.corners[(k + 1) % n], face.corners[(k + n - 1) % n]})
        if (const double length = norm(neighbour - x); length > least_edge * norm(x))
          shortest = std::min(shortest, length);
      labels[face.ids[k]] = face.labels[k];
    }
    area += 0.5 * cross(face.corners[2] - face.corners[0], face.corners[n - 1] - face.corners[1]);
    materials[sorted(face.ids)] = face.material;
  }
  for (const auto &[id, vertex] : vertices) {
    const auto &[point, shortest] = vertex;
    ids.push_back(id);
    points.push_back(point);
    reaches.push_back(BoundingBox{point, point}.widened(matching_tolerance * shortest));
    centre += 1.0 / static_cast<double>(vertices.size()) * (point - vertices.begin()->second.first);
  }
  centre += points.front();
}

/// A right-handed frame, with its first axis along `normal` and its second towards `arm`.
Matrix3 frame_of(const Vector3 &normal, const Vector3 &arm)
{
  const Vector3 third = normalised(cross(normal, arm));
  return {normalised(normal), cross(third, normalised(normal)), third};
}

/// Lists the translation, and then the rotations that could fit, from the least on. A motion takes
/// the centre to the centre, the mean normal to the opposite one, and the vertex farthest from that
/// axis to one that is as far.
std::vector<Motion> possible_motions(const Survey &from, const Survey &to)
{
  std::vector<Motion> motions{{.shift = to.centre - from.centre}};
  if (norm(from.area) == 0 || norm(to.area) == 0)
    return motions;
  const auto radius = [](const Survey &side, const Point &point) {
    return norm(cross(normalised(side.area), point - side.centre));
  };
  const Point outermost =
      std::ranges::max(from.points, {}, std::bind_front(radius, std::cref(from)));
  const Matrix3 to_frame = transposed(frame_of(from.area, outermost - from.centre));
  for (const Point &point : to.points) {
    if (std::abs(radius(to, point) / radius(from, outermost) - 1) > matching_tolerance)
      continue;
    const Matrix3 frame = frame_of(-1 * to.area, point - to.centre);
    Motion &motion = motions.emplace_back();
    motion.rotation = composed(frame, to_frame);
    motion.shift = to.centre - motion.turn(from.centre);
  }
  std::stable_sort(motions.begin() + 1, motions.end(), [](const Motion &a, const Motion &b) {
    return trace(a.rotation) > trace(b.rotation);
  });
  return motions;
}

bool is_rotation(const Matrix3 &m)
{
  return norm(cross(m[0], m[1]) - m[2]) + norm(cross(m[1], m[2]) - m[0]) +
             std::abs(norm(m[0]) - 1) <
         1e-6;
}

/// A planar section must not be turned over, and an axisymmetric one can only move along its axis.
bool keeps_section(const Motion &motion, Section section)
{
  if (section == Section::axisymmetric)
    return is_no_rotation(motion.rotation) &&
           std::abs(motion.shift[0]) <= 1e-6 * std::abs(motion.shift[1]);
  return section == Section::none || motion.rotation[2][2] > 0;
}

class Matcher {
public:
  Matcher(const PeriodicSide &first, const PeriodicSide &second)
      : faces(first), from(first), to(second), tree(to.reaches)
  {
  }

  /// What is known of a motion that was tried.
  struct Trial {
    Match match;
    std::optional<Point> misfit = {}; ///< a place on the first side that has no image
    bool keeps_materials = true;
  };

  Trial attempt(const Motion &motion) const
  {
    Trial trial{{motion, {}}};
    for (std::size_t k = 0; k < from.points.size(); ++k) {
      const Point image = motion(from.points[k]);
      const auto note = [&](int found) {
        return from.labels.at(from.ids[k]) == to.labels.at(to.ids[found]) &&
               trial.match.images.emplace(from.ids[k], to.ids[found]).second;
      };
      if (!tree.any_of({image, image}, note)) {
        trial.misfit = from.points[k];
        return trial;
      }
    }
    for (const SideFace &face : faces) {
      std::array<GlobalIndex, 4> ids = face.ids;
      for (int k = 0; k < face.n_corners; ++k)
        ids[k] = trial.match.images.at(ids[k]);
      const auto image = to.materials.find(sorted(ids));
      if (image == to.materials.end()) {
        trial.misfit = 1.0 / 3 * (face.corners[0] + face.corners[1] + face.corners[2]);
        return trial;
      }
      trial.keeps_materials = trial.keeps_materials && image->second == face.material;
    }
    return trial;
  }

  /// Whether the motion puts the first side's cells behind the second side. A turn by half a circle
  /// may match the faces and yet lay the two meshes over each other.
  bool reverses_normals(const Motion &motion) const
  {
    return dot(motion.turn(from.area), to.area) <= 0;
  }

  const PeriodicSide &faces;
  const Survey from, to;

private:
  const BoxTree tree;
};

} // namespace

Match match_sides(const PeriodicPair &pair, const std::array<PeriodicSide, 2> &sides,
                  std::span<const Motion> hints, Section section)
{
  const Matcher matcher(sides[0], sides[1]);
  const bool have_equal_counts = sides[0].size() == sides[1].size();
  const auto fits = [&](const Matcher::Trial &trial) {
    return !trial.misfit && have_equal_counts && keeps_section(trial.match.motion, section) &&
           matcher.reverses_normals(trial.match.motion);
  };
  for (const Motion &hint : hints) {
    const Motion back{transposed(hint.rotation),
                      -1 * transposed_product(hint.rotation, hint.shift)};
    for (const Motion &motion : {hint, back})
      if (Matcher::Trial trial = matcher.attempt(motion);
          is_rotation(motion.rotation) && fits(trial))
        return std::move(trial.match);
  }

  std::optional<Match> first_fit;
  std::pair<std::size_t, Point> nearest_miss{0, matcher.from.points.front()};
  for (const Motion &motion : possible_motions(matcher.from, matcher.to)) {
    Matcher::Trial trial = matcher.attempt(motion);
    if (fits(trial) && trial.keeps_materials)
      return std::move(trial.match);
    if (trial.misfit)
      nearest_miss = std::max(nearest_miss, {trial.match.images.size(), *trial.misfit});
    else if (fits(trial) && !first_fit)
      first_fit = std::move(trial.match);
  }
  if (first_fit)
    return *first_fit;
  if (section != Section::none)
    refuse(pair.location,
           fmt::format("joins {0} to {1}, whose meshes do not match: they have {2} and {3} lines, "
                       "and no {4} takes the one onto the other.\nMesh one as a copy of the other, "
                       "with `Periodic Curve` in Gmsh.",
                       input::cite(pair.names[0]), input::cite(pair.names[1]), sides[0].size(),
                       sides[1].size(),
                       section == Section::planar ? "translation or rotation in the plane"
                                                  : "translation along the axis"));
  refuse(
      pair.location,
      fmt::format("joins {0} to {1}, whose meshes do not match: they have {2} and {3} faces, and "
                  "no translation or rotation takes {0} near ({4:.4g}) onto the nodes of {1}.\n"
                  "Mesh one as a copy of the other, with `Periodic Surface` in Gmsh.",
                  input::cite(pair.names[0]), input::cite(pair.names[1]), sides[0].size(),
                  sides[1].size(), fmt::join(nearest_miss.second, ", ")));
}

} // namespace curlew::mesh
