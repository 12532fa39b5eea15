#include "cases.h"

#include "wide.h"

#include <fstream>
#include <sstream>

namespace testing
{
  const std::vector<SolvedCase> &table_cases()
  {
    static const auto cases = [] {
      std::vector<SolvedCase> all;
      std::ifstream file(NEARBEM_TEST_DATA "/triangle_integrals.csv");
      std::string line;
      std::getline(file, line);
      while (std::getline(file, line))
      {
        std::istringstream row(line);
        SolvedCase &solved = all.emplace_back();
        std::getline(row, solved.name, ',');
        solved.name += " on line " + std::to_string(all.size() + 1);
        const auto next = [&row] {
          std::string field;
          std::getline(row, field, ',');
          return std::stod(field);
        };
        for (int v = 0; v < 3; ++v)
          solved.input.vertices.push_back({next(), next(), next()});
        solved.input.point = {next(), next(), next()};
        solved.input.k = Complex{next(), next()};
        solved.exact.resize(3);
        for (Potentials &shape : solved.exact)
          for (Complex &value : shape)
            value = Complex{next(), next()};
      }
      if (all.size() != 320)
        throw std::runtime_error("The reference table is incomplete.");
      return all;
    }();
    return cases;
  }

  Xyz Random::direction()
  {
    const double z = uniform(-1, 1);
    const double angle = uniform(0, 2 * M_PI);
    return {std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z};
  }

  namespace
  {
    /// For a cell in the plane z = 0 whose first edge has length 1.
    Wide random_point(Random &random, const std::vector<Wide> &v)
    {
      const auto e = static_cast<std::size_t>(random.uniform(0, static_cast<double>(v.size())));
      const Wide edge = v[(e + 1) % v.size()] - v[e];
      const Wide on_edge = v[e] + random.uniform(0.01, 0.99) * edge;
      const Wide centre = (1.L / 3) * (v[0] + v[1] + v[2]);
      const Wide across = cross(unit(edge), {0, 0, 1});
      Wide away(random.direction());
      if (random.chance(0.3))
        away = unit({away[0], away[1], 0});

      const Wide lift{0, 0, random.chance(0.25) ? 0 : random.sign() * random.log_uniform(1e-10, 1)};
      switch (static_cast<int>(random.uniform(0, 10)))
      {
        case 0:
          return centre + random.uniform(0, 0.99) * (on_edge - centre) + lift;
        case 1:
          return on_edge + lift;
        case 2:
          return v[e] + lift;
        case 3:
          return on_edge + random.sign() * random.log_uniform(1e-9, 0.3) * across + lift;
        case 4:
          return v[e] - random.log_uniform(1e-8, 2) * unit(edge) + lift;
        case 5:
          return v[e] + random.log_uniform(1e-9, 0.3) * away;
        case 6:
          return centre + random.log_uniform(5, 1e4) * away;
        default:
          return centre + random.log_uniform(0.4, 12) * away;
      }
    }
  } // namespace

  Case random_case(Random &random, const bool parallelogram)
  {
    const double width =
        random.chance(0.25) ? random.log_uniform(1e-4, 0.2) : random.uniform(0.3, 1);
    std::vector<Wide> v{
        {0, 0, 0}, {1, 0, 0}, {random.chance(0.2) ? 0 : random.uniform(-0.2, 1.1), width, 0}};
    if (parallelogram)
      v.insert(v.begin() + 2, v[1] + v[2]);
    std::rotate(v.begin(), v.begin() + static_cast<int>(random.uniform(0, 3)), v.end());
    const Wide point = random_point(random, v);

    std::array<Wide, 3> frame{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    Wide shift;
    if (random.chance(0.75))
    {
      frame[0] = unit(Wide(random.direction()));
      frame[1] = unit(cross(frame[0], Wide(random.direction())));
      frame[2] = cross(frame[0], frame[1]);
      shift = random.log_uniform(0.1, 10) * Wide(random.direction());
    }
    const double scale = random.chance(0.3) ? random.log_uniform(1e-12, 1e12) : 1;
    const auto place = [&](const Wide &p) {
      return (scale * (shift + p[0] * frame[0] + p[1] * frame[1] + p[2] * frame[2])).rounded();
    };

    Case input;
    for (const Wide &vertex : v)
      input.vertices.push_back(place(vertex));
    input.point = place(point);
    const double kind = random.uniform(0, 1);
    double phase = random.log_uniform(0.03, 2.5);
    if (kind < 0.2)
      phase = kind < 0.1 ? 0 : random.log_uniform(1e-9, 1e-2);
    else if (kind > 0.85)
      phase = random.log_uniform(2.5, 40);
    input.k = std::polar(phase / scale, random.chance(0.3) ? random.uniform(0, M_PI) : 0.);
    return input;
  }

  unsigned int with_effort(const unsigned int count)
  {
    const char *effort = std::getenv("NEARBEM_TEST_EFFORT");
    return effort == nullptr ? count : count * static_cast<unsigned int>(std::stoul(effort));
  }

  std::string describe(const Case &input)
  {
    std::ostringstream out;
    out.precision(17);
    for (const Xyz &p : input.vertices)
      out << '(' << p[0] << ", " << p[1] << ", " << p[2] << ") ";
    out << "x = (" << input.point[0] << ", " << input.point[1] << ", " << input.point[2]
        << ") k = " << input.k;
    return out.str();
  }
} // namespace testing
