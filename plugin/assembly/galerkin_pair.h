// The Galerkin entries of two cells that are too close for Gauss rules on both.
#pragma once

#include "assembly/kernels/cone_pair.h"
#include "assembly/outer_integral.h"

namespace nearbem::internal
{
  /// Linear functions on flat cells take the closed form and an outer integral. Other pairs take
  /// the rules of ConePair, or the outer integral where those give up.
  class GalerkinPair
  {
  public:
    /// The flag says whether there will be a double-layer term.
    GalerkinPair(Complex wavenumber, double tolerance, bool double_layer);

    /// The cell must last until the next call.
    void set_trial(const SurfaceCell &cell, const Weights &weights);

    const LocalMatrix &entries(const SurfaceCell &test, const Weights &weights);

    /// For the last entries.
    bool used_closed_form = false;

  private:
    /// An outer integral over test cells, which takes the trial cell when it is first needed.
    struct OverTest
    {
      OuterIntegral integral;
      bool has_trial = false;
    };

    const OuterIntegral::Layers &integrate(OverTest &over, const SurfaceCell &test);
    void add_by_outer_integrals(const SurfaceCell &test, const Weights &weights);
    void add(const Complex &factor, const LocalMatrix &term, bool transposed = false);

    /// Maue's identity for linear functions, from their single layer.
    void add_hypersingular(const SurfaceCell &test,
                           const Complex &factor,
                           const LocalMatrix &single_layer);

    Complex wavenumber;
    ConePair by_cones;
    OverTest forward;
    OverTest by_parts;
    /// The adjoint double layer is the double layer with the cells exchanged. That avoids the
    /// gradient of the single layer, which is unbounded at a shared edge.
    OuterIntegral exchanged;
    const SurfaceCell *trial = nullptr;
    Weights trial_weights;
    LocalMatrix result;
  };
} // namespace nearbem::internal
