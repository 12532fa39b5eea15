#include "problems.h"

#include <sstream>

namespace testing
{
  namespace
  {
    using Move = std::function<Point(const Point &)>;

    /// Appends the cells that `keep` passes, with material ids from `first_id` on.
    void append(Polygons &to,
                const Polygons &from,
                const Move &move,
                const bool reverse,
                const unsigned int first_id,
                const std::function<bool(unsigned int)> &keep = {})
    {
      for (const auto &cell : from.cells)
      {
        std::vector<Point> corners;
        for (const unsigned int v : cell.vertices)
          corners.push_back(move(from.vertices[v]));
        if (reverse)
          std::swap(corners[1], corners[2]);
        if (!keep || keep(cell.material_id))
          to.add(corners, first_id + cell.material_id);
      }
    }

    Wall draw_wall(Random &random, const bool may_drive)
    {
      const double kind = random.uniform(0, may_drive ? 1.25 : 1);
      const Complex phase = std::polar(1., random.uniform(-1.2, 1.2));
      if (kind < 0.45)
        return {};
      if (kind < 0.6)
        return {Wall::soft};
      if (kind < 0.8)
        return {Wall::impedance, air_impedance * random.log_uniform(1e-6, 1e6) * phase};
      if (kind < 1)
        return {Wall::admittance, random.log_uniform(1e-6, 1e6) / air_impedance * phase};
      return kind < 1.17 ? Wall{Wall::velocity, phase / air_impedance}
                         : Wall{Wall::pressure, phase};
    }
  } // namespace

  DrawnProblem::DrawnProblem(Random &random, const Formulation formulation)
    : unit(random.log_uniform(1e-6, 1e3))
  {
    // The low orders need cells that resolve the wave, and are tried on fewer wavelengths.
    const bool is_adaptive = formulation == Formulation::adaptive;
    const double ka = random.log_uniform(1e-4, is_adaptive ? 10 : 3);
    const unsigned int n = is_adaptive ? 1 : (formulation == Formulation::galerkin ? 3 : 5);
    k = ka / unit * Complex(1, random.chance(0.25) ? random.log_uniform(1e-3, 0.1) : 0);
    problem.interior = random.chance(0.3);
    const bool may_drive = random.chance(0.5);
    unsigned int n_ids = 0;
    const auto add_box = [&](const Point &corner, const Point &size, const bool reverse,
                             const bool stands) {
      append(
          polygons, box(size, {n, n, n}), [&](const Point &p) { return corner + p; }, reverse,
          n_ids, [stands](const unsigned int id) { return !stands || id != 5; });
      const bool is_mixed = random.chance(0.5);
      const Wall common = draw_wall(random, false);
      for (unsigned int id = 1; id <= 6; ++id)
        if (!stands || id != 5)
          problem.conditions[n_ids + id] =
              is_mixed && random.chance(0.4) ? draw_wall(random, may_drive) : common;
      n_ids += 6;
    };
    const auto draw_size = [&] {
      return Point(random.uniform(0.7, 1), random.uniform(0.7, 1), random.uniform(0.7, 1));
    };
    const auto draw_point = [&](const Point &corner, const Point &size) {
      return Point(corner[0] + size[0] * random.uniform(0, 1),
                   corner[1] + size[1] * random.uniform(0, 1),
                   corner[2] + size[2] * random.uniform(0, 1));
    };

    // The first body lies in the unit cube, and stands on the plane z = 0 or above a lower one.
    const bool has_plane = random.chance(0.5);
    const bool stands = has_plane && random.chance(0.4);
    if (has_plane)
      problem.planes.push_back({2, stands ? 0 : -random.log_uniform(0.1, 1e4), random.chance(0.4)});
    if (has_plane && random.chance(0.3))
      problem.planes.insert(problem.planes.begin(),
                            {0, -random.log_uniform(0.3, 1e3), random.chance(0.3)});
    add_box({}, draw_size(), false, stands);
    const bool has_inner = random.chance(0.35);
    if (has_inner)
      add_box({0.15, 0.15, 0.2}, problem.interior ? Point(0.2, 0.25, 0.2) : Point(0.4, 0.4, 0.35),
              true, false);
    const bool has_second = random.chance(0.4);
    if (has_second)
      add_box({random.log_uniform(1.2, 1e3), 0.2, 0.1}, random.uniform(0.3, 1) * draw_size(), false,
              false);
    features = std::string(problem.interior ? "interior" : "exterior") +
               (stands ? ", standing" : "") + (has_inner ? ", with an inner shell" : "") +
               (has_second ? ", two bodies" : "");

    for (unsigned int p = 0; p < 3; ++p)
      points.push_back(problem.interior ? draw_point({0.47, 0.15, 0.15}, {0.1, 0.4, 0.4})
                                        : draw_point({0, 1.4 + p, 0.3}, {1, 0.5, 1}));
    if (has_inner && !problem.interior)
      points.emplace_back(0.3, 0.35, 0.4);
    sources.monopoles.push_back({problem.interior ? draw_point({0.15, 0.5, 0.45}, {0.2, 0.05, 0.1})
                                                  : draw_point({0, -1.5, 0.3}, {1, 1, 1}),
                                 unit});
    *this = moved([this](const Point &p) { return unit * p; });
    for (nearbem::SymmetryPlane &plane : problem.planes)
      plane.position *= unit;
  }

  DrawnProblem DrawnProblem::moved(const Move &move) const
  {
    DrawnProblem result = *this;
    for (std::vector<Point> *list : {&result.polygons.vertices, &result.points})
      std::transform(list->begin(), list->end(), list->begin(), move);
    for (nearbem::Monopole &monopole : result.sources.monopoles)
      monopole.position = move(monopole.position);
    return result;
  }

  DrawnProblem DrawnProblem::with_explicit_image() const
  {
    const nearbem::SymmetryPlane plane = problem.planes.back();
    const double sign = plane.soft ? -1 : 1;
    const auto reflect = [&](Point p) {
      p[plane.axis] = 2 * plane.position - p[plane.axis];
      return p;
    };
    DrawnProblem result = *this;
    result.problem.planes.pop_back();
    constexpr unsigned int shift = 100;
    append(result.polygons, polygons, reflect, true, shift);
    for (auto [id, wall] : problem.conditions)
    {
      wall.value *= wall.kind == Wall::velocity || wall.kind == Wall::pressure ? sign : 1;
      result.problem.conditions[id + shift] = wall;
    }
    for (const nearbem::Monopole &monopole : sources.monopoles)
      result.sources.monopoles.push_back({reflect(monopole.position), sign * monopole.amplitude});
    return result;
  }

  DrawnProblem DrawnProblem::with_distant_body() const
  {
    DrawnProblem result = *this;
    append(
        result.polygons, box({0.3, 0.3, 0.3}, {2, 2, 2}),
        [this](const Point &p) { return unit * (p + Point(3e4, 2e4, 1e4)); }, false, 200);
    return result;
  }

  nearbem::AcousticSolution DrawnProblem::solve(const Solver::AdditionalData &settings) const
  {
    Solver solver(polygons.mesh(), problem, settings);
    solver.assemble(k);
    return solver.solve(sources, points);
  }

  std::string DrawnProblem::describe() const
  {
    std::ostringstream out;
    out.precision(2);
    out << features << ", unit " << unit << ", ka " << k * unit;
    for (const nearbem::SymmetryPlane &plane : problem.planes)
      out << (plane.soft ? ", soft plane at " : ", plane at ") << plane.position / unit;
    out << ", walls";
    for (const auto &[id, wall] : problem.conditions)
    {
      out << ' ' << "rspvza"[wall.kind];
      if (wall.kind >= Wall::impedance)
        out << std::lround(
            std::log10(std::abs(wall.value) *
                       (wall.kind == Wall::impedance ? 1 / air_impedance : air_impedance)));
    }
    return out.str();
  }
} // namespace testing
