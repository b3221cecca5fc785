#pragma once

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>

/// Writing files so that a reader, or a restart after a crash, finds either the old file or the
/// whole new one. All functions are collective, and throw Error on all ranks if the disk is full
/// or the place cannot be written to.
namespace curlew::results {

/// Creates the folder with its parents, and makes sure that files can be written in it.
void create_folder(MPI_Comm comm, const std::filesystem::path &folder);

/// Whether the file exists, as the first rank sees it.
bool file_exists(MPI_Comm comm, const std::filesystem::path &file);

/// Removes Curlew's own files from a folder, if there is one, and then the folder if it is empty.
void remove_own_files(MPI_Comm comm, const std::filesystem::path &folder);

/// Moves Curlew's own files from one folder into another, and removes the first folder if it is
/// then empty. The file that `last` names is moved after all others.
void move_own_files(MPI_Comm comm, const std::filesystem::path &from,
                    const std::filesystem::path &to, const std::string &last);

/// Replaces the file by the first rank's text.
void write_file(MPI_Comm comm, const std::filesystem::path &file, std::string_view text);

/// Works on the draft of a file. It is called on all ranks, and may throw on only some of them. The
/// old file then stays.
using DraftAction = std::function<void(const std::filesystem::path &draft)>;

/// Replaces the file by a draft beside it. `write` fills the empty draft, and `verify` may check it
/// once it is wholly on the disk.
void replace_file(MPI_Comm comm, const std::filesystem::path &file, const DraftAction &write,
                  const DraftAction &verify = {});

/// Replaces the file by all ranks' parts in the order of the ranks. Each rank writes its own. If
/// there is a `verify`, each also reads its part back before that is called.
void write_shared_file(MPI_Comm comm, const std::filesystem::path &file, std::string_view part,
                       const DraftAction &verify = {});

/// The same for a part that comes in several stretches.
void write_shared_file(MPI_Comm comm, const std::filesystem::path &file,
                       std::span<const std::string_view> stretches, const DraftAction &verify = {});

/// Adds the first rank's text to the end of the file, wholly or not at all.
void append_to_file(MPI_Comm comm, const std::filesystem::path &file, std::string_view text);

/// Waits until what was appended is on the disk.
void flush_file(MPI_Comm comm, const std::filesystem::path &file);

} // namespace curlew::results
