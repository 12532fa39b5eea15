#include "scatter/report.h"

#include "common/printing.h"
#include "common/sphere_series.h"

namespace examples
{
  namespace
  {
    SphereSeries::Point plain(const dealii::Tensor<1, 3> &p) { return {{p[0], p[1], p[2]}}; }

    /// The relative l2 error at the centroids, in the pressure or on a soft sphere in the velocity.
    void report_sphere_error(const Case &run,
                             const Tone &tone,
                             const nearbem::Sources &sources,
                             const Results &results,
                             std::ostream &out)
    {
      using Kind = nearbem::BoundaryCondition::Kind;
      const bool is_wave = sources.monopoles.empty();
      if (!run.mesh_file.empty() || run.problem.interior || !run.problem.planes.empty() ||
          run.is_driven() || sources.plane_waves.size() + sources.monopoles.size() != 1 ||
          (!is_wave && sources.monopoles[0].position.norm() < 1.05 * run.scale))
        return;

      const nearbem::BoundaryCondition &wall = run.problem.default_condition;
      const Complex flux_per_velocity(0, tone.wavenumber.real() * run.problem.sound_speed *
                                             run.problem.density);
      const Complex admittance = wall.kind == Kind::impedance ? 1. / wall.value : wall.value;
      const bool soft = wall.kind == Kind::soft;
      const SphereSeries series = SphereSeries::with_wall(
          tone.wavenumber, run.scale,
          {plain(is_wave ? sources.plane_waves[0].direction : sources.monopoles[0].position),
           !is_wave},
          soft ? 0. : 1., soft ? 1. : -flux_per_velocity * admittance);
      const Complex amplitude =
          is_wave ? sources.plane_waves[0].amplitude : sources.monopoles[0].amplitude;
      double error = 0;
      double size = 0;
      for (const auto &sample : results.surface)
      {
        const Complex exact = amplitude * series.on_surface(plain(sample.point))[soft ? 1 : 0];
        error += std::norm((soft ? flux_per_velocity * sample.normal_velocity : sample.pressure) -
                           exact);
        size += std::norm(exact);
      }
      out << "  error against the exact series: " << short_number(std::sqrt(error / size), 3)
          << " (relative l2, surface " << (soft ? "velocity" : "pressure") << ")\n";
    }
  } // namespace

  std::string describe_memory(const double bytes)
  {
    return short_number(std::ceil(bytes / 0x1p20), 9) + " MiB";
  }

  void report_case(const Case &run, std::ostream &out)
  {
    out << "Mesh: " << (run.mesh_file.empty() ? "the built-in sphere" : printable(run.mesh_file))
        << ", " << run.mesh.n_active_cells() << " triangles, size "
        << short_number(run.box.side_length(0), 4) << " x "
        << short_number(run.box.side_length(1), 4) << " x "
        << short_number(run.box.side_length(2), 4) << " m\n";
    if (run.mesh_report.n_bodies + run.mesh_report.n_cavities > 1)
      out << "  bodies: " << run.mesh_report.n_bodies
          << ", cavities: " << run.mesh_report.n_cavities << '\n';
    for (const std::string &note : run.mesh_report.notes)
      out << "  " << printable(note) << '\n';
    constexpr std::size_t max_listed = 20;
    const std::vector<nearbem::Patch> &patches = run.mesh_report.patches;
    for (std::size_t p = 0; p < std::min(patches.size(), max_listed); ++p)
      out << (p == 0 ? "  patches: " : ", ") << describe(patches[p]);
    out << (patches.size() > max_listed ? ", and more" : "") << (patches.empty() ? "" : "\n");
    out << (run.problem.interior ? "Interior" : "Exterior") << " problem, "
        << run.formulation_name() << ", c = " << run.problem.sound_speed << " m/s, density "
        << run.problem.density << " kg/m^3, time convention " << run.time_factor() << '\n';
  }

  void report_resolution(const Case &run,
                         const double cells_per_wavelength,
                         std::ostream &out,
                         std::ostream &warnings)
  {
    const std::string resolution = short_number(cells_per_wavelength, 3) + " cells per wavelength";
    const double size =
        std::max({run.box.side_length(0), run.box.side_length(1), run.box.side_length(2)});
    const bool millimetres_likely = run.scale == 1 && size > 10 && 1000 * cells_per_wavelength >= 2;
    const std::string hint =
        " The body is " + short_number(size, 4) + " m across. " +
        (millimetres_likely ? "If the mesh is in millimetres, add --scale 0.001."
                            : "Refine the mesh, or check --scale and the frequency.");
    if (cells_per_wavelength < 2 && !run.allow_coarse)
      throw BadInput("The mesh has " + resolution +
                     " on its longest edge, and under 2 the result means nothing." + hint +
                     " To solve anyway, add --allow-coarse.");
    out << "Resolution: " << resolution << " on the longest edge"
        << (run.tones.size() > 1 ? ", at the highest frequency" : "") << std::endl;
    if (cells_per_wavelength < 6)
      warnings << "Warning: " << resolution << " are under the usual 6, so expect large errors."
               << hint << std::endl;
  }

  void report_thinness(const Case &run, const double cells_per_thickness, std::ostream &warnings)
  {
    if (cells_per_thickness < 0.25 &&
        run.settings.formulation == nearbem::AcousticSolver::Formulation::collocation)
      warnings << "Warning: the body is thinner than its cells are wide, and collocation may then "
                  "be tens of per cent off. Use --formulation galerkin."
               << std::endl;
  }

  void report_assembly(const nearbem::AcousticSolver::Assembly &assembly, std::ostream &out)
  {
    out << "  pairs: " << assembly.n_closed_form << " by the closed form, " << assembly.n_gauss
        << " by Gauss rules\n"
        << "  matrix: " << (assembly.compressed ? "compressed, " : "dense, ")
        << describe_memory(assembly.matrix_bytes);
    if (assembly.compressed)
      out << ", compression off by " << short_number(assembly.compression_error, 2)
          << " in sampled rows";
    out << std::endl;
  }

  void report_results(const Case &run,
                      const Tone &tone,
                      const std::size_t load,
                      const Results &results,
                      std::ostream &out,
                      std::ostream &warnings)
  {
    out << "  " << (run.loads.size() > 1 ? "source " + std::to_string(load + 1) + ": " : "")
        << results.iterations << " iterations";
    if (std::isfinite(results.cross_section))
      out << ", cross-section " << short_number(results.cross_section, 5) << " m^2";
    else if (std::isfinite(results.radiated_power))
      out << ", radiated power " << short_number(results.radiated_power, 5) << " W";
    out << '\n';
    report_sphere_error(run, tone, run.loads[load], results, out);

    if (std::all_of(results.surface.begin(), results.surface.end(), [](const auto &sample) {
          return sample.pressure == 0. && sample.normal_velocity == 0.;
        }))
      warnings << "Warning: the surface is silent. The sources have no amplitude, or their "
                  "reflections cancel them."
               << std::endl;

    const auto is_flagged = [](const auto &sample) { return std::isnan(sample.pressure.real()); };
    if (run.slice && std::all_of(results.slice.begin(), results.slice.end(), is_flagged))
      warnings << "Warning: no point of the slice is in the fluid." << std::endl;
    if (const auto first = std::find_if(results.field.begin(), results.field.end(), is_flagged);
        first != results.field.end())
      warnings << "Warning: " << std::count_if(first, results.field.end(), is_flagged)
               << " of the points are not in the fluid, or are on a monopole, and have the value "
                  "nan. The first is number "
               << first - results.field.begin() + 1 << ", at " << first->point << '.' << std::endl;
  }

  void report_verification(const nearbem::AcousticSolver::Verification &verification,
                           std::ostream &out)
  {
    out << "  verification error: " << short_number(verification.error, 3)
        << " (relative L2 on the surface, for a monopole " << short_number(verification.depth, 3)
        << " m inside the solid)\n"
        << (verification.deep_enough
                ? ""
                : "  The solid is too thin for the cells to resolve that monopole, so the figure "
                  "says little. Compare two meshes instead.\n");
  }
} // namespace examples
