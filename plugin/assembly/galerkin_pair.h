// The Galerkin entries of two cells that are too close for Gauss rules on both.
#pragma once

#include "assembly/outer_integral.h"
#include "integrator/flat/pair_sums.h"

namespace nearbem::internal
{
  class GalerkinPair
  {
  public:
    /// The flags say whether there will be a double-layer and a hypersingular term.
    GalerkinPair(Complex wavenumber, double tolerance, bool double_layer, bool by_parts);

    /// The cell must last until the next call.
    void set_trial(const SurfaceCell &cell, const Weights &weights);

    /// By test function and trial function.
    const OuterIntegral::Matrix &entries(const SurfaceCell &test, const Weights &weights);

    /// For the last entries.
    bool used_closed_form = false;

  private:
    void add_curls(const SurfaceCell &test,
                   const Complex &factor,
                   const OuterIntegral::Matrix &single_layer);

    Complex wavenumber;
    /// The adjoint double layer is the double layer with the cells exchanged. That avoids the
    /// gradient of the single layer, which is unbounded at a shared edge.
    OuterIntegral forward;
    OuterIntegral exchanged;
    const SurfaceCell *trial = nullptr;
    Weights trial_weights;
    OuterIntegral::Matrix result{};
  };
} // namespace nearbem::internal
