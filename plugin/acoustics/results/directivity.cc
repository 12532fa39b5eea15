// The loudest direction of the far field.
#include "acoustics/results/far_field.h"
#include "adapters/points.h"

namespace nearbem
{
  using namespace internal;

  namespace
  {
    /// Each direction with its intensity, the loudest first. They are turned to the fluid's side of
    /// the planes, in which the intensity is symmetric.
    std::vector<std::pair<double, Vec3>> by_loudness(const AcousticSolution &solution,
                                                     const Surface &surface,
                                                     const std::vector<Vec3> &directions)
    {
      std::vector<dealii::Tensor<1, 3>> turned;
      for (Vec3 direction : directions)
      {
        for (const auto axis : axes)
        {
          Vec3 part;
          part.*axis = direction.*axis;
          direction.*axis *= surface.leaves_through_a_plane(part) ? -1 : 1;
        }
        turned.push_back(to_point((1 / norm(direction)) * direction));
      }
      std::vector<std::pair<double, Vec3>> all;
      for (const Complex &value : solution.far_field(turned))
        all.emplace_back(std::norm(value), to_vec(turned[all.size()]));
      std::stable_sort(all.begin(), all.end(),
                       [](const auto &a, const auto &b) { return a.first > b.first; });
      return all;
    }

    /// Of a sphere that holds all that sounds, with its images.
    double radius_of_all(const Solution &solution)
    {
      const Boundary &boundary = *solution.parts[0].boundary;
      Box box;
      double radius = 0;
      for (const bool has_box : {false, true})
        for (const Mirror &mirror : boundary.mirrors)
        {
          const auto include = [&](const Vec3 &centre, const double own) {
            box.include(mirror.point(centre));
            radius =
                std::max(radius, has_box ? norm(mirror.point(centre) - middle_of(box)) + own : 0);
          };
          include(boundary.centre, boundary.radius);
          for (const Monopole &monopole : solution.sources[0].monopoles)
            include(to_vec(monopole.position), 0);
        }
      return radius;
    }
  } // namespace

  double AcousticSolution::directivity_index() const
  {
    const double power = radiated_power();
    if (!(power > 0))
      return NAN;

    // The rule has a direction in each lobe, and the loudest are climbed. Of those that symmetry
    // makes equally loud, one will do.
    constexpr std::size_t n_lobes = 40;
    const Surface &surface = *data->regions->surface;
    const double n =
        std::min(200., 6 + 1.3 * std::abs(data->parts[0].wavenumber) * radius_of_all(*data));
    std::vector<Vec3> directions = DirectionRule(static_cast<unsigned int>(n)).directions;
    const auto is_behind = [&](const Vec3 &direction) {
      return surface.leaves_through_a_plane(direction);
    };
    directions.erase(std::remove_if(directions.begin(), directions.end(), is_behind),
                     directions.end());
    double loudest = 0;
    for (double step = pi / n; step > 0.005 / n; step /= 2.5)
    {
      std::vector<Vec3> tops;
      double last = HUGE_VAL;
      for (const auto &[intensity, direction] : by_loudness(*this, surface, directions))
      {
        loudest = std::max(loudest, intensity);
        const Vec3 &own = direction;
        if (tops.size() < n_lobes && intensity < (1 - 1e-4) * last &&
            intensity > loudest * (0.99 - std::pow(n * step / 4, 2)) &&
            std::none_of(tops.begin(), tops.end(),
                         [&](const Vec3 &top) { return norm(top - own) < 1.5 * pi / n; }))
        {
          tops.push_back(direction);
          last = intensity;
        }
      }
      directions.clear();
      for (const Vec3 &top : tops)
      {
        const Vec3 across = cross(top, std::abs(top.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0});
        for (int i = -2; i <= 2; ++i)
          for (int j = -2; j <= 2; ++j)
            directions.push_back(top +
                                 step / 2.5 / norm(across) * (i * across + j * cross(top, across)));
      }
    }
    return 10 * std::log10(4 * pi * loudest /
                           (2 * surface.problem.density * surface.problem.sound_speed * power));
  }
} // namespace nearbem
