#include "scatter/sweep_tables.h"

#include "scatter/csv.h"
#include "scatter/output_file.h"

#include <fstream>

namespace examples
{
  namespace
  {
    /// Columns of summary.csv, of field.csv, and of far_field.csv.
    constexpr unsigned int radiated_power_column = 6;
    constexpr unsigned int surface_power_column = 7;
    constexpr unsigned int estimate_column = 10;
    constexpr unsigned int field_level_column = 5;
    constexpr unsigned int axis_column = 0;
    constexpr unsigned int angle_column = 1;
    constexpr unsigned int far_level_column = 7;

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

  double largest_estimate(const std::filesystem::path &folder)
  {
    double largest = 0;
    for (const std::string &line : data_lines(folder / "summary.csv", -1))
    {
      const double estimate = column_of(line, estimate_column);
      largest = std::max(largest, std::isnan(estimate) ? HUGE_VAL : estimate);
    }
    return largest;
  }

  bool write_sweep_tables(const Case &run,
                          const std::filesystem::path &from,
                          const std::filesystem::path &to,
                          const std::size_t n_unknowns)
  {
    bool has_values = false;
    std::string summary = summary_header();
    std::string patches = patches_header();
    Csv response(run, std::string("frequency_hz,k_re,k_im,source,point,") + field_header);
    for (std::size_t tone = 0; tone < run.tones.size(); ++tone)
    {
      const std::filesystem::path folder = from / tone_folder(run, tone);
      for (std::string line : data_lines(folder / "summary.csv", run.loads.size()))
      {
        constexpr int commas_of_format_1 = 9;
        if (std::count(line.begin(), line.end(), ',') == commas_of_format_1)
          line.insert(line.size() - 1, ",nan," + std::to_string(n_unknowns) + ",nan,nan,nan");
        summary += line;
        has_values = has_values ||
                     (run.points.empty() && !(std::isnan(column_of(line, radiated_power_column)) &&
                                              std::isnan(column_of(line, surface_power_column))));
      }
      if (exists(folder / "patches.csv"))
        for (const std::string &line : data_lines(folder / "patches.csv", -1))
          patches += line;
      for (std::size_t load = 0; load < run.loads.size(); ++load)
      {
        double point = 0;
        for (const std::string &line :
             data_lines(folder / load_folder(run, load) / "field.csv", max_response_points))
        {
          has_values = has_values || (load == 0 && point < n_named_points &&
                                      !std::isnan(column_of(line, field_level_column)));
          (response << run.tones[tone].frequency << run.tones[tone].wavenumber
                    << static_cast<double>(load + 1) << ++point)
              .text += line;
        }
      }
    }
    write_file(to / "summary.csv", summary);
    write_file(to / "patches.csv", patches);
    write_file(to / "response.csv", response.text);
    return has_values;
  }

  void write_directivity_map(const Case &run,
                             const std::filesystem::path &from,
                             const std::filesystem::path &to)
  {
    std::map<double, std::size_t> tones;
    for (std::size_t tone = 0; tone < run.tones.size(); tone += (run.tones.size() + 199) / 200)
      tones.emplace(run.tones[tone].frequency, tone);
    Csv map(run, "frequency_hz,from_hz,to_hz,axis,angle_deg,level_db,relative_db\n");
    for (auto tone = tones.begin(); tone != tones.end(); ++tone)
    {
      const std::vector<std::string> lines = data_lines(
          from / tone_folder(run, tone->second) / load_folder(run, 0) / "far_field.csv", -1);
      double loudest = -HUGE_VAL;
      for (const std::string &line : lines)
        loudest = std::max(loudest, column_of(line, far_level_column));
      const double own = tone->first;
      const double below = tone == tones.begin() ? own : std::prev(tone)->first;
      const double above = std::next(tone) == tones.end() ? own : std::next(tone)->first;
      for (std::size_t i = 0; i < lines.size(); i += map_stride(run))
        (map << own << std::sqrt(own * below) << std::sqrt(own * above)
             << column_of(lines[i], axis_column) << column_of(lines[i], angle_column)
             << column_of(lines[i], far_level_column)
             << column_of(lines[i], far_level_column) - loudest)
            .end_line();
    }
    write_file(to / "directivity_map.csv", map.text);
  }
} // namespace examples
