// nearbem-integrate: the potentials of flat triangles at points, from a table to a table.

#include "common/bad_input.h"
#include "common/command_line.h"
#include "common/names.h"
#include "common/numbers.h"
#include "common/table.h"

#include <nearbem/potential_values.h>

#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_description.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <system_error>

namespace
{
  using examples::BadInput;

  constexpr const char *usage = R"(Usage: nearbem-integrate [--tolerance T] [--method M] CASES.csv

Integrates the linear shape functions of flat triangles against G = exp(ikR) / (4 pi R).

  --tolerance T  from 1e-15 to 1e-3 (default 1e-9)
  --method M     automatic (default): the cheaper of the two below
                 analytic: the closed form, wherever it keeps the tolerance
                 gauss: Gauss rules alone; the gradients are nan on the triangle
  -h, --help     this text

Each row of CASES.csv gives the vertices v0, v1, v2, the point x and the wavenumber k in
the 14 columns of the example. Other columns are ignored, and - is standard input.

The output is CSV, one row for each case. For the shape function of each vertex 0, 1, 2 it
has the real and imaginary parts of the single layer S, the double layer D with the normal
along (v1 - v0) x (v2 - v0), and their gradients at x: Sx, Sy, Sz, Dx, Dy, Dz. Unbounded
values are nan. The last column is the method used.

Exit status: 0 done, 2 bad input, 1 any other failure.

Example:
  echo v0_x,v0_y,v0_z,v1_x,v1_y,v1_z,v2_x,v2_y,v2_z,x_x,x_y,x_z,k_re,k_im > cases.csv
  echo 0,0,0,1,0,0,0,1,0,0.25,0.25,1e-6,2,0 >> cases.csv
  nearbem-integrate --tolerance 1e-12 cases.csv
)";

  nearbem::Method parse_method(const std::string &text)
  {
    const std::string name = examples::name_key(text);
    if (name == "automatic")
      return nearbem::Method::automatic;
    if (name == "analytic")
      return nearbem::Method::analytic;
    if (name == "gauss")
      return nearbem::Method::gauss;
    throw BadInput(examples::in_quotes(text) + " is not automatic, analytic or gauss.");
  }

  /// One triangle, whose vertices move from case to case.
  class CaseIntegrator
  {
  public:
    explicit CaseIntegrator(nearbem::PotentialValues::AdditionalData settings)
      : settings(std::move(settings))
      , fe(1)
      , mapping(fe)
    {
      std::vector<dealii::CellData<2>> cells(1);
      cells[0].vertices = {0, 1, 2};
      triangle.create_triangulation({{0., 0., 0.}, {1., 0., 0.}, {0., 1., 0.}}, cells, {});
      // A bad tolerance is refused here, and not blamed on the first row.
      set_wavenumber(0);
    }

    /// Appends the row of results to @p output, and says whether the closed form was used.
    bool integrate(const std::vector<double> &row, std::string &output)
    {
      const auto point = [&row](const std::size_t i) {
        return dealii::Point<3>(row[3 * i], row[3 * i + 1], row[3 * i + 2]);
      };
      const dealii::Triangulation<2, 3>::cell_iterator cell = triangle.begin();
      for (unsigned int v = 0; v < 3; ++v)
        cell->vertex(v) = point(v);
      if (const std::complex<double> k(row[12], row[13]); k != wavenumber)
        set_wavenumber(k);
      values->reinit(cell);
      values->evaluate(point(3));

      const auto append = [&output](const std::complex<double> z) {
        for (const double part : {z.real(), z.imag()})
          output.append(examples::format_number(part)).push_back(',');
      };
      for (const unsigned int j : values->dof_indices())
      {
        append(values->single_layer(j, 0));
        append(values->double_layer(j, 0));
        for (const auto &gradient :
             {values->single_layer_gradient(j, 0), values->double_layer_gradient(j, 0)})
          for (unsigned int d = 0; d < 3; ++d)
            append(gradient[d]);
      }
      const bool analytic = values->used_closed_form(0);
      output += analytic ? "analytic\n" : "gauss\n";
      return analytic;
    }

  private:
    void set_wavenumber(const std::complex<double> k)
    {
      values = std::make_unique<nearbem::PotentialValues>(
          mapping, fe, k,
          nearbem::update_single_layer | nearbem::update_double_layer |
              nearbem::update_single_layer_gradient | nearbem::update_double_layer_gradient,
          settings);
      wavenumber = k;
    }

    nearbem::PotentialValues::AdditionalData settings;
    dealii::Triangulation<2, 3> triangle;
    dealii::FE_SimplexP<2, 3> fe;
    dealii::MappingFE<2, 3> mapping;
    std::complex<double> wavenumber;
    std::unique_ptr<nearbem::PotentialValues> values;
  };

  std::string result_header()
  {
    std::string header;
    for (const char *vertex : {"0", "1", "2"})
      for (const char *quantity : {"S", "D", "Sx", "Sy", "Sz", "Dx", "Dy", "Dz"})
        for (const char *part : {"_re,", "_im,"})
          header.append(quantity).append(vertex).append(part);
    return header + "method\n";
  }

  void print(const std::string_view text)
  {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot write the output");
  }

  void integrate_file(const std::string &path,
                      const nearbem::PotentialValues::AdditionalData &settings)
  {
    CaseIntegrator integrator(settings);
    const examples::Table cases =
        examples::read_table(path, {"v0_x", "v0_y", "v0_z", "v1_x", "v1_y", "v1_z", "v2_x", "v2_y",
                                    "v2_z", "x_x", "x_y", "x_z", "k_re [1/m]", "k_im [1/m]"});

    // The output is held back, so that a bad row leaves nothing that could pass for a result.
    std::string output = result_header();
    std::size_t n_analytic = 0;
    const std::size_t n_rows = cases.rows.size();
    for (std::size_t i = 0; i < n_rows; ++i)
      try
      {
        n_analytic += integrator.integrate(cases.rows[i], output) ? 1 : 0;
      }
      catch (const nearbem::ExcBadInput &error)
      {
        throw BadInput(examples::file_and_line(path, cases.lines[i]) + error.message());
      }
    print(output);

    if (settings.method == nearbem::Method::analytic && n_analytic < n_rows)
      std::cerr
          << "nearbem-integrate: " << n_rows - n_analytic << " of " << n_rows
          << " rows took Gauss rules, as the closed form would not keep the tolerance there.\n";
    if (settings.method == nearbem::Method::gauss && n_analytic > 0)
      std::cerr << "nearbem-integrate: " << n_analytic << " of " << n_rows
                << " rows took the closed form.\n";
  }

  void run(const examples::CommandLine &command)
  {
    nearbem::PotentialValues::AdditionalData settings(1e-9);
    for (const auto &[name, value] : command.options)
      try
      {
        if (name == "help")
          return print(usage);
        if (name == "tolerance")
          settings.tolerance = examples::parse_number(value);
        else
          settings.method = parse_method(value);
      }
      catch (const BadInput &error)
      {
        throw BadInput("--" + name + ": " + error.what());
      }
    if (command.positional.size() != 1)
      throw BadInput("give one file of cases. --help shows an example.");
    integrate_file(command.positional[0] == "-" ? "/dev/stdin" : command.positional[0], settings);
  }

  int report(const std::string_view message, const int status)
  {
    std::cerr << "nearbem-integrate: " << message << '\n';
    return status;
  }
} // namespace

int main(int argc, char **argv)
{
  // A closed pipe is then a failed write like any other.
  std::signal(SIGPIPE, SIG_IGN);
  try
  {
    run(examples::split_command_line(argc, argv, {"tolerance", "method"}, {}));
    return 0;
  }
  catch (const BadInput &error)
  {
    return report(error.what(), 2);
  }
  catch (const nearbem::ExcBadInput &error)
  {
    return report(error.message(), 2);
  }
  catch (const nearbem::ExcFailure &error)
  {
    return report(error.message(), 1);
  }
  catch (const std::exception &error)
  {
    return report(error.what(), 1);
  }
}
