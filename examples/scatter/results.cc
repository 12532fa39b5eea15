#include "scatter/results.h"

#include "common/numbers.h"
#include "common/printing.h"
#include "scatter/csv.h"
#include "scatter/output_file.h"
#include "scatter/vtu.h"

#include <deal.II/base/multithread_info.h>

#include <fstream>
#include <future>

namespace examples
{
  namespace
  {
    /// Up to `limit` lines after the header.
    std::vector<std::string> data_lines(const std::filesystem::path &path, const std::size_t limit)
    {
      std::ifstream file(path);
      std::string line;
      if (!std::getline(file, line))
        throw std::runtime_error("Cannot read " + path.string() +
                                 ". Remove its folder to have it computed again.");
      std::vector<std::string> lines;
      while (lines.size() < limit && std::getline(file, line))
        lines.push_back(line + '\n');
      return lines;
    }

    /// The number in a column of one of our own lines.
    double column_of(const std::string &line, const unsigned int column)
    {
      std::size_t begin = 0;
      for (unsigned int c = 0; c < column; ++c)
        begin = line.find(',', begin) + 1;
      const std::string text = line.substr(begin, line.find_first_of(",\n", begin) - begin);
      return text == "nan" || text == "-inf" ? NAN : parse_number(text);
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
  {
    if (sources.plane_waves.size() == 1 && sources.monopoles.empty() && !run.is_driven())
      cross_section = radiated_power * 2 * run.problem.density * run.problem.sound_speed /
                      std::norm(sources.plane_waves[0].amplitude);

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
  }

  void Results::write(const Case &run, const std::filesystem::path &folder) const
  {
    // The future of an asynchronous call waits for it when it is destroyed, also by an exception.
    std::future<void> for_paraview = std::async(
        dealii::MultithreadInfo::n_threads() > 1 ? std::launch::async : std::launch::deferred, [&] {
          write_file(folder / "surface.vtu",
                     is_adaptive ? facets_vtu(run, facets) : surface_vtu(run, surface));
        });

    Csv on_surface(run, "x,y,z,p_re,p_im,level_db,vn_re,vn_im,nx,ny,nz,area,patch\n");
    for (const auto &cell : run.mesh.active_cell_iterators())
    {
      const auto &sample = surface[cell->active_cell_index()];
      (on_surface << sample << sample.normal_velocity << sample.normal << sample.area
                  << static_cast<double>(cell->material_id()))
          .end_line();
    }
    write_file(folder / "surface.csv", on_surface.text);

    Csv far(run, "axis,angle_deg,x,y,z,f_re,f_im,level_db\n");
    for (const Direction &direction : far_field)
      (far << static_cast<double>(direction.axis) << direction.degrees << direction.vector
           << direction.value << level(direction.value))
          .end_line();
    write_file(folder / "far_field.csv", far.text);
    for_paraview.get();
  }

  std::string summary_header()
  {
    return "frequency_hz,k_re,k_im,source,time_sign,iterations,radiated_power_w,surface_power_w,"
           "cross_section_m2,verified_error,estimated_error,unknowns\n";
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
         << verified_error << results.estimated_error << static_cast<double>(results.n_unknowns);
    line.end_line();
    return line.text;
  }

  double largest_estimate(const std::filesystem::path &folder)
  {
    double largest = 0;
    for (const std::string &line : data_lines(folder / "summary.csv", -1))
    {
      const double estimate = column_of(line, 10);
      largest = std::max(largest, std::isnan(estimate) ? HUGE_VAL : estimate);
    }
    return largest;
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

  bool write_sweep_tables(const Case &run,
                          const std::filesystem::path &from,
                          const std::filesystem::path &to,
                          const std::size_t n_unknowns)
  {
    bool has_values = false;
    std::string summary = summary_header();
    Csv response(run, std::string("frequency_hz,k_re,k_im,source,point,") + field_header);
    for (std::size_t tone = 0; tone < run.tones.size(); ++tone)
    {
      const std::filesystem::path folder = from / tone_folder(run, tone);
      for (std::string line : data_lines(folder / "summary.csv", run.loads.size()))
      {
        constexpr int commas_of_format_1 = 9;
        if (std::count(line.begin(), line.end(), ',') == commas_of_format_1)
          line.insert(line.size() - 1, ",nan," + std::to_string(n_unknowns));
        summary += line;
        has_values = has_values || (run.points.empty() && !(std::isnan(column_of(line, 6)) &&
                                                            std::isnan(column_of(line, 7))));
      }
      for (std::size_t load = 0; load < run.loads.size(); ++load)
      {
        double point = 0;
        for (const std::string &line :
             data_lines(folder / load_folder(run, load) / "field.csv", max_response_points))
        {
          has_values =
              has_values || (load == 0 && point < n_plotted && !std::isnan(column_of(line, 5)));
          (response << run.tones[tone].frequency << run.tones[tone].wavenumber
                    << static_cast<double>(load + 1) << ++point)
              .text += line;
        }
      }
    }
    write_file(to / "summary.csv", summary);
    write_file(to / "response.csv", response.text);
    return has_values;
  }
} // namespace examples
