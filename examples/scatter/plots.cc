#include "scatter/plots.h"

#include "common/printing.h"
#include "scatter/csv.h"
#include "scatter/output_file.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
extern char **environ;
#endif

namespace examples
{
  namespace
  {
    std::ostringstream script(const std::string &name, const std::string &size)
    {
      std::ostringstream out;
      out << "# Run in this folder: gnuplot " << name << ".gp\n"
          << "set terminal pngcairo size " << size << " font 'sans,11'\n"
          << "set output '" << name << ".png'\n"
          << "set datafile separator ','\n";
      return out;
    }

    std::string directivity_script(const Tone &tone, const Results &results)
    {
      double top = -300;
      for (const Results::Direction &direction : results.far_field)
        top = std::max(top, level(direction.value));
      top = 10 * std::ceil(top / 10);

      std::ostringstream out = script("directivity", "1200,440");
      out << "top = " << top << "\n"
          << "set multiplot layout 1,3 title 'Far field at " << short_number(tone.frequency, 5)
          << " Hz: level at 1 m, from " << top - 40 << " dB in the centre to " << top
          << " dB, in rings of 10 dB'\n"
          << "set polar\nset angles degrees\nset size square\nunset border\nunset xtics\nunset "
             "ytics\nunset key\nunset raxis\n"
          << "set rrange [0:40]\nset rtics 10 format '' scale 0\nset grid polar 30 lt 1 lc "
             "'gray80'\n";
      for (unsigned int axis = 0; axis < 3; ++axis)
        out << "set label 1 '" << (axis == 0 ? 'y' : 'x') << "' at graph 1.02,0.5\n"
            << "set label 2 '" << (axis == 2 ? 'y' : 'z') << "' at graph 0.5,1.04 center\n"
            << "plot 'far_field.csv' skip 1 using 2:($1 != " << axis
            << " ? NaN : $8 < top - 40 ? 0 : $8 - top + 40) with lines lw 2 lc '#1f5fa8'\n";
      out << "unset multiplot\n";
      return out.str();
    }

    std::string slice_script(const Tone &tone, const Slice &slice, const Fields &fields)
    {
      // The scales leave out the few extreme points, such as those beside a monopole.
      std::vector<float> amplitudes{1e-30F};
      std::copy_if(fields.slice_amplitudes.begin(), fields.slice_amplitudes.end(),
                   std::back_inserter(amplitudes),
                   [](const float amplitude) { return amplitude > 0; });
      std::sort(amplitudes.begin(), amplitudes.end());
      const double high = amplitudes[amplitudes.size() * 99 / 100];
      const double low =
          std::clamp<double>(amplitudes[amplitudes.size() / 100], high / 1e3, high / 1.01);

      std::ostringstream out = script(
          "slice",
          "1200," + std::to_string(160 + std::min(400 * slice.size[1] / slice.size[0], 640U)));
      const auto plot = [&](const unsigned int column) {
        out << "plot 'slice.csv' skip 1 using " << slice.axes[1] + 1 << ':' << slice.axes[2] + 1
            << ':' << column << " with image\n";
      };
      out << "set multiplot layout 1,2 title '" << short_number(tone.frequency, 5) << " Hz, "
          << "xyz"[slice.axes[0]] << " = " << slice.position << " m'\n"
          << "set size ratio -1\nunset key\n"
          << "set object 1 rectangle from graph 0,0 to graph 1,1 behind fc 'gray50' fs solid\n"
          << "set xlabel '"
          << "xyz"[slice.axes[1]] << " (m)'\nset ylabel '"
          << "xyz"[slice.axes[2]] << " (m)'\n"
          << "set xrange [" << slice.from[0] << ':' << slice.to[0] << "]\nset yrange ["
          << slice.from[1] << ':' << slice.to[1] << "]\n"
          << "set title 'Pressure, real part (Pa)'\nset palette defined (0 '#2166ac', 1 'white', 2 "
             "'#b2182b')\n"
          << "set cbrange [" << -high << ':' << high << "]\n";
      plot(4);
      out << "set title 'Level (dB)'\nset palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', "
             "3 '#5ec962', 4 '#fde725')\n"
          << "set cbrange [" << level(low) << ':' << level(high) << "]\n";
      plot(6);
      out << "unset multiplot\n";
      return out.str();
    }

    bool run_gnuplot(const std::filesystem::path &folder, std::vector<std::string> arguments)
    {
      arguments.insert(arguments.begin(), "gnuplot");
      std::vector<char *> pointers(arguments.size() + 1);
      std::transform(arguments.begin(), arguments.end(), pointers.begin(),
                     [](std::string &argument) { return argument.data(); });
      posix_spawn_file_actions_t actions;
      posix_spawn_file_actions_init(&actions);
      posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
      pid_t child = 0;
      int status = posix_spawnp(&child, "gnuplot", &actions, nullptr, pointers.data(), environ);
      posix_spawn_file_actions_destroy(&actions);
      return status == 0 && waitpid(child, &status, 0) == child && status == 0;
    }

    std::vector<std::string> plot_names(const Case &run, const bool of_sweep)
    {
      if (of_sweep)
        return {"response"};
      std::vector<std::string> names;
      if (!run.problem.interior)
        names.emplace_back("directivity");
      if (run.slice)
        names.emplace_back("slice");
      return names;
    }
  } // namespace

  void write_solution_plots(const Case &run,
                            const Tone &tone,
                            const Results &results,
                            const Fields &fields,
                            const std::filesystem::path &folder)
  {
    for (const std::string &name : plot_names(run, false))
      write_file(folder / (name + ".gp"), name == "slice" ? slice_script(tone, *run.slice, fields)
                                                          : directivity_script(tone, results));
  }

  void write_sweep_plot(const Case &run, const std::filesystem::path &folder, const bool has_values)
  {
    const auto [lowest, highest] =
        std::minmax_element(run.tones.begin(), run.tones.end(),
                            [](const Tone &a, const Tone &b) { return a.frequency < b.frequency; });
    std::ostringstream out = script("response", "900,500");
    out << "set grid xtics mxtics ytics\nset key outside\nset xlabel 'Frequency (Hz)'\nset "
           "autoscale xfix\n"
        << (highest->frequency > 8 * lowest->frequency ? "set logscale x\n" : "");
    // gnuplot cannot scale its axes to no value at all.
    if (!has_values)
      out << "set xrange [" << 0.99 * lowest->frequency << ':' << 1.01 * highest->frequency
          << "]\nset yrange [0:1]\nset title 'No value is defined'\n";
    const std::size_t n_points = std::min<std::size_t>(run.points.size(), n_plotted);
    const std::size_t n_loads = std::min<std::size_t>(run.loads.size(), n_plotted);
    if (n_points > 0)
      out << "set ylabel 'Level (dB re 20 µPa)'\n"
          << "plot for [p = 0:" << n_points - 1 << "] 'response.csv' skip 1 every "
          << run.loads.size() * std::min(run.points.size(), max_response_points)
          << "::p using 1:11 with linespoints lw 2 pt 7 ps 0.5 title sprintf('point %d', p + 1)\n";
    else
      out << "set ylabel 'Power (W)'\n"
          << "plot for [s = 0:" << n_loads - 1 << "] 'summary.csv' skip 1 every "
          << run.loads.size()
          << "::s using 1:(valid(7) ? $7 : $8) with linespoints lw 2 pt 7 ps 0.5 title "
             "sprintf('source %d', s + 1)\n";
    write_file(folder / "response.gp", out.str());
  }

  bool has_gnuplot() { return run_gnuplot(".", {"-e", "exit"}); }

  void draw_plots(const Case &run, const std::filesystem::path &folder, const bool of_sweep)
  {
    for (const std::string &name : plot_names(run, of_sweep))
      if (!run_gnuplot(folder, {name + ".gp"}))
        throw std::runtime_error("gnuplot failed on " + (folder / name).string() +
                                 ".gp. The results themselves are complete.");
  }
} // namespace examples
