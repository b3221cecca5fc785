#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

/// Notices that the user has edited a result, so that the next run can keep a copy of it. The names
/// of results are relative to the output folder. No function here is collective.
namespace curlew::results {

/// Records the checksums of the text files among these results. Throws Error if the record cannot
/// be written.
void record_checksums(const std::filesystem::path &folder, std::span<const std::string> names);

/// Removes results from the record, before a run changes them.
void forget_checksums(const std::filesystem::path &folder, std::span<const std::string> names);

/// Copies each of these results that has changed since its checksum was recorded, and returns the
/// new copies. Throws Error if a copy cannot be made.
std::vector<std::filesystem::path> keep_edited_files(const std::filesystem::path &folder,
                                                     std::span<const std::string> names);

} // namespace curlew::results
