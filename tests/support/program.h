// Running the programs as a user would, in a folder that is removed afterwards.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace testing
{
  struct Outcome
  {
    bool says(const std::string &words) const
    {
      return (output + errors).find(words) != std::string::npos;
    }

    int status = 0;
    std::string output;
    std::string errors;
  };

  /// By name. What is not a number reads as NaN.
  using Columns = std::map<std::string, std::vector<double>>;
  Columns parse_csv(const std::string &text);

  /// Of the pressures, relative to the largest. With `conjugate`, of the second's complex
  /// conjugate.
  double difference(const Columns &a, const Columns &b, bool conjugate = false);

  /// As a number of ranks: one, but started by mpirun.
  inline constexpr unsigned int one_rank_under_launcher = 0;

  class Folder
  {
  public:
    Folder();
    Folder(const Folder &) = delete;
    Folder &operator=(const Folder &) = delete;
    ~Folder();

    /// A shell command, in which the programs are on the path.
    Outcome shell(const std::string &command) const;

    Outcome scatter(const std::string &flags, const unsigned int ranks = 1) const
    {
      return shell(launcher(ranks) + "nearbem-scatter " + flags);
    }

    static std::string launcher(unsigned int ranks);

    void write(const std::string &name, const std::string &content) const;
    std::string read(const std::string &name) const;
    Columns csv(const std::string &name) const { return parse_csv(read(name)); }
    bool has(const std::string &name) const { return exists(path / name); }

    std::filesystem::path path;
  };
} // namespace testing
