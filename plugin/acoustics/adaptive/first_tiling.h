// What a tiling needs before any solve. Two solutions that both miss a feature agree with each
// other, so the estimate can be trusted only on a tiling that sees everything.
#pragma once

#include "acoustics/adaptive/tiling.h"

namespace nearbem::internal
{
  /// One cell for each face.
  Tiling whole_faces(const Boundary &boundary, unsigned int n_nodes);

  /// Whole faces, but for those that are far larger than a body, a patch or a detail beside them.
  Tiling tiling_for_shape(const Boundary &boundary);

  /// Constants and linear functions can agree and both be wrong, so they are kept for meshes whose
  /// cells are many, and small.
  void raise_low_degrees(Tiling &tiling);

  /// About the number of unknowns that resolve_wave() would leave, without making them.
  double unknowns_for_wave(const Tiling &tiling, double k_modulus, double accuracy);

  /// Raises degrees and splits cells until a plane wave on them would have about this accuracy.
  void resolve_wave(const Boundary &boundary, double k_modulus, double accuracy, Tiling &tiling);

  /// Splits cells until none is much larger than its distance from a monopole, as far as the
  /// coordinates have the digits. Returns whether that changed anything.
  bool resolve_monopoles(const Boundary &boundary, const Sources &sources, Tiling &tiling);

  /// Whether no monopole is so close to a cell that its field passes between the nodes.
  bool sees_monopoles(const Sources &sources, const Tiling &tiling);
} // namespace nearbem::internal
