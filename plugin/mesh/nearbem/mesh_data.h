#pragma once

#include <nearbem/exceptions.h>
#include <nearbem/velocity_sample.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace nearbem
{
  /**
   * The velocities on the nodes or the surface cells of a VTU or Gmsh file, for
   * BoundaryCondition::samples. Scalars are normal velocities, and vectors have three components.
   * Two arrays such as `velocity_re` and `velocity_im`, or two steps of one Gmsh view, are the real
   * and the imaginary part. Throws ExcInvalidMesh.
   *
   * @param file  Its mesh need not be closed, or be the one that is solved on.
   * @param name  Of the data. It may be empty if only one name says that it is a velocity.
   * @param scale Metres per unit of the coordinates. The values are not scaled.
   */
  std::vector<VelocitySample>
  read_velocities(const std::string &file, const std::string &name = "", double scale = 1);

  /// Where a VelocitySample belongs, by the numbers that a mesh file gives its nodes and cells. A
  /// format without numbers counts from 0, and OBJ from 1.
  struct NumberedPlaces
  {
    /// Throws ExcInvalidMesh.
    explicit NumberedPlaces(const std::string &file, double scale = 1);

    /// Each has one point, unless several parts of the file use its number.
    std::map<std::int64_t, std::vector<dealii::Point<3>>> nodes;

    /// The centroids of the triangles that each surface cell is split into.
    std::map<std::int64_t, std::vector<dealii::Point<3>>> cells;
  };
} // namespace nearbem
