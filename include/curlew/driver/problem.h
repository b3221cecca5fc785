#pragma once

#include <curlew/driver/evidence.h>
#include <curlew/driver/settings.h>

#include <mpi.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace curlew::mesh {
struct Mesh;
}

namespace curlew::driver {

class Simulation;
struct Context;
struct Results;

/// Holds the values of the keys that belong to one kind of problem, and makes its simulations.
class Problem {
public:
  virtual ~Problem() = default;

  /// Adds those keys, bound to this object. It is called both before and after they are read.
  virtual void declare(input::Schema &schema, const Settings &settings) = 0;

  /// Applies the rules that span several keys. Throws InputError.
  virtual void complete(const Settings &settings) = 0;

  /// Whether the keys, as they have been read, ask for Kind::transient_kind.
  virtual bool is_followed_in_time(const Settings &) const { return false; }

  /// Settles what the user has left to `auto`, if this kind knows better than the solver.
  virtual void advise(solvers::LinearOptions &) const {}

  /// Whether a material is named after a surface, and gets its cells from fit_mesh().
  virtual bool is_sheet(int) const { return false; }

  /// Tells the partition what only this kind knows, such as which materials should have subdomains
  /// of their own. The driver has already set the order and whatever else follows from the
  /// settings.
  virtual void describe(mesh::Workload &) const {}

  /// For each key that names a file, the content of the further files that this includes. A resumed
  /// run compares it with the earlier one. Collective.
  virtual std::map<std::string, std::string> included_files(MPI_Comm) const { return {}; }

  /// What `Order = auto` stands for on this mesh, in a problem with time. Collective.
  virtual int order_in_time(const mesh::Mesh &, const Context &) const { return 1; }

  /// Adds the cells that the field will need, such as layers for a skin. Collective; throws
  /// InputError.
  virtual void fit_mesh(mesh::Mesh &, const Context &) const {}

  /// Makes the simulation of this problem on a mesh. The arguments and the problem must outlive it.
  /// Collective; throws InputError.
  virtual std::unique_ptr<Simulation> discretise(const mesh::Mesh &mesh,
                                                 const Context &context) const = 0;

  // The remaining functions are needed only by a kind with Kind::has_uncertainty.

  /// As discretise(), for a variant. Returns null if the problem has no such variant.
  virtual std::unique_ptr<Simulation> vary(Variant, const mesh::Mesh &, const Context &) const;

  /// Makes a mesh with open space in place of the far wall. Returns null if the mesh has no wall
  /// that may stand for open space.
  virtual std::unique_ptr<mesh::Mesh> open_far_wall(const mesh::Mesh &, const Context &) const;

  /// Finds the best results and their uncertainties from all solves so far.
  virtual Appraisal appraise(const Evidence &) const { return {}; }

  /// Logs the results after their entries have been replaced by an appraisal's, and makes their
  /// tables agree with those.
  virtual void report(Results &, const Context &) const {}
};

/// A kind of problem. physics::kinds() lists those of the program.
struct Kind {
  std::string name;     ///< the value of the key Problem
  std::string equation; ///< for the manual; completes "NAME solves ..."
  bool has_newton = false;
  bool has_time = false;
  bool is_complex = false;
  bool has_uncertainty = false; ///< a run can estimate the errors of its results

  /// Makes a problem with default values, for the materials of the settings.
  std::unique_ptr<Problem> (*make)(const input::Document &document, const Settings &settings);

  /// What a kind without time becomes if something slower than its field is followed in time.
  const Kind *transient_kind = nullptr;
};

/// Kind::make, for a problem that is constructed from the same arguments.
template <typename Own>
std::unique_ptr<Problem> make_problem(const input::Document &document, const Settings &settings)
{
  return std::make_unique<Own>(document, settings);
}

} // namespace curlew::driver
