#pragma once

#include <nearbem/symmetry_plane.h>

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <complex>
#include <map>
#include <vector>

/**
 * @file
 * What is to be solved. Units are SI, amplitudes are peak values, and the time factor is
 * exp(-i omega t). For exp(+i omega t), conjugate every complex input and result.
 */

namespace nearbem
{
  /// What holds on a patch.
  struct BoundaryCondition
  {
    /// The meaning of `value`.
    enum Kind
    {
      /// No normal velocity. The value is not used.
      rigid,
      /// No pressure. The value is not used.
      soft,
      /// The total pressure, in Pa.
      pressure,
      /// The normal velocity into the fluid, in m/s.
      velocity,
      /// The pressure over the normal velocity into the wall, in Pa s/m. Its real part absorbs.
      impedance,
      /// The inverse of the impedance.
      admittance
    };

    Kind kind = rigid;
    std::complex<double> value = 0;
  };

  /// The pressure amplitude exp(ik direction . x). The direction need not have length 1.
  struct PlaneWave
  {
    dealii::Tensor<1, 3> direction;
    std::complex<double> amplitude = 1;
  };

  /// The pressure amplitude exp(ikR) / (4 pi R) at the distance R from the position.
  struct Monopole
  {
    dealii::Point<3> position;
    std::complex<double> amplitude = 1;
  };

  /// Sources that sound together. Symmetry planes add their reflections.
  struct Sources
  {
    std::vector<PlaneWave> plane_waves;
    std::vector<Monopole> monopoles;
  };

  /// The fluid and its walls.
  struct AcousticProblem
  {
    /// Whether the fluid is inside the surface.
    bool interior = false;

    /// In m/s.
    double sound_speed = 343;

    /// In kg/m^3.
    double density = 1.204;

    /// By `material_id`, of which each must occur in the mesh.
    std::map<dealii::types::material_id, BoundaryCondition> conditions;

    /// For the cells that have no other.
    BoundaryCondition default_condition;

    /// One for each axis at most. The fluid is on the side of the mesh.
    std::vector<SymmetryPlane> planes;
  };
} // namespace nearbem
