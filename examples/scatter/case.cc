#include "scatter/case.h"

#include "common/numbers.h"
#include "common/printing.h"
#include "common/table.h"
#include "common/text_file.h"

#include <deal.II/grid/grid_tools.h>

namespace examples
{
  namespace
  {
    using Value = Options::Value;
    using Kind = nearbem::BoundaryCondition::Kind;

    Value part(const Value &value, const std::size_t from, const std::size_t to)
    {
      return {std::string(trimmed(std::string_view(value.text).substr(from, to - from))),
              value.place, value.from_file};
    }

    /// The parts before and after the last `separator`. Without one the second is empty.
    std::pair<Value, Value> split(const Value &value, const char separator)
    {
      const std::size_t at = std::min(value.text.rfind(separator), value.text.size());
      return {part(value, 0, at),
              part(value, std::min(at + 1, value.text.size()), value.text.size())};
    }

    double number(const Value &value) { return value.as(parse_number); }

    double number_in(const Value &value, const double from, const double to)
    {
      const double x = number(value);
      if (x < from || x > to)
        value.refuse("is outside the range from " + short_number(from) + " to " + short_number(to) +
                     '.');
      return x;
    }

    double positive(const Value &value)
    {
      if (number(value) <= 0)
        value.refuse("must be above zero.");
      return number(value);
    }

    unsigned int whole_number(const Value &value, const double from, const double to)
    {
      const double x = number_in(value, from, to);
      if (x != std::floor(x))
        value.refuse("is not a whole number.");
      return static_cast<unsigned int>(x);
    }

    unsigned int choice(const Value &value, const std::vector<std::string> &words)
    {
      std::string listed;
      for (unsigned int i = 0; i < words.size(); ++i)
      {
        if (lower_case(value.text) == words[i])
          return i;
        listed += (i == 0 ? "" : ", ") + words[i];
      }
      value.refuse("is none of " + listed + '.');
    }

    bool is_on(const Value &value)
    {
      return choice(value, {"false", "true", "no", "yes", "off", "on", "0", "1"}) % 2 == 1;
    }

    std::pair<unsigned int, double> coordinate_plane(const Value &value)
    {
      const auto [axis, position] = split(value, '=');
      if (position.text.empty())
        value.refuse("is not a plane such as z=0.");
      return {choice(axis, {"x", "y", "z"}), number(position)};
    }

    /// A name wins over a number, and an exact name over one in another letter case.
    const nearbem::Patch &find_patch(const Value &name, const std::vector<nearbem::Patch> &patches)
    {
      for (int pass = 0; pass < 3; ++pass)
      {
        const auto matches = [&](const nearbem::Patch &patch) {
          const std::array<bool, 3> ways{{patch.name == name.text,
                                          lower_case(patch.name) == lower_case(name.text),
                                          std::to_string(patch.number) == name.text}};
          return ways[pass];
        };
        const auto count = std::count_if(patches.begin(), patches.end(), matches);
        if (count == 1)
          return *std::find_if(patches.begin(), patches.end(), matches);
        if (count > 1)
          name.refuse("is the name of several patches. Use the number.");
      }
      std::string listed;
      for (const nearbem::Patch &patch : patches)
        listed += (listed.empty() ? "" : ", ") + describe(patch);
      name.refuse("is not a patch of the mesh, which has " + (listed.empty() ? "none" : listed) +
                  ". Cells that lie in a plane do not count.");
    }
  } // namespace

  std::string describe(const nearbem::Patch &patch)
  {
    return std::to_string(patch.number) +
           (patch.name.empty() ? "" : " '" + printable(patch.name) + '\'');
  }

  dealii::Point<3> Slice::place(const dealii::Point<2> &p) const
  {
    dealii::Point<3> point;
    point[axes[0]] = position;
    point[axes[1]] = p[0];
    point[axes[2]] = p[1];
    return point;
  }

  dealii::Point<3> Slice::point(const std::size_t index) const
  {
    const std::size_t row = index / size[0];
    return place(
        {from[0] + (to[0] - from[0]) * (static_cast<double>(index % size[0]) + 0.5) / size[0],
         from[1] + (to[1] - from[1]) * (static_cast<double>(row) + 0.5) / size[1]});
  }

  Case::Case(const Options &options)
    : scale(positive(options["scale"]))
    , plus_convention(choice(options["time-convention"], {"minus", "plus"}) == 1)
    , far_field_step(number_in(options["far-field-step"], 0.01, 360))
    , verify(is_on(options["verify"]))
    , allow_coarse(is_on(options["allow-coarse"]))
    , overwrite(is_on(options["overwrite"]))
    , plots(is_on(options["plots"]))
    , output(options["output"].text)
  {
    for (const char *name : {"mesh", "points"})
      if (options.has(name))
        input_files.push_back(options.input_path(name));
    read_settings(options);
    read_formulation(options);
    read_tones(options);
    if (options.has("points"))
      for (const std::vector<double> &row :
           read_table(options.input_path("points"), {"x", "y", "z"}).rows)
      {
        points.emplace_back(row[0], row[1], row[2]);
        if (!(points.back().norm() < 1e30))
          options["points"].refuse("has a point more than 1e30 m away: number " +
                                   std::to_string(points.size()) + '.');
      }
    read_mesh(options);
    read_conditions(options);
    read_sources(options);
    read_slice(options);
  }

  void Case::read_settings(const Options &options)
  {
    using Solver = nearbem::AcousticSolver;
    problem.interior = choice(options["domain"], {"exterior", "interior"}) == 1;
    problem.sound_speed = positive(options["sound-speed"]);
    problem.density = positive(options["density"]);
    for (const Value &value : options.all("plane"))
    {
      const auto [where, kind] = split(value, ':');
      const auto [axis, position] = coordinate_plane(where);
      problem.planes.push_back(
          {axis, position, !kind.text.empty() && choice(kind, {"rigid", "soft"}) == 1});
    }

    settings.storage = static_cast<Solver::Storage>(choice(options["matrix"], storage_names()));
    settings.max_iterations = whole_number(options["max-iterations"], 1, 1e6);
    if (options.has("solver-tolerance"))
      settings.solver_tolerance = number_in(options["solver-tolerance"], 1e-14, 0.1);
    if (options.has("memory-limit"))
      settings.memory_limit = 0x1p30 * positive(options["memory-limit"]);
    if (options.has("threads"))
      threads = whole_number(options["threads"], 1, 4096);
  }

  void Case::read_formulation(const Options &options)
  {
    using Formulation = nearbem::AcousticSolver::Formulation;
    if (options.has("tolerance"))
      given_tolerance = number_in(options["tolerance"], 1e-15, 1e-3);
    if (options.has("compression-tolerance"))
      given_compression_tolerance = number_in(options["compression-tolerance"], 1e-10, 1e-2);
    names_formulation =
        options.has("formulation") || options.has("accuracy") || options.has("degree");
    settings = settings_for(
        options.has("formulation")
            ? static_cast<Formulation>(choice(options["formulation"], formulation_names()))
            : Formulation::adaptive);

    // A formulation on the command line sets aside what a file says for another.
    const auto counts = [&](const char *name) {
      if (options.has(name) && !is_adaptive() &&
          options[name].from_file == options["formulation"].from_file)
        options[name].refuse("is for the adaptive formulation, and " + formulation_name() +
                             " was asked for.");
      return options.has(name) && is_adaptive();
    };
    demands_accuracy = counts("accuracy");
    if (demands_accuracy)
      settings.accuracy = number_in(options["accuracy"], 1e-8, 0.1);
    if (counts("degree"))
      settings.degree = whole_number(options["degree"], 0, 8);
    if (demands_accuracy && settings.degree == 0U)
      options["degree"].refuse("has no error estimate, so the accuracy cannot be checked.");
  }

  nearbem::AcousticSolver::AdditionalData
  Case::settings_for(const nearbem::AcousticSolver::Formulation formulation) const
  {
    // The adaptive formulation tightens the loosest tolerances as far as the accuracy needs.
    const bool follows = formulation == nearbem::AcousticSolver::Formulation::adaptive;
    const nearbem::AcousticSolver::AdditionalData defaults;
    nearbem::AcousticSolver::AdditionalData result = settings;
    result.formulation = formulation;
    result.tolerance = given_tolerance.value_or(follows ? 1e-3 : defaults.tolerance);
    result.compression_tolerance =
        given_compression_tolerance.value_or(follows ? 1e-2 : defaults.compression_tolerance);
    return result;
  }

  void Case::read_tones(const Options &options)
  {
    by_frequency = options.has("frequency");
    if (by_frequency && options.has("wavenumber"))
      throw BadInput("Give a wavenumber or a frequency, not both.");
    if (!by_frequency && !options.has("wavenumber") && options.has("mesh"))
      throw BadInput("Give a --wavenumber in 1/m or a --frequency in Hz.");

    // The built-in sphere's default is its first irregular frequency, where a plain formulation
    // fails.
    const char *name = by_frequency ? "frequency" : "wavenumber";
    const Value value =
        options.has(name) ? options[name] : Value{format_number(M_PI / scale), name};
    const double loss = number_in(options["loss-factor"], 0, 1e3);
    const double per_hertz = 2 * M_PI / problem.sound_speed;
    for (const Complex &given :
         value.as([&](const std::string &text) { return parse_sweep(text, value.from_file); }))
    {
      Complex k = in_convention(given) * (by_frequency ? per_hertz : 1);
      if (k.real() <= 0)
        value.refuse("must be above zero.");
      if (k.imag() < 0)
        value.refuse(std::string("would make waves grow with distance. Losses mean a ") +
                     (plus_convention ? "negative" : "positive") +
                     " imaginary part in this time convention.");
      if (k.imag() != 0 && loss != 0)
        value.refuse("is complex, and there is a loss-factor too. Give one of them.");
      k += Complex(0, loss * k.real());
      tones.push_back({k, by_frequency ? given.real() : k.real() / per_hertz});
    }
  }

  void Case::read_mesh(const Options &options)
  {
    if (options.has("mesh"))
    {
      mesh_file = options.input_path("mesh");
      mesh_report = nearbem::read_surface_mesh(mesh_file, mesh, scale, problem.planes);
    }
    else
    {
      nearbem::create_icosphere(mesh, whole_number(options["refinements"], 0, 8));
      if (scale != 1)
        dealii::GridTools::scale(scale, mesh);
      mesh_report.curved_surface = nearbem::CurvedSurface::sphere(scale);
    }
    box = dealii::BoundingBox<3>(mesh.get_vertices());
  }

  nearbem::BoundaryCondition Case::condition(const Value &value) const
  {
    const auto [name, amount] = split(value, ':');
    const auto kind = static_cast<Kind>(choice(name, condition_names()));
    const bool needs_amount = kind != Kind::rigid && kind != Kind::soft;
    if (needs_amount == amount.text.empty())
      value.refuse(needs_amount ? "needs a value, as in " + name.text + ":1." : "takes no value.");
    return {kind, needs_amount ? in_convention(amount.as(parse_complex)) : 0.};
  }

  void Case::read_conditions(const Options &options)
  {
    problem.default_condition = condition(options["body"]);
    std::map<dealii::types::material_id, Value> set_by;
    for (const Value &value : options.all("condition"))
    {
      const auto [patch, what] = split(value, '=');
      if (what.text.empty() || patch.text.empty())
        value.refuse("is not of the form PATCH=CONDITION.");
      for (const dealii::types::material_id id :
           find_patch(patch, mesh_report.patches).material_ids)
      {
        if (set_by.count(id) == 1 && set_by[id].from_file == value.from_file)
          value.refuse("is for cells that '" + set_by[id].text + "' covers too.");
        set_by[id] = value;
        problem.conditions[id] = condition(what);
      }
    }
  }

  void Case::read_sources(const Options &options)
  {
    const bool combine = is_on(options["combine-sources"]);
    for (const bool is_wave : {true, false})
      for (const Value &value : options.all(is_wave ? "direction" : "source"))
      {
        const auto [where, strength] = split(value, ':');
        const std::array<double, 3> xyz = where.as(parse_triple);
        const dealii::Point<3> point(xyz[0], xyz[1], xyz[2]);
        const Complex amplitude =
            strength.text.empty() ? 1. : in_convention(strength.as(parse_complex));
        if (loads.empty() || !combine)
          loads.emplace_back();
        if (is_wave)
          loads.back().plane_waves.push_back({point, amplitude});
        else
          loads.back().monopoles.push_back({point, amplitude});
      }
    if (!loads.empty())
      return;

    loads.emplace_back();
    if (!is_driven() && !problem.interior)
      loads.back().plane_waves.push_back({dealii::Point<3>(0, 0, 1)});
    else if (!is_driven() && !verify)
      throw BadInput("Nothing makes a sound. An interior problem needs a --source, or a velocity "
                     "or a pressure on a patch.");
  }

  bool Case::is_driven() const
  {
    const auto drives = [](const nearbem::BoundaryCondition &wall) {
      return wall.kind == Kind::pressure || wall.kind == Kind::velocity;
    };
    return drives(problem.default_condition) ||
           std::any_of(problem.conditions.begin(), problem.conditions.end(),
                       [&](const auto &entry) { return drives(entry.second); });
  }

  void Case::read_slice(const Options &options)
  {
    if (!options.has("slice"))
      return;
    Slice &s = slice.emplace();
    std::tie(s.axes[0], s.position) = coordinate_plane(options["slice"]);
    s.axes[1] = s.axes[0] == 0 ? 1 : 0;
    s.axes[2] = s.axes[0] == 2 ? 1 : 2;

    const auto &[low, high] = box.get_boundary_points();
    const double margin = problem.interior ? 0 : low.distance(high) * 0.6;
    s.from = {low[s.axes[1]] - margin, low[s.axes[2]] - margin};
    s.to = {high[s.axes[1]] + margin, high[s.axes[2]] + margin};
    if (options.has("slice-range"))
    {
      const Value &range = options["slice-range"];
      if (std::count(range.text.begin(), range.text.end(), ':') != 3)
        range.refuse("is not four numbers with colons between them.");
      Value rest = range;
      for (double *bound : {&s.to[1], &s.from[1], &s.to[0]})
      {
        *bound = number_in(split(rest, ':').second, -1e30, 1e30);
        rest = split(rest, ':').first;
      }
      s.from[0] = number_in(rest, -1e30, 1e30);
      if (s.to[0] <= s.from[0] || s.to[1] <= s.from[1])
        range.refuse("must go up in both coordinates.");
    }
    const dealii::Tensor<1, 2> extent = s.to - s.from;
    const double spacing =
        std::max(extent[0], extent[1]) / whole_number(options["slice-points"], 2, 2000);
    for (unsigned int d = 0; d < 2; ++d)
      s.size[d] = std::max(2U, static_cast<unsigned int>(std::lround(extent[d] / spacing)));
  }
} // namespace examples
