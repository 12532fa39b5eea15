// The discrete spaces of an acoustic problem, and the potentials of functions in them.
#pragma once

#include <nearbem/acoustic_solver.h>

#include "acoustics/boundary.h"
#include "algebra/block_layout.h"
#include "assembly/block_routine.h"

namespace nearbem::internal
{
  /// The total field on the surface. A node is a cell for collocation and a vertex for Galerkin.
  struct Traces
  {
    /// For each node.
    std::vector<Complex> pressure;
    /// dp/dn, for each shape function of each cell, because it may jump between cells.
    std::vector<Complex> flux;
  };

  /// All that does not depend on the wavenumber.
  class Model
  {
  public:
    Model(const dealii::Triangulation<2, 3> &triangulation,
          const AcousticProblem &problem,
          const AcousticSolver::AdditionalData &settings);

    bool is_galerkin() const { return n_shapes == 3; }
    unsigned int node(const std::size_t cell, const unsigned int shape) const
    {
      return is_galerkin() ? boundary.triangles[cell][shape] : static_cast<unsigned int>(cell);
    }
    std::size_t n_nodes() const { return unknown_of_node.size(); }
    const Element &element(const std::size_t cell) const { return test->elements[cell]; }
    double area(const std::size_t cell) const { return element(cell).jacobian / 2; }
    bool prescribes_pressure(std::size_t cell) const;
    Traces zero_traces() const;

    /// From a value for each node to one for each shape function of each cell.
    std::vector<Complex> by_shape(const std::vector<Complex> &by_node) const;

    /// How firmly the equations fix a uniform pressure, from 0 to 1. In a sealed cavity only the
    /// fluid's compliance does, so at low frequencies every error in the matrix is divided by this.
    double compliance(const Complex &wavenumber) const;

    struct Tolerances
    {
      double integrals;
      /// Of the stored entries: the compression's, or else the integrals'.
      double matrix;
      double solver;
    };

    /// The user's, tightened for compression and for a small compliance. Throws if none would do.
    Tolerances tolerances(const Complex &wavenumber, bool compressed) const;

    Progress progress(const std::string &step) const;

    /// Adds to `result` the functional `rows` of the potential D p - S q. Each density has one
    /// value
    /// for each cell, or one for each corner of each cell.
    void add_potential(const WeightedSide &rows,
                       const Complex &wavenumber,
                       const std::vector<Complex> &pressure,
                       const std::vector<Complex> &flux,
                       bool rows_are_equations,
                       std::vector<Complex> &result,
                       const Progress &report) const;

    /// For points that are not on the surface.
    std::vector<bool> in_fluid(const std::vector<Vec3> &points) const;

    Boundary boundary;
    AcousticSolver::AdditionalData settings;
    Processes processes;
    unsigned int n_shapes;

    /// A node has one unknown: dp/dn if it touches a cell on which the pressure is prescribed, or
    /// else the pressure. On a soft plane it has none.
    std::vector<unsigned int> unknown_of_node;
    std::vector<bool> has_known_pressure;
    std::size_t n_unknowns = 0;
    /// For each unknown, its node's shape function.
    std::shared_ptr<const Side> test;
    /// The rows of the system: `test`, or the centroids.
    std::shared_ptr<const Side> equations;
    /// The columns: `test` without the parts on which the unknown has no effect.
    std::shared_ptr<const Side> trial;

  private:
    bool sealed = false;
    /// With constant and with linear shape functions.
    std::array<std::shared_ptr<const Cells>, 2> cells_by_degree;

    /// Adds the operator times `density`.
    void add_layer(OperatorDescription description,
                   const std::vector<Complex> &density,
                   std::vector<Complex> &result,
                   const Progress &report) const;
  };

  /// The progress of one of several equal parts of a step.
  Progress part_of(const Progress &whole, unsigned int part, unsigned int n_parts);

  /// A BlockRoutine in the form that the algebra takes.
  BlockFunction block_function(const BlockRoutine &routine);
} // namespace nearbem::internal
