#include "mesh/formats/complex_data.h"

#include "mesh/formats/scanner.h"

namespace nearbem::internal
{
  namespace
  {
    /// A name in lower case, less a word such as "re" or "imag", and whether that word was the
    /// latter.
    std::pair<std::string, bool> stem_of(const std::string &name)
    {
      std::string plain = lower_case(name);
      std::replace_if(
          plain.begin(), plain.end(),
          [](const char c) {
            return std::string_view("_-.:,()[]").find(c) != std::string_view::npos;
          },
          ' ');
      std::pair<std::string, bool> result;
      for (const std::string_view word : split_at(plain, ' '))
        if (word == "im" || word == "imag" || word == "imaginary")
          result.second = true;
        else if (!word.empty() && word != "re" && word != "real" && word != "part")
          result.first += (result.first.empty() ? "" : "_") + std::string(word);
      return result;
    }

    std::string stem_to_read(const std::vector<DataArray> &arrays, const std::string &name)
    {
      std::set<std::string> all;
      std::set<std::string> fitting;
      for (const DataArray &array : arrays)
      {
        const std::string stem = *all.insert(stem_of(array.name).first).first;
        if (name.empty() ? stem.find("veloc") != std::string::npos || stem == "vel" ||
                               stem == "v" || stem == "vn"
                         : stem == stem_of(name).first)
          fitting.insert(stem);
      }
      if (fitting.size() == 1)
        return *fitting.begin();
      std::string listed;
      for (const std::string &stem : all)
        listed += (listed.empty() ? "" : ", ") + excerpt(stem);
      if (all.empty())
        refuse("The file has no data on its nodes or cells. Only those of VTU and Gmsh files are "
               "read.");
      refuse(name.empty() ? "Name the data that are the velocity"
                          : "There are no data " + excerpt(name),
             ". The file has ", listed, '.');
    }
  } // namespace

  ComplexData::ComplexData(const std::vector<DataArray> &arrays, const std::string &name)
  {
    const std::string stem = stem_to_read(arrays, name);
    std::vector<const DataArray *> parts;
    for (const DataArray &array : arrays)
      if (stem_of(array.name).first == stem)
        parts.push_back(&array);
    if (stem_of(parts[0]->name).second)
      std::reverse(parts.begin(), parts.end());
    const DataArray &real = *parts.front();
    const DataArray &last = *parts.back();
    if (parts.size() > 2 || stem_of(real.name).second || last.on_nodes != real.on_nodes ||
        last.n_components != real.n_components || last.numbers != real.numbers ||
        (last.name != real.name && !stem_of(last.name).second))
      refuse("The data ", excerpt(stem),
             " are not one real part and at most one imaginary part, on the same nodes or cells.");
    if (real.n_components != 1 && real.n_components != 3)
      refuse("The data ", excerpt(stem), " have ", real.n_components,
             " components, and a velocity has 1 or 3.");
    on_nodes = real.on_nodes;
    n_components = real.n_components;
    for (std::size_t i = 0; i < real.values.size(); ++i)
      values[real.numbers[i / n_components]][i % n_components] = {
          real.values[i], parts.size() == 2 ? last.values[i] : 0};
  }
} // namespace nearbem::internal
