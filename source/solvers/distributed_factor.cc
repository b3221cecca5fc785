#include "distributed_factor.h"

#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <dmumps_c.h>
#include <fmt/format.h>
#include <zmumps_c.h>

#include <algorithm>
#include <array>
#include <exception>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

namespace curlew::solvers {
namespace {

enum class MumpsJob { start = -1, end = -2, analyse = 1, factor = 2, solve = 3 };

// The error codes in INFOG(1), by their causes.
constexpr std::array mumps_lacks_workspace{-8, -9, -17, -20};
constexpr std::array mumps_finds_singularity{-6, -10};
constexpr std::array mumps_lacks_memory{-5, -7, -13};

bool is_among(int status, std::span<const int> codes)
{
  return std::ranges::count(codes, status) > 0;
}

template <bool is_complex>
class MumpsFactor : public DistributedFactor {
public:
  MumpsFactor(MPI_Comm comm, int size) : communicator(comm)
  {
    mumps.comm_fortran = MPI_Comm_c2f(comm);
    mumps.par = 1; // the first rank works too
    call(MumpsJob::start);
    mumps.n = size;
    control(1) = control(2) = control(3) = control(4) = 0; // it prints nothing
    control(6) = control(8) = 0;                           // nor permutes or scales the columns
    control(18) = 3;                                       // each rank gives entries
    mumps.cntl[0] = 0;                                     // any pivot but zero is taken
  }

  MumpsFactor(const MumpsFactor &) = delete;
  MumpsFactor &operator=(const MumpsFactor &) = delete;

  // A rank that fails alone must reach the end of the program, and not wait here for the others.
  ~MumpsFactor() override
  {
    if (std::uncaught_exceptions() == 0)
      call(MumpsJob::end);
  }

  bool factor(Entries entries) override
  {
    std::vector<MUMPS_INT> new_rows, new_columns;
    std::vector<Scalar> values;
    for (int part = 0; part < entries.n_parts(); ++part)
      for (const auto &[row, column, value] : std::exchange(entries[part], {})) {
        new_rows.push_back(row + 1);
        new_columns.push_back(column + 1);
        component(values.emplace_back(), part) = value;
      }
    const bool is_new = new_rows != rows || new_columns != columns;
    rows = std::move(new_rows);
    columns = std::move(new_columns);
    mumps.nnz_loc = std::ssize(values);
    mumps.irn_loc = rows.data();
    mumps.jcn_loc = columns.data();
    mumps.a_loc = values.data();
    if (parallel::any(communicator, is_new) && !succeeds(call(MumpsJob::analyse)))
      return false;

    // The work is shared out as it goes, so a rank may need more room than the analysis foresaw.
    int status = call(MumpsJob::factor);
    MUMPS_INT &spare_workspace = control(14);
    while (is_among(status, mumps_lacks_workspace) && spare_workspace < most_spare_workspace) {
      spare_workspace *= 2;
      status = call(MumpsJob::factor);
    }
    return succeeds(status);
  }

  // The two parts are one complex column, or two real ones.
  void solve(Vector &x) override
  {
    mumps.nrhs = is_complex ? 1 : x.n_parts();
    mumps.lrhs = mumps.n;
    const std::size_t size = x.real().size();
    std::vector<Scalar> sides(mumps.nrhs * size);
    const auto entry = [&](int part, std::size_t i) -> double & {
      return component(sides[is_complex ? i : part * size + i], part);
    };
    for (int part = 0; part < x.n_parts(); ++part)
      for (std::size_t i = 0; i < size; ++i)
        entry(part, i) = x[part][i];
    mumps.rhs = sides.data();
    succeeds(call(MumpsJob::solve));
    for (int part = 0; part < x.n_parts(); ++part)
      for (std::size_t i = 0; i < size; ++i)
        x[part][i] = entry(part, i);
  }

private:
  using Scalar = std::conditional_t<is_complex, ZMUMPS_COMPLEX, double>;

  static constexpr int most_spare_workspace = 1000; ///< in per cent of the analysis's estimate

  static double &component(double &number, int) { return number; }
  static double &component(ZMUMPS_COMPLEX &number, int part)
  {
    return part == 0 ? number.r : number.i;
  }

  /// Returns false for a singular matrix, and throws after any other failure.
  static bool succeeds(int status)
  {
    if (is_among(status, mumps_finds_singularity))
      return false;
    if (is_among(status, mumps_lacks_memory))
      throw std::bad_alloc();
    if (status < 0)
      throw Error(fmt::format("MUMPS failed with status {}.", status));
    return true;
  }

  /// ICNTL, as MUMPS's manual numbers it.
  MUMPS_INT &control(int number) { return mumps.icntl[number - 1]; }

  /// Returns a status that is the same on all ranks.
  int call(MumpsJob job)
  {
    mumps.job = static_cast<int>(job);
    if constexpr (is_complex)
      zmumps_c(&mumps);
    else
      dmumps_c(&mumps);
    return mumps.infog[0];
  }

  MPI_Comm communicator;
  std::conditional_t<is_complex, ZMUMPS_STRUC_C, DMUMPS_STRUC_C> mumps{};
  std::vector<MUMPS_INT> rows, columns; ///< of this rank's entries, counted from 1
};

} // namespace

std::unique_ptr<DistributedFactor> DistributedFactor::make(MPI_Comm comm, int size, bool is_complex)
{
  if (is_complex)
    return std::make_unique<MumpsFactor<true>>(comm, size);
  return std::make_unique<MumpsFactor<false>>(comm, size);
}

} // namespace curlew::solvers
