#pragma once

// Chooses Highway's targets, so it comes before any Highway header. The kernels need vectors of a
// fixed size made of 128-bit blocks, and each target costs a whole compilation of them.
#if defined(__x86_64__) || defined(__i386__)
#define HWY_DISABLED_TARGETS (~(HWY_SSSE3 | HWY_AVX2 | HWY_AVX3))
#else
#define HWY_COMPILE_ONLY_STATIC
// Turns off dispatch on ARM, for which Highway wants the AES instructions that a Raspberry Pi
// lacks.
#define TOOLCHAIN_MISS_SYS_AUXV_H
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif

#include <hwy/base.h>

// NUPGA_INLINE marks the kernels' lambdas: compiled for the current target, and inlined.
#if defined(__NO_INLINE__) || defined(NUPGA_INLINES_FROM_THE_TOP)
// Forced inlining compiles each helper again at every depth of nesting, which takes minutes.
#undef HWY_INLINE
#define HWY_INLINE inline
#define NUPGA_INLINE HWY_ATTR
#else
#define NUPGA_INLINE HWY_ATTR __attribute__((always_inline))
#endif

// NUPGA_CALLED marks a function that stays one, with all helpers inlined that are not so marked.
#ifdef __NO_INLINE__
#define NUPGA_CALLED HWY_NOINLINE
#else
#define NUPGA_CALLED HWY_NOINLINE HWY_FLATTEN
#endif
