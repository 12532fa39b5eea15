#include "program.h"

#include "worst.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <fstream>
#include <sstream>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
extern char **environ;
#endif

namespace testing
{
  Columns parse_csv(const std::string &text)
  {
    std::istringstream lines(text);
    std::vector<std::string> names;
    Columns columns;
    bool is_header = true;
    for (std::string line; std::getline(lines, line); is_header = false)
    {
      std::istringstream fields(line);
      std::size_t index = 0;
      for (std::string field; std::getline(fields, field, ','); ++index)
        if (is_header)
          columns[names.emplace_back(field)] = {};
        else
        {
          char *end = nullptr;
          const double value = std::strtod(field.c_str(), &end);
          columns[names.at(index)].push_back(*end == 0 ? value : NAN);
        }
    }
    return columns;
  }

  double difference(const Columns &a, const Columns &b, const bool conjugate)
  {
    double largest = 0;
    double size = 0;
    if (a.at("p_re").size() != b.at("p_re").size())
      throw std::runtime_error("The tables differ in length.");
    for (std::size_t i = 0; i < a.at("p_re").size(); ++i)
    {
      const std::complex<double> p(a.at("p_re")[i], a.at("p_im")[i]);
      const double gap =
          std::abs(p - std::complex(b.at("p_re")[i], (conjugate ? -1 : 1) * b.at("p_im")[i]));
      largest = worse(largest, gap);
      size = std::max(size, std::abs(p));
    }
    return largest / size;
  }

  Folder::Folder()
  {
    std::string name = std::filesystem::temp_directory_path() / "nearbem-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
      throw std::runtime_error("Cannot create " + name);
    path = name;
  }

  Folder::~Folder()
  {
    std::error_code ignored;
    remove_all(path, ignored);
  }

  std::string Folder::launcher(const unsigned int ranks)
  {
    if (ranks == 1)
      return "";
    return std::string(NEARBEM_MPIEXEC " --oversubscribe ") +
           (geteuid() == 0 ? "--allow-run-as-root " : "") + "-n " +
           std::to_string(std::max(ranks, 1U)) + ' ';
  }

  Outcome Folder::shell(const std::string &command) const
  {
    std::array<std::string, 6> words{
        {"bash", "-c",
         R"(cd "$1" && PATH=$2:$PATH && { )" + command + "\n} >.output 2>.errors </dev/null",
         "bash", path, NEARBEM_PROGRAMS}};
    std::array<char *, 7> arguments{};
    std::transform(words.begin(), words.end(), arguments.begin(),
                   [](std::string &word) { return word.data(); });
    pid_t child = 0;
    int status = 0;
    if (posix_spawnp(&child, "bash", nullptr, nullptr, arguments.data(), environ) != 0 ||
        waitpid(child, &status, 0) != child)
      throw std::runtime_error("Cannot run " + command);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".output"), read(".errors")};
  }

  void Folder::write(const std::string &name, const std::string &content) const
  {
    create_directories((path / name).parent_path());
    std::ofstream(path / name, std::ios::binary) << content;
  }

  std::string Folder::read(const std::string &name) const
  {
    std::ifstream file(path / name, std::ios::binary);
    if (!file)
      throw std::runtime_error("There is no file " + name);
    return {std::istreambuf_iterator<char>(file), {}};
  }
} // namespace testing
