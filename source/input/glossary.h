#pragma once

#include <curlew/input/definitions.h>
#include <curlew/input/document.h>
#include <curlew/input/schema.h>
#include <curlew/input/table_function.h>

namespace curlew::input {

inline constexpr const char *constants_section = "Constants", *tables_section = "Tables";

/// Reads the subsections Constants and Tables, on which the values of all other keys may depend.
class Glossary {
public:
  /// Collects the names. The document must outlive this. Throws InputError.
  explicit Glossary(const Document &document);

  /// Adds the keys of the tables.
  void declare(Schema &schema);

  /// Once those keys are set, reads the tables and evaluates the constants. Collective; throws
  /// InputError.
  void define(std::vector<std::string> &warnings);

  /// The definitions that hold in a subsection.
  std::shared_ptr<const Definitions> definitions_in(const Path &section) const;

  /// Warns of the definitions that nothing has used. A constant that only the command line names is
  /// refused, since it was surely meant to change another.
  void judge_unused(std::vector<std::string> &warnings) const;

  /// The constants as a parameter file.
  std::string constants_as_used() const;

  std::vector<std::shared_ptr<const TableFunction>> tables() const;

  /// The part of the manual's tables that is about constants and tables.
  static Schema reference();

private:
  struct Constant {
    std::string formula;
    Location location;
    bool is_in_file = false;
    enum class State { waiting, started, done } state = State::waiting;
  };

  /// The whole file, or a subsection that the user names.
  struct Scope {
    Path path; ///< as typed
    std::map<std::string, Constant, std::less<>> constants;
    std::shared_ptr<Definitions> definitions = std::make_shared<Definitions>();
  };

  const std::shared_ptr<Definitions> &file_definitions() const { return scopes.at({}).definitions; }
  void add_constant(const Statement &statement, std::vector<std::string> &warnings);
  void evaluate(Scope &scope, std::string_view name);

  const Document &document;
  std::vector<TableOptions> table_options;
  std::map<Path, Scope> scopes; ///< by their folded paths
};

/// Whether the statement lies in a subsection Constants.
bool is_about_constants(const Statement &statement);

/// Brings the spellings of a path such as `Materials/NAME/Constants/RRR` to one form. It also moves
/// a subsection Tables from within a material to the top level, so that a file that is included in
/// a material can bring its own tables.
void normalise_definitions(Statement &statement);

} // namespace curlew::input
