#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

/// Tells Curlew's files in an output folder from the user's. A file is Curlew's if it has the name
/// of a result and begins as that result does, in any release. No function here is collective.
namespace curlew::results {

/// Where a run that must leave a file parameters.prm alone records its parameters.
inline constexpr const char *other_parameters_name = "parameters_as_used.prm";

/// The files in a folder, and in its folder `fields`, that have the name of a result. They are
/// given relative to the folder.
std::vector<std::string> find_result_names(const std::filesystem::path &folder);

/// Whether Curlew wrote the file with this relative name. A link or a folder is the user's.
bool is_own_file(const std::filesystem::path &folder, const std::string &name);

/// Records the checksums of those of these results that are text, for keep_edited_files(). Throws
/// Error if the record cannot be written.
void record_checksums(const std::filesystem::path &folder, std::span<const std::string> names);

/// Takes results that a run is about to change off the record.
void forget_checksums(const std::filesystem::path &folder, std::span<const std::string> names);

/// Copies those of these results that have changed since their checksums were recorded, and returns
/// the new copies. Throws Error if one cannot be made.
std::vector<std::filesystem::path> keep_edited_files(const std::filesystem::path &folder,
                                                     std::span<const std::string> names);

} // namespace curlew::results
