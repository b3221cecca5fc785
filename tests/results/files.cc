#include "../../source/results/open_file.h"
#include "../scratch_folder.h"

#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>
#include <curlew/results/log.h>

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

namespace curlew::results {
namespace {

using ::testing::HasSubstr;
using testing::ScratchFolder;
using ::testing::ThrowsMessage;

/// Stands in for a full disk: while it lives, no file of this process grows beyond a size.
class SizeLimit {
public:
  explicit SizeLimit(rlim_t bytes) : handler(std::signal(SIGXFSZ, SIG_IGN))
  {
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit limit{bytes, before.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  SizeLimit(const SizeLimit &) = delete;
  SizeLimit &operator=(const SizeLimit &) = delete;
  ~SizeLimit()
  {
    setrlimit(RLIMIT_FSIZE, &before);
    std::signal(SIGXFSZ, handler);
  }

private:
  void (*handler)(int);
  rlimit before{};
};

TEST(Files, PartsFollowTheRanks)
{
  const ScratchFolder folder;
  const int rank = parallel::rank(MPI_COMM_WORLD);
  write_shared_file(MPI_COMM_WORLD, folder.path / "a", std::string(rank, 'a' + rank));
  std::string expected;
  for (int other = 0; other < parallel::size(MPI_COMM_WORLD); ++other)
    expected.append(other, 'a' + other);
  EXPECT_EQ(folder.read("a"), expected);
}

TEST(Files, AFullDiskLeavesTheOldFileWhole)
{
  const ScratchFolder folder;
  const auto file = folder.path / "a";
  write_file(MPI_COMM_WORLD, file, "old\n");
  const std::string large(100, 'x');
  using Write = void (*)(MPI_Comm, const std::filesystem::path &, std::string_view);
  const Write shared = [](MPI_Comm comm, const std::filesystem::path &path, std::string_view part) {
    write_shared_file(comm, path, part);
  };
  for (const Write write : {shared, write_file, append_to_file}) {
    EXPECT_THAT(
        [&] {
          const SizeLimit limit(50);
          write(MPI_COMM_WORLD, file, large);
        },
        ThrowsMessage<Error>(HasSubstr("Free some space")));
    EXPECT_EQ(folder.read("a"), "old\n");
    EXPECT_FALSE(folder.holds("a.curlew-draft"));
  }
}

TEST(Files, ADraftThatOneRankRejectsLeavesTheOldFile)
{
  const ScratchFolder folder;
  const auto file = folder.path / "a";
  const int ranks = parallel::size(MPI_COMM_WORLD);
  const auto require_x = [&](const std::filesystem::path &draft) {
    const bool right = folder.read(draft) == std::string(ranks, 'x');
    if (!right && parallel::rank(MPI_COMM_WORLD) == ranks - 1)
      throw Error("rejected");
  };
  write_shared_file(MPI_COMM_WORLD, file, "x", require_x);
  EXPECT_THAT([&] { write_shared_file(MPI_COMM_WORLD, file, "y", require_x); },
              ThrowsMessage<Error>(HasSubstr("rejected")));
  EXPECT_EQ(folder.read("a"), std::string(ranks, 'x'));
  EXPECT_FALSE(folder.holds("a.curlew-draft"));
}

/// A file of this rank's own, as another process would see it: its locks belong to the descriptor.
class Observer {
public:
  explicit Observer(const ScratchFolder &folder)
      : path(folder.path / std::to_string(parallel::rank(MPI_COMM_WORLD))),
        descriptor(open(path.c_str(), O_RDWR | O_CREAT, 0600))
  {
  }
  Observer(const Observer &) = delete;
  Observer &operator=(const Observer &) = delete;
  ~Observer() { close(descriptor); }

  /// Gives a command of fcntl() for a write lock on the whole file.
  struct flock lock(int command) const
  {
    struct flock range = {};
    range.l_type = F_WRLCK;
    EXPECT_EQ(fcntl(descriptor, command, &range), 0);
    return range;
  }

  std::filesystem::path path;

private:
  int descriptor;
};

TEST(Files, ASharedWriteLocksItsRangeAlone)
{
  const ScratchFolder folder;
  const Observer observer(folder);
  OpenFile file(observer.path, observer.path);
  file.write_shared("abc", 5);
  const struct flock held = observer.lock(F_OFD_GETLK);
  EXPECT_EQ(held.l_type, F_WRLCK);
  EXPECT_EQ(held.l_start, 5);
  EXPECT_EQ(held.l_len, 3);
}

TEST(Files, ASharedWriteGoesOnWithoutALockAndCanBeReadBack)
{
  const ScratchFolder folder;
  const Observer observer(folder);
  observer.lock(F_OFD_SETLK);
  OpenFile file(observer.path, observer.path);
  file.write_shared("abc", 5);
  file.write_shared("d", 8);
  EXPECT_TRUE(file.holds("abcd", 5));
  EXPECT_FALSE(file.holds("abcd", 4));
  EXPECT_FALSE(file.holds("abcde", 5));
}

TEST(Files, AFolderThatCannotBeMadeIsNamed)
{
  const ScratchFolder folder;
  write_file(MPI_COMM_WORLD, folder.path / "a", "");
  EXPECT_THAT([&] { create_folder(MPI_COMM_WORLD, folder.path / "a" / "b"); },
              ThrowsMessage<Error>(HasSubstr("a/b")));
}

TEST(Log, KeepsEarlyLinesOnceAndIndentsMessages)
{
  const ScratchFolder folder;
  Log log(MPI_COMM_WORLD, Log::Screen::off);
  log.info("step {}", 1);
  log.open(folder.path / "log.txt");
  log.warning("cause\ncure");
  EXPECT_EQ(folder.read("log.txt"), "step 1\nwarning: cause\n         cure\n");
}

TEST(Log, ListsTheWarningsOfTheRunThatItContinues)
{
  const ScratchFolder folder;
  write_file(MPI_COMM_WORLD, folder.path / "log.txt",
             "warning: cause\n         cure\nstep 1\n          2\nwarning: again\n");
  Log log(MPI_COMM_WORLD, Log::Screen::off);
  log.warning("again");
  log.open(folder.path / "log.txt", Log::Mode::append);
  if (parallel::rank(MPI_COMM_WORLD) == 0) {
    EXPECT_THAT(log.warnings(), ::testing::ElementsAre("cause\ncure", "again"));
  }
}

} // namespace
} // namespace curlew::results
