#pragma once

#include <nearbem/acoustic_problem.h>

#include <memory>

namespace nearbem
{
  namespace internal
  {
    struct Solution;
  }

  /**
   * The sound field of one solve. It does not need the solver's matrix, and may outlive the solver.
   * Pressures and velocities are those of the total field. With several processes each has the
   * whole solution, and field(), far_field() and radiated_power() are collective.
   */
  class AcousticSolution
  {
  public:
    /// Where a point is.
    enum class Location
    {
      fluid,
      /// On the surface to rounding, or behind it by less than 1e-6 of the mesh's size.
      surface,
      /// Behind the surface or a symmetry plane. The values are NaN.
      solid,
      /// On a monopole. The values are NaN.
      source
    };

    /// The field at a point.
    struct Sample
    {
      dealii::Point<3> point;
      Location location = Location::fluid;
      std::complex<double> pressure;
      /// The particle velocity.
      dealii::Tensor<1, 3, std::complex<double>> velocity;
    };

    /// The field at a cell's centroid.
    struct SurfaceSample : Sample
    {
      /// Into the fluid.
      dealii::Tensor<1, 3> normal;
      std::complex<double> normal_velocity;
      double area = 0;
    };

    /// One for each active cell, in their order.
    std::vector<SurfaceSample> surface() const;

    /// One for each point, at any distance from the surface. The velocity takes three times as long
    /// as the pressure, and is left at zero unless asked for.
    std::vector<Sample> field(const std::vector<dealii::Point<3>> &points,
                              bool with_velocity = false) const;

    /// F in p = F exp(ikr) / r, at a large distance r from the origin, for all but the plane waves.
    /// NaN for a direction behind a symmetry plane, and for an interior problem.
    std::vector<std::complex<double>>
    far_field(const std::vector<dealii::Tensor<1, 3>> &directions) const;

    /// The power of the far field, in W. NaN for an interior problem or a lossy fluid, and with
    /// monopoles if the surface and its images span more than 160 wavelengths.
    double radiated_power() const;

    /// The net power that the surface gives to the fluid, in W. It is negative if the surface
    /// absorbs. Its error is the solution's times the reactive power, which well below a wavelength
    /// is the larger.
    double surface_power() const;

    /// Of GMRES.
    unsigned int n_iterations() const;

  private:
    friend class AcousticSolver;
    explicit AcousticSolution(std::shared_ptr<const internal::Solution> data)
      : data(std::move(data))
    {}

    std::shared_ptr<const internal::Solution> data;
  };
} // namespace nearbem
