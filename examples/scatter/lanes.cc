#include "scatter/lanes.h"

#include "scatter/fields.h"
#include "scatter/output_file.h"
#include "scatter/results.h"
#include "scatter/tone.h"

#include <deal.II/base/multithread_info.h>

#include <fstream>
#include <future>
#include <iostream>
#include <random>

namespace examples
{
  namespace
  {
    /// On each process, or 0 if the team should solve together.
    unsigned int
    count_lanes(const Case &run, const Team &team, const std::size_t n_tones, const Memory &memory)
    {
      // Refinement takes more than the first solve does.
      const double needed =
          (run.controls_error() ? 3 : 1.2) * team.size * memory.planned + bytes_for_fields(run);
      // Threads that share a frequency lose less than lanes of uneven length would.
      const std::size_t useful =
          std::clamp<std::size_t>(n_tones / 3 / team.size, 1, dealii::MultithreadInfo::n_threads());
      const unsigned int n = team.least(static_cast<unsigned int>(
          std::min(static_cast<double>(useful), memory.available / needed)));
      return n * team.size > 1 && n_tones >= team.size ? n : 0;
    }

    /// Collective. Machines need not share a file system.
    bool all_see(const Case &run, const Team &team, const OutputFolder *folder)
    {
      if (team.size == 1)
        return true;
      const std::string word = std::to_string(team.least(std::random_device()()));
      try
      {
        if (folder != nullptr)
          write_file(folder->stage() / "word", word);
      }
      catch (const std::filesystem::filesystem_error &)
      {
        // The first result that the team writes together will report it.
      }
      team.least(0);
      std::string found;
      std::ifstream(OutputFolder::staging_of(run.output) / "word") >> found;
      return team.least(found == word ? 1 : 0) == 1;
    }

    /// Dealt to and fro from the end, where a sweep's costly frequencies are. The share is fixed,
    /// because an adaptive solve starts from the one before, and a run should be repeatable.
    std::vector<std::size_t>
    share_of(const std::size_t lane, const std::size_t n_lanes, const std::size_t n_tones)
    {
      std::vector<std::size_t> share;
      for (std::size_t i = 0; i < n_tones; ++i)
        if (const std::size_t turn = (n_tones - 1 - i) % (2 * n_lanes);
            std::min(turn, 2 * n_lanes - 1 - turn) == lane)
          share.push_back(i);
      return share;
    }

    /// Marks those of `tones` that it has finished.
    void run_lane(const Case &run,
                  const nearbem::AcousticSolver::AdditionalData &settings,
                  const std::size_t lane,
                  const std::vector<std::size_t> &tones,
                  const std::vector<std::size_t> &share,
                  std::vector<unsigned int> &finished,
                  std::mutex &printing)
    {
      std::ostringstream out;
      std::ostringstream warnings;
      Solving solving(run, settings, warnings);
      const OutputFolder folder(run.output, lane, warnings);
      const Stopwatch watch;
      // Where the accuracy is missed again and again, all would be solved twice.
      for (std::size_t done = 0, misses = 0; done < share.size() && misses < 2; ++done)
      {
        const std::size_t tone = tones[share[done]];
        out.str("");
        warnings.str("");
        announce(run, tone, done, share.size(), watch, out);
        try
        {
          finished[share[done]] = solve_tone(run, tone, solving, &folder, out, warnings) ? 1 : 0;
          keep_tone(run, tone, folder, warnings);
        }
        catch (const std::exception &)
        {
          finished[share[done]] = 0;
        }
        if (finished[share[done]] == 0)
        {
          ++misses;
          out.str("");
          warnings.str("");
          announce(run, tone, 0, 0, watch, out);
          out << "  It failed or missed the accuracy, and is solved again at the end.\n";
        }
        const std::lock_guard<std::mutex> lock(printing);
        std::cout << out.str() << std::flush;
        std::cerr << warnings.str();
      }
    }
  } // namespace

  std::vector<std::size_t> solve_side_by_side(const Case &run,
                                              const Team &team,
                                              const std::vector<std::size_t> &tones,
                                              const Memory &memory,
                                              const OutputFolder *folder)
  {
    const unsigned int n_own = count_lanes(run, team, tones.size(), memory);
    if (n_own == 0 || !all_see(run, team, folder))
      return tones;
    const std::size_t n_lanes = std::size_t{n_own} * team.size;
    if (team.is_first())
      std::cout << "Solving " << n_lanes << " frequencies at a time." << std::endl;

    const unsigned int n_threads = dealii::MultithreadInfo::n_threads();
    dealii::MultithreadInfo::set_thread_limit(n_threads - n_own + 1);
    std::vector<unsigned int> finished(tones.size());
    std::mutex printing;
    const auto work = [&](const std::size_t lane) {
      nearbem::AcousticSolver::AdditionalData settings = run.settings;
      settings.communicator = MPI_COMM_SELF;
      settings.memory_limit = memory.available / n_own - bytes_for_fields(run);
      if (lane > 0)
        settings.progress = nullptr;
      run_lane(run, settings, lane, tones, share_of(lane, n_lanes, tones.size()), finished,
               printing);
    };
    // A future drops the error of a lane that cannot start. The team will meet that again.
    std::vector<std::future<void>> lanes;
    for (std::size_t own = 0; own < n_own; ++own)
      lanes.push_back(
          std::async(own == 0 ? std::launch::deferred : std::launch::async | std::launch::deferred,
                     work, std::size_t{team.rank} * n_own + own));
    for (const std::future<void> &lane : lanes)
      lane.wait();
    dealii::MultithreadInfo::set_thread_limit(n_threads);

    team.sum(finished);
    std::vector<std::size_t> left;
    for (std::size_t i = 0; i < tones.size(); ++i)
      if (finished[i] == 0)
        left.push_back(tones[i]);
    return left;
  }
} // namespace examples
