// nearbem-scatter as a whole process.
#include "common/progress.h"
#include "harness.h"
#include "support/program.h"

#include <cmath>
#include <regex>

namespace benchmarks
{
  namespace
  {
    constexpr const char *unit_cube =
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n"
        "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

    struct Measured
    {
      double seconds = HUGE_VAL;
      double mebibytes = 0;
      double error = NAN;
      double iterations = NAN;
      double estimate = NAN;
      double unknowns = NAN;
    };

    /// The quickest of some trials. The memory is that of the largest process.
    Measured
    scatter(const std::string &flags, const unsigned int trials, const unsigned int ranks = 1)
    {
      Measured best;
      for (unsigned int trial = 0; trial < trials; ++trial)
      {
        const testing::Folder folder;
        folder.write("cube.obj", unit_cube);
        const examples::Stopwatch watch;
        const testing::Outcome outcome =
            folder.shell("command time -f %M -o peak " + testing::Folder::launcher(ranks) +
                         "nearbem-scatter " + flags);
        const double time = watch.seconds();
        if (outcome.status != 0)
          throw std::runtime_error(outcome.errors);
        std::smatch match;
        const bool is_exact =
            std::regex_search(outcome.output, match, std::regex(R"(exact series: (\S+))"));
        const testing::Columns summary = folder.csv("output/summary.csv");
        if (time < best.seconds)
          best = {time,
                  std::stod(folder.read("peak")) / 1024,
                  is_exact ? std::stod(match[1]) : NAN,
                  summary.at("iterations")[0],
                  summary.at("estimated_error")[0],
                  summary.at("unknowns")[0]};
      }
      return best;
    }

    double show(benchmark::State &state, const Measured &run)
    {
      state.counters.insert({{"U", run.seconds / U()},
                             {"MiB", run.mebibytes},
                             {"error", run.error},
                             {"iterations", run.iterations},
                             {"estimate", run.estimate},
                             {"unknowns", run.unknowns}});
      return run.seconds;
    }

    std::string
    sphere(const int refinements, const double k, const std::string &formulation = "collocation")
    {
      return "--formulation " + formulation + " --refinements " + std::to_string(refinements) +
             " --wavenumber " + std::to_string(k);
    }

    void add_run(const std::string &name, const std::string &flags, const unsigned int trials)
    {
      add(name, [=](benchmark::State &state) {
        return show(state, scatter(flags + " --threads 1", trials));
      });
    }

    double shared_by_two(benchmark::State &state, const bool by_ranks, const int refinements)
    {
      const std::string flags = sphere(refinements, 10) + " --matrix compressed --threads ";
      Measured one;
      Measured two;
      for (int trial = 0; trial < (refinements == 5 ? 5 : 1); ++trial)
        for (Measured *run : {&one, &two})
          if (const Measured now =
                  scatter(flags + (run == &two && !by_ranks ? "2" : "1"), 1,
                          by_ranks ? (run == &two ? 2 : testing::one_rank_under_launcher) : 1);
              now.seconds < run->seconds)
            *run = now;
      state.counters = {{"over_one", one.seconds / two.seconds},
                        {"memory_over_one", two.mebibytes / one.mebibytes}};
      return show(state, two);
    }
  } // namespace

  void add_whole_runs()
  {
    add_run("run/start_up", sphere(0, 1), 5);
    for (const std::string accuracy : {"1e-2", "1e-5"})
      add_run("adaptive/sphere_ka_10_to_" + accuracy,
              "--refinements 2 --wavenumber 10 --accuracy " + accuracy, 3);
    add_run("adaptive/sphere_ka_50_to_1e-2", "--wavenumber 50 --accuracy 1e-2", 1);
    add_run("adaptive/cube_k_6_to_1e-3", "--mesh cube.obj --wavenumber 6 --accuracy 1e-3", 3);
    add_run("run/dense_5120", sphere(4, 10) + " --matrix dense", 3);
    add_run("run/compressed_20480", sphere(5, 10) + " --matrix compressed", 3);
    for (const int refinements : {5, 6})
      for (const bool by_ranks : {false, true})
        add((by_ranks ? "run/two_ranks_" : "run/two_threads_") +
                std::to_string(20 << 2 * refinements),
            [=](benchmark::State &state) { return shared_by_two(state, by_ranks, refinements); });

    for (const int k : {1, 20, 40, 75})
      add_run("frequency/20480_at_ka_" + std::to_string(k), sphere(5, k) + " --matrix compressed",
              1);

    for (int refinements = 2; refinements <= 7; ++refinements)
    {
      const std::string cells = std::to_string(20 << 2 * refinements);
      const unsigned int trials = refinements < 6 ? 2 : 1;
      if (refinements >= 4)
        add_run((refinements == 7 ? "huge/fixed_ka_" : "growth/fixed_ka_") + cells,
                sphere(refinements, 10) + " --matrix compressed", trials);
      // The longest edge is 1.32 / 2^refinements.
      if (refinements >= 4 && refinements < 7)
        add_run("growth/8_per_wavelength_" + cells,
                sphere(refinements, 2 * M_PI * (1 << refinements) / (8 * 1.323)) +
                    " --matrix compressed",
                trials);
      for (const std::string formulation : {"collocation", "galerkin"})
        if (refinements <= (formulation == "galerkin" ? 5 : 6))
          for (const std::string body : {"rigid", "soft"})
            add_run(("accuracy/" + body).append("/").append(formulation).append("/").append(cells),
                    sphere(refinements, M_PI, formulation) + " --body " + body, 1);
    }
  }
} // namespace benchmarks
