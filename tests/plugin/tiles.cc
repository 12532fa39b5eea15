// The integrals of the high-order solver's tiles, against extended precision on flat ones and
// against the hooks' polar rule on curved ones.
#include "adapters/cell_integrator.h"
#include "adapters/gauss_rules.h"
#include "integrator/tiles/tile_integrator.h"
#include "support/cases.h"
#include "support/targets.h"
#include "support/worst.h"

#include <boost/test/unit_test.hpp>

namespace tile_trials
{
  using namespace nearbem::internal;
  using testing::Random;

  Vec3 random_unit(Random &random)
  {
    const testing::Xyz d = random.direction();
    return {d[0], d[1], d[2]};
  }

  /// A node, or a point near the inside, an edge or a corner.
  TileTarget random_target(Random &random, const Tile &tile)
  {
    const Face &face = tile.face();
    if (random.chance(0.3))
    {
      const auto node = static_cast<unsigned int>(random.uniform(0, tile.space->size()));
      return {{face.point(tile.space->nodes[node]), face.normal(tile.space->nodes[node]), {}},
              node};
    }
    const auto parameter = [&] {
      return random.chance(0.4) ? random.sign() : random.uniform(-1, 1);
    };
    const Vec2 at{parameter(), parameter()};
    const double distance =
        random.log_uniform(1e-3 * tile.shape->width(), 3 * tile.shape->length());
    const Vec3 step =
        random.sign() * face.normal(at) + random.uniform(0, 0.9) * random_unit(random);
    return {{face.point(at) + distance * step, random_unit(random), {}}};
  }

  /// The solver weighs a derivative with no more than the width of the tile of the point, which is
  /// about its distance from this one at most.
  void set_weights(Random &random, const Tile &tile, TileTarget &target)
  {
    const double distance =
        norm(tile.face().point(tile.face().nearest(target.site.point)) - target.site.point);
    const double reach = target.node == TileTarget::off_the_tile
                             ? std::min(3 * distance, tile.shape->width())
                             : 0.1 * tile.shape->width();
    target.site.weights = {1., Complex(0, random.chance(0.3) ? 0 : reach)};
  }

  Complex combine(const testing::Potentials &p, const Site &site, const Weights &layer)
  {
    const Vec3 &n = site.normal;
    return site.weights.value * (layer.value * p[0] + layer.derivative * p[1]) +
           site.weights.derivative * (layer.value * (n.x * p[2] + n.y * p[3] + n.z * p[4]) +
                                      layer.derivative * (n.x * p[5] + n.y * p[6] + n.z * p[7]));
  }

  std::vector<Complex> integrate(const Tile &tile,
                                 const TileTarget &target,
                                 const Weights &layer,
                                 const Complex &k,
                                 const double tolerance)
  {
    std::vector<Complex> sums(tile.space->size());
    TileIntegrator(tile_spaces(), k, tolerance, target.site.weights.derivative != 0.)
        .add(tile, layer, {target}, sums.data());
    return sums;
  }

  NodeCounts random_counts(Random &random, const double least)
  {
    return {{static_cast<unsigned int>(random.uniform(least, 10)),
             static_cast<unsigned int>(random.uniform(least, 10))}};
  }

  /// Over the tolerance, for a quadratic density on a triangle or a tapered, sheared quadrilateral.
  double flat_error(Random &random)
  {
    const double size = random.log_uniform(1e-6, 1e3);
    const double width = random.log_uniform(1e-4, 1);
    const Vec3 along = size * random_unit(random);
    const Vec3 side = cross(along, random_unit(random));
    const Vec3 across = (width * size / norm(side)) * side;
    const double shear = random.uniform(-3, 3) * width;
    Corners corners{3, {{{}, across + shear * along, along}}};
    if (random.chance(0.6))
      corners = {4,
                 {{{},
                   across + shear * along,
                   (1 + shear) * along + random.uniform(0.2, 1) * across,
                   along}}};
    if (dot(cross(corners.points[1] - corners.points[2], corners.points[3] - corners.points[2]),
            cross(across, along)) > 0 &&
        corners.size == 4)
      corners.points[2] = corners.points[1] + along;
    const auto shape = std::make_shared<TileShape>(Face(corners, 1e-14 * size));
    const Tile tile{shape, &tile_spaces().on(shape->face, random_counts(random, 3))};
    TileTarget target = random_target(random, tile);
    set_weights(random, tile, target);
    const Complex k =
        Complex(1, random.chance(0.3) ? 0.1 : 0) * random.log_uniform(1e-3, 10) / shape->length();
    const Weights layer{random.uniform(-1, 1) / shape->length(), random.uniform(0, 1)};
    const double tolerance = random.log_uniform(1e-9, 1e-3);

    testing::Case input{{}, {{target.site.point.x, target.site.point.y, target.site.point.z}}, k};
    for (unsigned int v = 0; v < corners.size; ++v)
      input.vertices.push_back({{corners.points[v].x, corners.points[v].y, corners.points[v].z}});
    const testing::Shape f{{1, 0.3, -0.6, 0.2, 0.5, -0.4}};
    const Complex exact = combine(testing::reference_potentials(input, {f})[0], target.site, layer);

    const std::vector<Complex> sums = integrate(tile, target, layer, k, tolerance);
    const Vec3 &first = corners.points[1];
    const Vec3 &last = corners.points[corners.size - 1];
    const Vec3 normal = cross(first, last);
    Complex sum = 0;
    for (unsigned int j = 0; j < sums.size(); ++j)
    {
      const Vec3 node = shape->face.point(tile.space->nodes[j]);
      const double s = dot(cross(node, last), normal) / dot(normal, normal);
      const double t = dot(cross(first, node), normal) / dot(normal, normal);
      sum += sums[j] * (f[0] + s * (f[1] + f[3] * s + f[4] * t) + t * (f[2] + f[5] * t));
    }
    return std::abs(sum - exact) / (tolerance * std::max(1., std::abs(exact)));
  }

  /// Over the tolerance, for each basis function on a curved quadrilateral.
  double curved_error(Random &random)
  {
    const double width = random.log_uniform(0.02, 1);
    const std::array<double, 5> c{{random.uniform(-0.2, 0.2), random.uniform(-0.2, 0.2),
                                   random.uniform(-0.2, 0.2), random.uniform(-0.03, 0.03),
                                   random.uniform(-0.7, 0.7)}};
    const auto offset = [&](const Vec2 &at) {
      const double x = at.x + c[4] * width * at.y;
      const double y = width * at.y * (1 + c[2] * at.x);
      return Vec3{x, y, c[0] * x * x + c[1] * y * y + c[2] * x * y + c[3] * x * x * x};
    };
    const auto shape = std::make_shared<TileShape>(Face({}, offset, 3, false, 1e-16));
    NodeCounts counts = random_counts(random, 1);
    for (unsigned int &count : counts)
      count = std::min(count, 7U);
    const Tile tile{shape, &tile_spaces().on(shape->face, counts)};
    TileTarget target = random_target(random, tile);
    set_weights(random, tile, target);
    const Complex k = random.log_uniform(1e-2, 5);
    const Weights layer{random.uniform(-1, 1), random.uniform(0, 1)};
    const double tolerance = random.log_uniform(1e-8, 1e-3);

    const unsigned int degree = std::max({counts[0], counts[1], 2U}) - 1;
    std::vector<double> samples;
    for (const Vec2 &at : SquarePolynomial::sample_points(degree))
    {
      samples.resize(samples.size() + tile.space->size());
      tile.space->evaluate(at, &samples[samples.size() - tile.space->size()]);
    }
    SurfaceCell cell;
    cell.corners = shape->face.corners();
    cell.flat = false;
    cell.shapes =
        std::make_shared<ShapeSet>(SquarePolynomial(degree, tile.space->size(), samples, 0));
    SquarePolynomial map = shape->face.map;
    map.translate(-1 * cell.corners.points[0]);
    cell.map = std::make_shared<SquarePolynomial>(map);
    cell.contact_distance = 1e-14;
    CellIntegrator reference({k, 1e-10, UpTo::double_gradient}, {});
    reference.reinit(cell);
    reference.evaluate(to_list(std::vector{target.site.point}));

    const std::vector<Complex> sums = integrate(tile, target, layer, k, tolerance);
    double error = 0;
    for (unsigned int j = 0; j < sums.size(); ++j)
    {
      testing::Potentials p;
      for (unsigned int part = 0; part < p.size(); ++part)
        p[part] = reference.value(0, j, part);
      error = testing::worse(error, std::abs(sums[j] - combine(p, target.site, layer)) / tolerance);
    }
    return error;
  }

  void check(const char *name, double (*trial)(Random &), const unsigned int count)
  {
    testing::on_every_target([&] {
      Random random(31);
      double worst = 0;
      for (unsigned int i = 0; i < testing::with_effort(count); ++i)
      {
        const double error = trial(random);
        BOOST_TEST(error < 1, name << " trial " << i << " is " << error << " of the tolerance");
        worst = testing::worse(worst, error);
      }
      BOOST_TEST_MESSAGE(name << " tiles: at worst " << worst << " of the tolerance");
    });
  }
} // namespace tile_trials

BOOST_AUTO_TEST_SUITE(tiles)

BOOST_AUTO_TEST_CASE(flat_tiles_keep_the_tolerance)
{
  tile_trials::check("flat", &tile_trials::flat_error, 200);
}

BOOST_AUTO_TEST_CASE(curved_tiles_keep_the_tolerance)
{
  tile_trials::check("curved", &tile_trials::curved_error, 200);
}

BOOST_AUTO_TEST_SUITE_END()
