#pragma once

/// These settings affect the whole process, so a program may make them but a library should not.
namespace curlew::linalg {

/// Keeps BLAS and OpenMP from starting threads, which would compete with the other ranks.
void use_one_thread();

/// Has glibc's allocator serve everything from one heap of transparent huge pages, and keep what
/// is freed. With small pages, first touching the factors' memory can take longer than computing
/// them. Does nothing with another C library, or under a limit on the address space.
void use_huge_pages();

} // namespace curlew::linalg
