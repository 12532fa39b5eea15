#include "scatter/results.h"

#include "common/numbers.h"
#include "common/printing.h"
#include "scatter/csv.h"
#include "scatter/output_file.h"
#include "scatter/vtu.h"

#include <deal.II/base/multithread_info.h>

#include <future>

namespace examples
{
  namespace
  {
    /// From the z axis, and round it from x towards y, in degrees. The last is the faster.
    std::vector<std::array<double, 2>> angles_on_sphere(const Case &run)
    {
      std::vector<std::array<double, 2>> angles;
      for (unsigned int i = 0; run.sphere_step && i * *run.sphere_step < 180 + 1e-9; ++i)
        for (unsigned int j = 0; j * *run.sphere_step < 360 - 1e-9; ++j)
          angles.push_back({{i * *run.sphere_step, j * *run.sphere_step}});
      return angles;
    }

    dealii::Tensor<1, 3> direction_at(const std::array<double, 2> &degrees)
    {
      const double polar = degrees[0] * M_PI / 180;
      const double azimuth = degrees[1] * M_PI / 180;
      return dealii::Point<3>(std::sin(polar) * std::cos(azimuth),
                              std::sin(polar) * std::sin(azimuth), std::cos(polar));
    }

    std::vector<nearbem::Patch> all_patches(const Case &run)
    {
      std::vector<nearbem::Patch> patches = run.mesh_report.patches;
      if (patches.empty() ||
          (patches[0].number != 0 && run.mesh_report.ids_without_materials.count(0) == 1))
        patches.insert(patches.begin(), {0, "", {0}});
      return patches;
    }

    /// In quotes. A spreadsheet would run a name that begins like a formula.
    std::string as_text(const std::string &name)
    {
      std::string field = name.find_first_of("=+-@") == 0 ? "\"'" : "\"";
      for (const char c : printable(name))
        field.append(c == '"' ? 2 : 1, c);
      return field + '"';
    }
  } // namespace

  Results::Results(const Case &run,
                   const nearbem::Sources &sources,
                   const nearbem::AcousticSolution &solution,
                   const bool is_adaptive)
    : is_adaptive(is_adaptive)
    , facets(is_adaptive ? solution.facets() : std::vector<nearbem::AcousticSolution::Facet>())
    , surface(solution.surface())
    , iterations(solution.n_iterations())
    , n_unknowns(solution.n_unknowns())
    , estimated_error(solution.estimated_error())
    , radiated_power(solution.radiated_power())
    , surface_power(solution.surface_power())
    , directivity_index(solution.directivity_index())
  {
    if (sources.plane_waves.size() == 1 && sources.monopoles.empty() && !run.is_driven())
    {
      const nearbem::PlaneWave &wave = sources.plane_waves[0];
      cross_section = radiated_power * 2 * run.problem.density * run.problem.sound_speed /
                      std::norm(wave.amplitude);
      backscatter = 4 * M_PI * std::norm(solution.far_field({-wave.direction})[0] / wave.amplitude);
    }
    for (const nearbem::Patch &patch : all_patches(run))
      patches.emplace_back(patch, solution.patch(patch.material_ids));

    // A circle about each axis, from the first of the other two coordinates towards the second.
    std::vector<dealii::Tensor<1, 3>> vectors;
    for (unsigned int axis = 0; axis < 3 && !run.problem.interior; ++axis)
      for (unsigned int step = 0; step * run.far_field_step < 360 + 1e-9; ++step)
      {
        const double degrees = step * run.far_field_step;
        dealii::Tensor<1, 3> &vector = vectors.emplace_back();
        vector[axis == 0 ? 1 : 0] = std::cos(degrees * M_PI / 180);
        vector[axis == 2 ? 1 : 2] = std::sin(degrees * M_PI / 180);
        far_field.push_back({axis, degrees, vector, {}});
      }
    const std::vector<Complex> values = solution.far_field(vectors);
    for (std::size_t i = 0; i < values.size(); ++i)
      far_field[i].value = values[i];

    in_directions = solution.far_field(run.directions);
    vectors.clear();
    for (const std::array<double, 2> &degrees : angles_on_sphere(run))
      vectors.push_back(direction_at(degrees));
    on_sphere = solution.far_field(vectors);
  }

  void Results::write(const Case &run, const std::filesystem::path &folder) const
  {
    // The future of an asynchronous call waits for it when it is destroyed, also by an exception.
    std::future<void> for_paraview = std::async(
        dealii::MultithreadInfo::n_threads() > 1 ? std::launch::async : std::launch::deferred, [&] {
          write_file(folder / "surface.vtu",
                     is_adaptive ? facets_vtu(run, facets) : surface_vtu(run, surface));
        });

    OutputFile table(folder / "surface.csv");
    Csv rows(run, "x,y,z,p_re,p_im,level_db,vn_re,vn_im,nx,ny,nz,area,patch\n");
    for (const auto &sample : surface)
    {
      (rows << sample << sample.normal_velocity << sample.normal << sample.area
            << static_cast<double>(run.shown_id(sample.material_id)))
          .end_line();
      if (rows.text.size() > 1U << 18U)
        table.append(std::exchange(rows.text, {}));
    }
    table.append(rows.text);
    table.finish();

    Csv far(run, "axis,angle_deg,x,y,z,f_re,f_im,level_db\n");
    for (const Direction &direction : far_field)
      (far << static_cast<double>(direction.axis) << direction.degrees << direction.vector
           << direction.value << level(direction.value))
          .end_line();
    write_file(folder / "far_field.csv", far.text);

    const double mean_square =
        radiated_power * 2 * run.problem.density * run.problem.sound_speed / (4 * M_PI);
    const std::string columns = "x,y,z,f_re,f_im,level_db,directivity_db\n";
    const auto add_row = [&](Csv &table, const dealii::Tensor<1, 3> &direction,
                             const Complex &value) {
      (table << direction << value << level(value)
             << 10 * std::log10(std::norm(value) / mean_square))
          .end_line();
    };
    Csv chosen(run, columns);
    for (std::size_t i = 0; i < in_directions.size(); ++i)
      add_row(chosen, run.directions[i], in_directions[i]);
    if (!in_directions.empty())
      write_file(folder / "far_field_directions.csv", chosen.text);
    Csv sphere(run, "theta_deg,phi_deg," + columns);
    const std::vector<std::array<double, 2>> angles = angles_on_sphere(run);
    for (std::size_t i = 0; i < angles.size(); ++i)
      add_row(sphere << angles[i][0] << angles[i][1], direction_at(angles[i]), on_sphere[i]);
    if (!on_sphere.empty())
      write_file(folder / "far_field_sphere.csv", sphere.text);
    for_paraview.get();
  }

  std::string summary_header()
  {
    return "frequency_hz,k_re,k_im,source,time_sign,iterations,radiated_power_w,surface_power_w,"
           "cross_section_m2,verified_error,estimated_error,unknowns,backscatter_m2,target_"
           "strength_db,directivity_index_db\n";
  }

  std::string summary_line(const Case &run,
                           const Tone &tone,
                           const std::size_t load,
                           const Results &results,
                           const double verified_error)
  {
    Csv line(run, "");
    line << tone.frequency << tone.wavenumber << static_cast<double>(load + 1)
         << (run.plus_convention ? 1. : -1.) << static_cast<double>(results.iterations)
         << results.radiated_power << results.surface_power << results.cross_section
         << verified_error << results.estimated_error << static_cast<double>(results.n_unknowns)
         << results.backscatter << results.target_strength() << results.directivity_index;
    line.end_line();
    return line.text;
  }

  std::string patches_header()
  {
    return "frequency_hz,source,patch,name,area,p_re,p_im,level_db,vn_re,vn_im,power_w,z_re,z_im\n";
  }

  std::string
  patch_lines(const Case &run, const Tone &tone, const std::size_t load, const Results &results)
  {
    Csv lines(run, "");
    for (const auto &[patch, result] : results.patches)
    {
      (lines << tone.frequency << static_cast<double>(load + 1)
             << static_cast<double>(patch.number))
          .text += as_text(patch.name) + ',';
      (lines << result.area << result.mean_pressure << level(result.mean_pressure)
             << result.mean_velocity << result.power << result.radiation_impedance)
          .end_line();
    }
    return lines.text;
  }

  std::string tone_folder(const Case &run, const std::size_t tone)
  {
    if (run.tones.size() == 1)
      return "";
    const std::string index = std::to_string(tone + 1);
    return std::string(4 - std::min<std::size_t>(index.size(), 4), '0') + index +
           (run.by_frequency ? "_f_" : "_k_") +
           short_number(run.by_frequency ? run.tones[tone].frequency
                                         : run.tones[tone].wavenumber.real());
  }

  std::string load_folder(const Case &run, const std::size_t load)
  {
    return run.loads.size() == 1 ? "" : "source_" + std::to_string(load + 1);
  }
} // namespace examples
