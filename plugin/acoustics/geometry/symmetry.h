// The images of a part of a symmetric body.
//
// Any field is a sum of parts that are even or odd in each plane, and each part is a problem on the
// mesh alone, with rigid or soft planes. An image and a parity are both sets of axes, one bit each.
#pragma once

#include "assembly/kernels/mirror.h"

namespace nearbem::internal
{
  struct Symmetry
  {
    /// The mesh itself is the first. These are the parities too, and the even one is the first.
    std::vector<unsigned int> images() const
    {
      std::vector<unsigned int> all;
      for (unsigned int image = 0; image <= axes_mask; ++image)
        if ((image & ~axes_mask) == 0)
          all.push_back(image);
      return all;
    }

    double n_images() const { return static_cast<double>(images().size()); }

    /// The image that a point is in.
    unsigned int image_of(const Vec3 &point) const
    {
      unsigned int image = 0;
      for (unsigned int d = 0; d < 3; ++d)
        image |= side.*axes[d] * (point.*axes[d] - centre.*axes[d]) < 0 ? 1U << d : 0;
      return image & axes_mask;
    }

    /// From the mesh to an image or back, with the sign of a field of that parity.
    Mirror mirror(const unsigned int image, const unsigned int parity = 0) const
    {
      Mirror result;
      for (unsigned int d = 0; d < 3; ++d)
        if ((image >> d) % 2 == 1)
          result = result.then(d, centre.*axes[d], (parity >> d) % 2 == 1);
      return result;
    }

    Vec3 folded(const Vec3 &point) const { return mirror(image_of(point)).point(point); }

    unsigned int axes_mask = 0;
    /// A point of all the planes, and for each axis the sign of the mesh's side.
    Vec3 centre;
    Vec3 side;
  };
} // namespace nearbem::internal
