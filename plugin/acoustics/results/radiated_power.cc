// The integral of |F|^2 over the directions.
//
// Bodies, monopoles and their images are emitters, each with a pattern of low degree about its own
// centre. The product of two patterns has the factor exp(ik d . t), for the step t between the
// centres. Only that factor's spherical harmonics up to the product's degree count, so one rule
// serves however far apart they are.
#include "acoustics/kernels/far_pattern.h"
#include "acoustics/results/far_field.h"
#include "acoustics/results/power.h"
#include "adapters/points.h"

#include <boost/math/special_functions/bessel.hpp>

namespace nearbem::internal
{
  namespace
  {
    struct Emitter
    {
      Vec3 centre;
      double radius = 0;
      /// Of the surface. A monopole has none.
      std::vector<std::size_t> pieces;
      Complex amplitude;
    };

    /// A way to group the surface, and the rule that it needs.
    struct Emitters
    {
      Emitters(const RegionSolution &solution, const bool by_shell)
        : k(solution.wavenumber.real())
        , tolerance(solution.field->tolerance())
      {
        const Boundary &boundary = *solution.boundary;
        std::map<unsigned int, std::pair<Box, std::vector<std::size_t>>> groups;
        for (const std::size_t piece : outer_pieces(solution))
        {
          const unsigned int face = solution.field->piece(piece).face;
          auto &[box, pieces] = groups[by_shell ? boundary.cell_of_face(face).shell : 0];
          box.include(boundary.faces.shapes[face]->box);
          pieces.push_back(piece);
        }
        for (auto &[shell, group] : groups)
          all.push_back(
              {middle_of(group.first),
               std::min(group.first.diameter() / 2, by_shell ? HUGE_VAL : 1.1 * boundary.radius),
               std::move(group.second), 0.});
        for (const Monopole &monopole : outer_monopoles(solution))
          all.push_back({to_vec(monopole.position), 0, {}, monopole.amplitude / (4 * pi)});

        double degree = 0;
        double n_terms = 0;
        for (std::size_t a = 0; a < groups.size(); ++a)
          for (const Emitter &b : all)
            for (const Mirror &mirror : boundary.mirrors)
            {
              const double step =
                  translation_degree(all[a], b, norm(mirror.point(b.centre) - all[a].centre));
              degree = std::max(degree,
                                step + highest_degree(k * (all[a].radius + b.radius), tolerance));
              n_terms += step;
            }
        n = std::floor(degree / 2) + 1;
        cost =
            2 * n * n *
            (8 * n_terms + 4. * static_cast<double>(boundary.mirrors.size() * solution.n_unknowns));
      }

      double translation_degree(const Emitter &a, const Emitter &b, const double distance) const
      {
        return std::min(highest_degree(k * (a.radius + b.radius), tolerance),
                        highest_degree(k * distance, tolerance));
      }

      double k;
      double tolerance;
      std::vector<Emitter> all;
      /// For DirectionRule.
      double n = 0;
      /// Roughly in nanoseconds.
      double cost = 0;
    };

    /// The integral of a conj(b) exp(i d . step), with Rayleigh's series up to the degree.
    Complex overlap(const DirectionRule &rule,
                    const Complex *a,
                    const Complex *b,
                    const Vec3 &step,
                    const unsigned int degree)
    {
      std::vector<Complex> terms;
      Complex power = 1;
      for (unsigned int l = 0; l <= degree; ++l, power *= Complex(0, 1))
        terms.push_back((2. * l + 1) * power * boost::math::sph_bessel(l, norm(step)));
      Complex sum = 0;
      for (std::size_t d = 0; d < rule.directions.size(); ++d)
      {
        const double cosine = degree == 0 ? 0 : dot(rule.directions[d], step) / norm(step);
        Complex wave = terms[0];
        for (double l = 1, before = 1, legendre = cosine; l <= degree; ++l)
        {
          wave += terms[static_cast<std::size_t>(l)] * legendre;
          before =
              std::exchange(legendre, ((2 * l + 1) * cosine * legendre - l * before) / (l + 1));
        }
        sum += rule.weights[d] * a[d] * std::conj(b[d]) * wave;
      }
      return sum;
    }
  } // namespace

  double radiated_power_of(const RegionSolution &solution)
  {
    const Boundary &boundary = *solution.boundary;
    if (boundary.enclosed || solution.wavenumber.imag() != 0)
      return NAN;
    if (!solution.field)
      return 0;
    const Emitters whole(solution, false);
    const Emitters apart(solution, true);
    const Emitters &emitters = apart.cost < whole.cost ? apart : whole;
    // Only a mesh that is far too coarse for its wavelength needs so many directions.
    if (emitters.n > 1000)
      return NAN;

    const DirectionRule rule(static_cast<unsigned int>(emitters.n));
    const std::size_t n_directions = rule.directions.size();
    std::vector<Vec3> mirrored;
    for (const Mirror &mirror : boundary.mirrors)
      for (const Vec3 &direction : rule.directions)
        mirrored.push_back(mirror.direction(direction));
    std::vector<std::vector<Complex>> patterns;
    for (const Emitter &emitter : emitters.all)
      if (!emitter.pieces.empty())
        patterns.push_back(pattern_of(solution, emitter.pieces, emitter.centre, mirrored));

    // Each image sends as much into all directions as the fluid's side takes of the whole.
    const std::vector<Complex> uniform(n_directions, 1.);
    double integral = 0;
    for (std::size_t a = 0; a < emitters.all.size(); ++a)
      for (std::size_t b = a; b < emitters.all.size(); ++b)
        for (std::size_t m = 0; m < boundary.mirrors.size(); ++m)
        {
          const Emitter &first = emitters.all[a];
          const Emitter &second = emitters.all[b];
          const Vec3 step = boundary.mirrors[m].point(second.centre) - first.centre;
          const auto degree =
              static_cast<unsigned int>(emitters.translation_degree(first, second, norm(step)));
          Complex term = b < patterns.size() ? 1. : std::conj(second.amplitude);
          if (a < patterns.size())
            term *= overlap(rule, patterns[a].data(),
                            b < patterns.size() ? &patterns[b][m * n_directions] : uniform.data(),
                            emitters.k * step, degree);
          else
            term *= 4 * pi * first.amplitude * boost::math::sph_bessel(0, emitters.k * norm(step));
          integral += (a == b ? 1 : 2) * boundary.mirrors[m].sign * term.real();
        }
    const AcousticProblem &problem = boundary.surface->problem;
    return std::max(integral, 0.) / (2 * problem.density * problem.sound_speed);
  }
} // namespace nearbem::internal
