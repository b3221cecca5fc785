#pragma once

#include <cstddef>
#include <cstring>
#include <utility>

/// Runs a kernel, written once for any vector width, with the best instructions of this processor.
namespace curlew::linalg::simd {

template <int Lanes>
struct VectorOf {
  // GCC ignores a dependent vector size in an alias declaration, hence typedef.
  typedef double type __attribute__((vector_size(8 * Lanes)));
};

/// The shape of a block of accumulators that fills the registers of an instruction set.
template <int Lanes, int Height, int Width>
struct Registers {
  static constexpr int lanes = Lanes;   ///< doubles per vector
  static constexpr int height = Height; ///< in vectors
  static constexpr int width = Width;

  using Vector = typename VectorOf<Lanes>::type;

  // Vectors pass by reference, as passing them by value depends on the instruction set.
  static void load(Vector &vector, const double *source)
  {
    std::memcpy(&vector, source, sizeof vector);
  }

  static void load(Vector &vector, const float *source)
  {
    for (int lane = 0; lane < Lanes; ++lane)
      vector[lane] = source[lane];
  }

  template <typename Index>
  static void gather(Vector &vector, const double *source, const Index *indices)
  {
    [&]<std::size_t... Lane>(std::index_sequence<Lane...>)
    {
      vector = Vector{source[indices[Lane]]...};
    }
    (std::make_index_sequence<Lanes>());
  }

  static void store(double *target, const Vector &vector)
  {
    std::memcpy(target, &vector, sizeof vector);
  }

  /// Transposes a tile of 8 x 8 entries into a place that does not overlap it.
  static void transpose_tile(double *target, std::ptrdiff_t target_stride, const double *source,
                             std::ptrdiff_t source_stride)
  {
    double columns[8][8], rows[8][8];
    for (int j = 0; j < 8; ++j)
      std::memcpy(columns[j], source + j * source_stride, sizeof columns[j]);
    for (int i = 0; i < 8; ++i)
      for (int j = 0; j < 8; ++j)
        rows[i][j] = columns[j][i];
    for (int i = 0; i < 8; ++i)
      std::memcpy(target + i * target_stride, rows[i], sizeof rows[i]);
  }

  static double sum(const Vector &vector)
  {
    if constexpr (Lanes == 2)
      return vector[0] + vector[1];
    else {
      using Half = Registers<Lanes / 2, Height, Width>;
      typename Half::Vector halves[2];
      std::memcpy(halves, &vector, sizeof vector);
      return Half::sum(halves[0] + halves[1]);
    }
  }
};

enum class InstructionSet { baseline, avx2, avx512 };

/// The set in use: the best one, unless a test has lowered it.
InstructionSet &instruction_set();

#if defined(__x86_64__)
template <typename Kernel>
[[gnu::target("avx512f,avx512vl,avx512dq,fma"), gnu::flatten]] auto run_avx512(const Kernel &kernel)
{
  return kernel(Registers<8, 3, 8>{});
}

template <typename Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] auto run_avx2(const Kernel &kernel)
{
  return kernel(Registers<4, 3, 4>{});
}
#endif

/// Calls kernel(Registers<...>{}), inlined into a function that is compiled for those registers.
template <typename Kernel>
auto run(const Kernel &kernel)
{
#if defined(__x86_64__)
  if (instruction_set() == InstructionSet::avx512)
    return run_avx512(kernel);
  if (instruction_set() == InstructionSet::avx2)
    return run_avx2(kernel);
#endif
  return kernel(Registers<2, 2, 4>{});
}

} // namespace curlew::linalg::simd
