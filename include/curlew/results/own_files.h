#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// Tells Curlew's files in an output folder from the user's. A file is Curlew's if it has the name
/// of a result and begins as that result does, in any release. No function here is collective.
namespace curlew::results {

/// The file in which a run records its parameters, and the one that it takes instead if it must
/// leave the first alone.
inline constexpr const char *usual_parameters_name = "parameters.prm";
inline constexpr const char *other_parameters_name = "parameters_as_used.prm";

/// The files in a folder, and in its folder `fields`, that have the name of a result. They are
/// given relative to the folder.
std::vector<std::string> find_result_names(const std::filesystem::path &folder);

/// Whether Curlew wrote the file with this relative name. A link or a folder is the user's.
bool is_own_file(const std::filesystem::path &folder, const std::string &name);

} // namespace curlew::results
