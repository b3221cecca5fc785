#include "../scratch_folder.h"

#include <curlew/parallel/errors.h>
#include <curlew/results/files.h>
#include <curlew/results/log.h>

#include <gmock/gmock.h>
#include <sys/resource.h>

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
  for (const auto write : {write_shared_file, append_to_file}) {
    EXPECT_THAT(
        [&] {
          const SizeLimit limit(50);
          write(MPI_COMM_WORLD, file, large);
        },
        ThrowsMessage<Error>(HasSubstr("Free some space")));
    EXPECT_EQ(folder.read("a"), "old\n");
    EXPECT_FALSE(std::filesystem::exists(folder.path / "a.partial"));
  }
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

} // namespace
} // namespace curlew::results
