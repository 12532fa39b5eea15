// PotentialValues::prepare()
#include "support/potentials.h"

#include <boost/test/unit_test.hpp>
#include <deal.II/grid/grid_tools.h>

using namespace testing;
using nearbem::PotentialValues;

namespace
{
  /// Whether both give the same bits for a point on, near and far from each cell.
  bool agree(const Space &space, PotentialValues &first, PotentialValues &second)
  {
    bool same = true;
    for (const auto &cell : space.mesh.cell_iterators())
      for (const double height : {0., 1e-3, 4.})
      {
        const auto [foot, normal] = space.place(cell, {0.2, 0.3});
        for (PotentialValues *values : {&first, &second})
        {
          values->reinit(cell);
          values->evaluate(foot + height * normal);
        }
        same = same && read(first, 0) == read(second, 0);
      }
    return same;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(prepared)

BOOST_AUTO_TEST_CASE(it_changes_no_bit_even_if_the_mesh_changes)
{
  for (const unsigned int kind : {0, 1, 2, 3})
  {
    Space space(kind == 0 ? icosphere(0)
                          : (kind == 1 ? box({1, 2, 1}, {1, 1, 1}, false).mesh() : quad_sphere(1)),
                2, true, kind < 2 ? 1 : 2);
    const auto data = [](const Point &y, const dealii::Tensor<1, 3> &n) { return y[0] * n[1]; };
    const PotentialValues original =
        kind == 3 ? PotentialValues(*space.mapping, data, 1., all_flags)
                  : PotentialValues(*space.mapping, *space.fe, 1., all_flags);
    PotentialValues plain(original);
    auto first = std::make_unique<PotentialValues>(original);
    if (kind % 2 == 0)
      first->prepare(space.dofs);
    else
      first->prepare(space.mesh);
    PotentialValues copy(*first);
    first.reset();
    BOOST_TEST(agree(space, plain, copy));

    dealii::GridTools::scale(1.5, space.mesh);
    BOOST_TEST(agree(space, plain, copy));
    copy.prepare(space.mesh);
    if (kind == 1)
      space.mesh.refine_global();
    BOOST_TEST(agree(space, plain, copy));
  }
}

BOOST_AUTO_TEST_CASE(a_prepared_function_is_not_sampled_again)
{
  const Space space(quad_sphere(1), 0, false, 2);
  std::size_t n_samples = 0;
  PotentialValues values(
      *space.mapping,
      [&](const Point &y, const dealii::Tensor<1, 3> &) {
        ++n_samples;
        return y[0];
      },
      1., flags_for(2));
  values.reinit(space.dofs.begin_active());
  values.prepare(space.dofs);
  BOOST_CHECK_THROW(values.evaluate(Point()), nearbem::ExcBadInput);
  const std::size_t before = n_samples;
  for (const auto &cell : space.dofs.active_cell_iterators())
  {
    values.reinit(cell);
    values.evaluate(cell->vertex(0));
  }
  BOOST_TEST(n_samples == before);
}

BOOST_AUTO_TEST_SUITE_END()
