#pragma once

#include <curlew/driver/case.h>
#include <curlew/driver/output.h>

#include <filesystem>
#include <string>
#include <vector>

namespace curlew::driver {

/// The files in an output folder that a run would replace or remove. No function is collective.
class Claims {
public:
  /// The case must outlive the claims.
  Claims(const Case &to_solve, const Destination &destination);

  /// The name of the record of the parameters. It is parameters.prm, unless that file is an input
  /// of the run or belongs to the user.
  std::string parameters_name(const std::filesystem::path &folder) const;

  /// The claimed files that exist in the folder, by their names relative to it.
  std::vector<std::string> existing_files(const std::filesystem::path &folder) const;

  /// Throws InputError if one of those is an input of the run, or was not written by Curlew.
  void require_own(const std::filesystem::path &folder) const;

private:
  bool is_input(const std::filesystem::path &file) const;
  bool is_result(const std::string &name) const;

  const Case &to_solve;
  bool resumes;
  std::vector<std::filesystem::path> inputs;
};

} // namespace curlew::driver
