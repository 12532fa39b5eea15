// Between deal.II's points and the integrator's.
#pragma once

#include "integrator/point_batch.h"

#include <deal.II/base/array_view.h>
#include <deal.II/base/point.h>

namespace nearbem::internal
{
  inline Vec3 to_vec(const dealii::Tensor<1, 3> &p) { return {p[0], p[1], p[2]}; }
  inline dealii::Point<3> to_point(const Vec3 &p) { return {p.x, p.y, p.z}; }

  inline PointList to_list(const dealii::ArrayView<const dealii::Point<3>> &points)
  {
    static_assert(sizeof(dealii::Point<3>) == 3 * sizeof(double));
    return {reinterpret_cast<const double *>(points.data()), points.size()};
  }
} // namespace nearbem::internal
