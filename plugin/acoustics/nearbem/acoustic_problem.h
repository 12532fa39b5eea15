#pragma once

#include <nearbem/baffle.h>
#include <nearbem/symmetry_plane.h>
#include <nearbem/velocity_sample.h>

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <complex>
#include <map>
#include <optional>
#include <set>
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

    /// A factor on the condition's values, by the frequency in Hz. It is interpolated linearly, and
    /// a frequency beyond its ends is refused. Empty means 1.
    std::map<double, std::complex<double>> spectrum{};

    /// For `velocity`: that of the patch as a rigid body, which is added to `value`.
    dealii::Tensor<1, 3, std::complex<double>> translation{};

    /// For `velocity`: a further one at each node of the patch, or at the centroid of each of its
    /// cells. They are found by position, and others are ignored. Between nodes the velocity is
    /// linear, or on a curved cell of that cell's order.
    std::vector<VelocitySample> samples{};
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

  /// Sources that sound together. AcousticProblem::planes and the baffle add their reflections.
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

    /// The material ids of sheets, which have fluid on both sides and need not be closed. A sheet
    /// is rigid, soft, or has a pressure or a velocity along its normal. It may end on the edges of
    /// other cells.
    std::set<dealii::types::material_id> thin{};

    /// The surface's normals point to the listener's side. Its sources are reflected.
    std::optional<Baffle> baffle{};

    /// The mesh is a half, a quarter or an eighth of a body that is symmetric in these, with its
    /// conditions. The sources and a `translation` need not be, and all results are the whole
    /// body's. These, the planes and the baffle are normal to different axes.
    std::vector<SymmetryPlane> symmetries{};
  };
} // namespace nearbem
