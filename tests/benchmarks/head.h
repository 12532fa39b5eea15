// A faceted body like the scan of a head, graded towards one ear as meshes for HRTFs are.
#pragma once

#include <string>

namespace benchmarks
{
  /// An OBJ file in metres, with 16,820 triangles and a mean radius of 0.09.
  std::string head_with_ears();
} // namespace benchmarks
