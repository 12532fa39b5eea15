// Preloaded into a program, this keeps its kernels to AVX2.
#include <hwy/targets.h>

namespace
{
  [[gnu::constructor]] void leave_out_avx512() { hwy::DisableTargets(HWY_AVX3 | HWY_AVX3_DL); }
} // namespace
