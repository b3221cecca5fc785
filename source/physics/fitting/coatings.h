#pragma once

#include "depths.h"

#include <curlew/mesh/films.h>

namespace curlew::physics::fitting {

/// The sheets, the contacts and the surface impedances of a device. Their films are the last cells
/// that a mesh gets, but its layers and its exterior can be planned only on a mesh that has films.
/// So this class makes a draft with films whenever one is needed. All functions are collective, and
/// throw InputError.
class Coatings {
public:
  /// The arguments must outlive this. `bare` is the mesh without films. It gets the names of the
  /// contacts, and the caller may replace it between the calls.
  Coatings(const device::Device &device, mesh::Mesh &bare, const driver::Context &context);

  /// The mesh with the films that are known so far. It lasts until the next call.
  const mesh::Mesh &coated();

  /// Finds the walls among some faces of coated(), and returns them as faces of the bare mesh.
  mesh::EntitySets walls_on_bare(const mesh::EntitySets &faces);

  /// Whether the number of some films depends on how deep the field enters.
  bool need_depths() const;

  /// Settles those numbers, from a model on coated().
  void grade(const device::Model &model, std::span<const double> frequencies, int order);

  /// Gives the mesh its films for good, and logs them.
  void finish();

private:
  void add_sheet(int material);
  void add_contact(const sheets::Contact &contact);
  void add_skin(const Penetration &body, const mesh::Mesh &drafted, const mesh::EntitySets &exposed,
                int order);

  const device::Device &device;
  mesh::Mesh &bare;
  const driver::Context &context;
  std::vector<mesh::Coating> all;
  std::optional<mesh::Mesh> draft;

  /// The fingerprint of the bare mesh that `draft` was made from. It is empty if the films have
  /// changed since.
  std::optional<std::uint64_t> drafted_from;
};

/// The faces of a material with a Thickness, with their periodic images, on a mesh without films.
/// Collective.
mesh::EntitySets faces_of_sheet(const device::Device &device, int material, const mesh::Mesh &bare);

/// Whether the device has anything that needs films.
bool has_films(const device::Device &device);

} // namespace curlew::physics::fitting
