// The true error of a mesh, from a problem whose solution is known on any body.
#pragma once

#include "acoustics/burton_miller.h"

namespace nearbem::internal
{
  AcousticSolver::Verification verify_with_monopole(const Model &model, const BurtonMiller &system);
}
