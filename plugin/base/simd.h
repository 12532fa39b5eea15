// The instruction sets that the kernels are compiled for. Include this before any Highway header.
#pragma once

// On x86 that leaves AVX-512, AVX2 and the baseline. Scalable vectors cannot be members of structs.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
