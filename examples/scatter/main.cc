// nearbem-scatter: the sound that a surface scatters or radiates.
#include "common/printing.h"
#include "common/progress.h"
#include "scatter/identity.h"
#include "scatter/lanes.h"
#include "scatter/plots.h"
#include "scatter/report.h"
#include "scatter/sweep_tables.h"
#include "scatter/tone.h"

#include <deal.II/base/multithread_info.h>

#include <csignal>
#include <iostream>

namespace
{
  using namespace examples;

  class Run
  {
  public:
    Run(const Case &run, const Team &team, std::ostream &out, std::ostream &warnings)
      : run(run)
      , team(team)
      , out(out)
      , warnings(warnings)
      , solving(run, run.settings, warnings)
    {}

    /// All that can be refused is, before the first solve and before the folder is touched.
    void prepare(const unsigned int format)
    {
      const auto [lowest, highest] =
          std::minmax_element(run.tones.begin(), run.tones.end(), [](const Tone &a, const Tone &b) {
            return std::abs(a.wavenumber) < std::abs(b.wavenumber);
          });
      if (run.verify && (!run.problem.thin.empty() || run.problem.baffle))
        throw BadInput("--verify needs a monopole inside a closed body, so it cannot go with "
                       "--thin or --baffle. The estimated error covers those.");
      report_resolution(run, solving.solver(), highest->wavenumber, out, warnings);
      solving.plan(lowest->wavenumber);
      plan = solving.plan(highest->wavenumber);
      if (bytes_for_fields(run) > memory())
        throw BadInput("The points and the slice alone need about " +
                       describe_memory(bytes_for_fields(run)) + ", which is more than is free.");
      const unsigned int n_threads = dealii::MultithreadInfo::n_threads();
      out << "Unknowns: " << plan.n_unknowns << (run.controls_error() ? " at first" : "")
          << ", needing about " << describe_memory(plan.bytes + bytes_for_fields(run))
          << (team.size > 1 ? " on each of " + std::to_string(team.size) + " processes" : "")
          << ", with " << n_threads << (n_threads == 1 ? " thread" : " threads") << std::endl;
      if (team.is_first() && run.plots && !has_gnuplot())
        throw BadInput("--plots needs gnuplot, which was not found. On Debian it is in the package "
                       "gnuplot-nox.");
      if (team.is_first())
        folder.emplace(run.output, identity(run, format), run.input_files, run.overwrite, warnings);
    }

    void solve_all()
    {
      // Frequencies that missed the accuracy may reach it with other limits. They come last, so
      // that a sweep that is killed again and again still ends.
      std::vector<std::size_t> left;
      std::vector<std::size_t> missed;
      for (std::size_t tone = 0; tone < run.tones.size(); ++tone)
        if (!team.agree(folder && is_sweep() && folder->has_result(tone_folder(run, tone))))
          left.push_back(tone);
        else if (run.controls_error() && misses_accuracy(tone_folder(run, tone)))
          missed.push_back(tone);
      if (left.size() < run.tones.size())
        out << "Resuming: " << run.tones.size() - left.size() << " of " << run.tones.size()
            << " frequencies are already done." << std::endl;
      if (!missed.empty())
        out << missed.size() << " of them missed the accuracy, and are solved again." << std::endl;

      left =
          solve_side_by_side(run, team, left, {plan.bytes, memory()}, folder ? &*folder : nullptr);
      left.insert(left.end(), missed.begin(), missed.end());

      const Stopwatch sweep;
      for (std::size_t done = 0; done < left.size(); ++done)
      {
        announce(run, left[done], done, left.size(), sweep, out);
        solve_tone(run, left[done], solving, folder ? &*folder : nullptr, out, warnings);
        if (folder)
          keep_tone(run, left[done], *folder, warnings);
      }
      if (folder)
        finish();
      if (run.demands_accuracy && misses_accuracy(""))
        throw std::runtime_error(
            "The accuracy that was asked was not reached. The results are the best that were "
            "found, and summary.csv has their estimated errors.");
    }

  private:
    bool is_sweep() const { return run.tones.size() > 1; }

    /// Of each process, for the solver and the fields together.
    double memory() const
    {
      return solving.solver().memory_limit() +
             (run.settings.memory_limit > 0 ? bytes_for_fields(run) : 0);
    }

    /// Collective. Of the result in a subfolder, or of all.
    bool misses_accuracy(const std::string &name) const
    {
      return team.agree(folder && largest_estimate(folder->path / name) > run.settings.accuracy);
    }

    void finish()
    {
      if (is_sweep())
      {
        const std::filesystem::path stage = folder->stage();
        if (!run.problem.interior)
          write_directivity_map(run, folder->path, stage);
        write_sweep_plots(run, stage,
                          write_sweep_tables(run, folder->path, stage, plan.n_unknowns));
        folder->commit("");
      }
      for (std::size_t tone = 0; tone < run.tones.size() && run.plots; ++tone)
        for (std::size_t load = 0; load < run.loads.size(); ++load)
          draw_plots(run, folder->path / tone_folder(run, tone) / load_folder(run, load), false);
      if (run.plots && is_sweep())
        draw_plots(run, folder->path, true);
      out << "Results are in " << printable(run.output) << std::endl;
    }

    const Case &run;
    const Team &team;
    std::ostream &out;
    std::ostream &warnings;
    Solving solving;
    /// At the highest frequency.
    nearbem::AcousticSolver::Plan plan;
    /// On the first process.
    std::optional<OutputFolder> folder;
  };

  /// The solver gets what the points leave of a limit that the user gave.
  void reserve_memory_for_fields(Case &run)
  {
    double &limit = run.settings.memory_limit;
    if (limit > 0 && (limit -= bytes_for_fields(run)) <= 0)
      throw BadInput("The points and the slice alone need about " +
                     describe_memory(bytes_for_fields(run)) +
                     ", which is more than the memory limit.");
  }

  void run_program(const int argc, char **argv, const Team &team)
  {
    std::ostream silence(nullptr);
    std::ostream &out = team.is_first() ? std::cout : silence;
    std::ostream &warnings = team.is_first() ? std::cerr : silence;
    const std::optional<Options> options = Options::parse(argc, argv, out);
    if (!options)
      return;

    Case input(*options);
    if (input.threads)
      dealii::MultithreadInfo::set_thread_limit(*input.threads);
    ProgressReport progress(warnings);
    input.settings.communicator = team.communicator;
    input.settings.progress = std::ref(progress);
    const bool is_old = continues_format_1(input, team.is_first(),
                                           [&](const bool answer) { return team.agree(answer); });
    reserve_memory_for_fields(input);
    report_case(input, out);

    Run run(input, team, out, warnings);
    run.prepare(is_old ? 1 : results_format);
    run.solve_all();
  }
} // namespace

int main(int argc, char **argv)
{
  // A limit on the size of files is then an error that can be reported.
  std::signal(SIGXFSZ, SIG_IGN);
  Team team(argc, argv);
  std::pair<int, std::string> outcome;
  try
  {
    run_program(argc, argv, team);
  }
  catch (const BadInput &error)
  {
    outcome = {2, error.what()};
  }
  catch (const nearbem::ExcFailure &error)
  {
    outcome = {dynamic_cast<const nearbem::ExcBadInput *>(&error) != nullptr ? 2 : 1,
               error.message()};
  }
  catch (const std::filesystem::filesystem_error &error)
  {
    outcome = {1, "Cannot write " + error.path1().string() + ": " + error.code().message() + '.'};
  }
  catch (const std::bad_alloc &)
  {
    outcome = {1, "The memory ran out."};
  }
  catch (const std::exception &error)
  {
    outcome = {1, error.what()};
  }
  return team.finish(outcome.first, outcome.second);
}
