// A run of nearbem-scatter: the options as numbers, with the mesh and the points read.
#pragma once

#include <nearbem/acoustic_solver.h>
#include <nearbem/surface_mesh.h>

#include "scatter/options.h"

#include <deal.II/base/bounding_box.h>

namespace examples
{
  using Complex = std::complex<double>;

  struct Tone
  {
    Complex wavenumber;
    double frequency;
  };

  /// A rectangle of square cells, with a field point in the middle of each.
  struct Slice
  {
    /// The one that is constant, and the two that vary.
    std::array<unsigned int, 3> axes{};
    double position = 0;
    dealii::Point<2> from;
    dealii::Point<2> to;
    std::array<unsigned int, 2> size{};

    dealii::Point<3> place(const dealii::Point<2> &p) const;
    /// The first varying coordinate runs fastest.
    dealii::Point<3> point(std::size_t index) const;
    std::size_t n_points() const { return std::size_t{size[0]} * size[1]; }
  };

  /// Its number and name.
  std::string describe(const nearbem::Patch &patch);

  struct Case
  {
    /// Throws BadInput or nearbem::ExcBadInput.
    explicit Case(const Options &options);

    /// Converts between the user's time convention and the plugin's, either way.
    Complex in_convention(const Complex &z) const { return plus_convention ? std::conj(z) : z; }

    std::string time_factor() const
    {
      return plus_convention ? "exp(+i omega t)" : "exp(-i omega t)";
    }
    std::string formulation_name() const
    {
      return formulation_names().at(static_cast<std::size_t>(settings.formulation));
    }

    /// In the order of the plugin's enumerations.
    static std::vector<std::string> condition_names()
    {
      return {"rigid", "soft", "pressure", "velocity", "impedance", "admittance"};
    }
    static std::vector<std::string> formulation_names()
    {
      return {"collocation", "galerkin", "adaptive"};
    }
    static std::vector<std::string> storage_names() { return {"automatic", "dense", "compressed"}; }

    bool is_adaptive() const
    {
      return settings.formulation == nearbem::AcousticSolver::Formulation::adaptive;
    }

    /// Whether the formulation is adaptive merely by default.
    bool may_fall_back() const { return is_adaptive() && !names_formulation; }

    /// With the tolerances that the formulation has unless the user gave others.
    nearbem::AcousticSolver::AdditionalData
    settings_for(nearbem::AcousticSolver::Formulation formulation) const;

    /// Whether the surface has a velocity or a pressure of its own.
    bool is_driven() const;

    /// Empty for the built-in sphere.
    std::string mesh_file;
    double scale;
    dealii::Triangulation<2, 3> mesh;
    nearbem::MeshReport mesh_report;
    dealii::BoundingBox<3> box;

    bool plus_convention;
    nearbem::AcousticProblem problem;
    nearbem::AcousticSolver::AdditionalData settings;
    /// Whether the user gave a formulation, an accuracy or a degree, and whether an accuracy.
    bool names_formulation = false;
    bool demands_accuracy = false;
    std::vector<Tone> tones;
    bool by_frequency = false;
    /// Each is solved on its own.
    std::vector<nearbem::Sources> loads;

    std::vector<dealii::Point<3>> points;
    std::optional<Slice> slice;
    double far_field_step;
    bool verify;
    bool allow_coarse;
    bool overwrite;
    bool plots;
    std::optional<unsigned int> threads;
    std::string output;
    std::vector<std::string> input_files;

  private:
    void read_settings(const Options &options);
    void read_formulation(const Options &options);
    void read_tones(const Options &options);
    void read_mesh(const Options &options);
    void read_conditions(const Options &options);
    void read_sources(const Options &options);
    void read_slice(const Options &options);
    nearbem::BoundaryCondition condition(const Options::Value &value) const;

    std::optional<double> given_tolerance;
    std::optional<double> given_compression_tolerance;
  };
} // namespace examples
