#pragma once

#include <curlew/materials/material.h>
#include <curlew/mesh/mesh.h>
#include <curlew/mesh/options.h>

/// The keys of what is too thin to mesh, and the materials of its films.
namespace curlew::physics::sheets {

/// A resistance to current or to heat between two bodies that touch.
struct Contact {
  std::string name;         ///< as typed
  input::Location location; ///< of its subsection

  std::vector<std::string> between = {}; ///< two materials; or none, if the name is a surface's
  std::optional<input::Expression> resistance{0.0};  ///< ohm m^2; empty if it insulates
  std::optional<input::Expression> conductance = {}; ///< W/(m^2 K); empty if it is perfect
  input::Location between_location = {};

  std::vector<int> materials = {}; ///< those of `between`, which complete() sets

  bool resists() const { return !resistance || !resistance->is_zero(); }
};

/// The contacts that a file names, in its order.
std::vector<Contact> named_contacts(const input::Document &document);

/// Adds the subsection Contacts.
void declare(input::Schema &schema, std::vector<Contact> &contacts);

/// Finds the materials, and checks what needs no mesh. Throws InputError.
void complete(Contact &contact, const mesh::MaterialOptions &names,
              std::span<const materials::Material> materials);

/// Makes the material of a contact's films, which has this index in the mesh. It is like the bodies
/// beside it in all that the contact does not change. `is_solid` tells for each body whether a
/// current can pass into it. Collective; throws InputError.
materials::Material material_of(const Contact &contact, const mesh::Joint &joint,
                                std::span<const materials::Material> bodies,
                                const std::vector<bool> &is_solid, const mesh::Mesh &mesh,
                                int index);

} // namespace curlew::physics::sheets
