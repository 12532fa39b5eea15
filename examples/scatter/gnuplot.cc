#include "scatter/gnuplot.h"

#include <algorithm>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
extern char **environ;
#endif

namespace examples
{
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

} // namespace examples
