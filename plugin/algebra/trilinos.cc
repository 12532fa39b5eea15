// All that uses Trilinos is in this file, because its headers take a minute to compile.
#include <nearbem/tpetra_operator.h>

#include "algebra/gmres.h"
#include "algebra/paired_orthogonalisation.h"
#include "algebra/trilinos_turn.h"
#include "base/text.h"

#include <BelosBlockGmresIter.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_Vector.hpp>

namespace nearbem::internal
{
  namespace
  {
    using Map = TpetraOperator::Map;
    using MultiVector = TpetraOperator::MultiVector;
    using RealOperator = Tpetra::Operator<double>;

    std::size_t first_own_row(const BlockLayout &layout)
    {
      return layout.first_rows[layout.processes.rank];
    }

    Teuchos::RCP<const Map> make_map(const BlockLayout &layout)
    {
      Teuchos::RCP<const Teuchos::Comm<int>> communicator =
          Teuchos::rcp(new Teuchos::SerialComm<int>());
      if (layout.processes.size > 1)
        communicator = Teuchos::rcp(new Teuchos::MpiComm<int>(layout.processes.communicator));
      std::vector<Map::global_ordinal_type> indices;
      for (std::size_t row = first_own_row(layout);
           row < layout.first_rows[layout.processes.rank + 1]; ++row)
        for (const Map::global_ordinal_type part : {0, 1})
          indices.push_back(2 * static_cast<Map::global_ordinal_type>(layout.trees[0].order[row]) +
                            part);
      return Teuchos::rcp(new Map(2 * layout.size(0), indices.data(),
                                  static_cast<Map::local_ordinal_type>(indices.size()), 0,
                                  communicator));
    }

    /// A column as a whole vector on every process.
    GroupVector gather(const BlockLayout &layout, const MultiVector &X, const std::size_t column)
    {
      GroupVector whole(n_groups_for(layout.size(0)));
      const Teuchos::ArrayRCP<const double> values = X.getData(column);
      if (X.getLocalLength() > 0)
        to_groups(reinterpret_cast<const Complex *>(values.get()), X.getLocalLength() / 2,
                  &whole[first_own_row(layout) / group_size]);
      layout.share_rows(whole);
      return whole;
    }

    /// Sets this process's part of a column to factor times the vector, plus beta times itself.
    void scatter(const BlockLayout &layout,
                 const GroupVector &whole,
                 const double factor,
                 const double beta,
                 MultiVector &Y,
                 const std::size_t column)
    {
      const Teuchos::ArrayRCP<double> values = Y.getDataNonConst(column);
      auto *const y = reinterpret_cast<Complex *>(values.get());
      for (std::size_t i = 0, first = first_own_row(layout); i < Y.getLocalLength() / 2; ++i)
        y[i] = factor * entry(whole.data(), first + i) + (beta == 0 ? 0. : beta * y[i]);
    }

    /// M^-1 A, or its transpose, on the first column. In a Krylov basis the second is i times the
    /// first, and is left out.
    class PreconditionedOperator : public RealOperator
    {
    public:
      PreconditionedOperator(const StoredMatrix &matrix,
                             const BlockJacobi &preconditioner,
                             const bool transposed,
                             TrilinosTurn &turn)
        : matrix(matrix)
        , preconditioner(preconditioner)
        , transposed(transposed)
        , turn(turn)
        , map(make_map(*matrix.layout))
      {}

      Teuchos::RCP<const Map> getDomainMap() const override { return map; }
      Teuchos::RCP<const Map> getRangeMap() const override { return map; }

      void apply(const MultiVector &X,
                 MultiVector &Y,
                 Teuchos::ETransp /*mode*/,
                 const double alpha,
                 const double beta) const override
      {
        std::vector<GroupVector> x(1);
        x[0] = gather(*matrix.layout, X, 0);
        GroupVector y;
        turn.without([&] {
          y = transposed ? matrix.multiply_transposed(preconditioner.apply(x[0], true))
                         : preconditioner.apply(matrix.multiply(std::move(x))[0]);
        });
        scatter(*matrix.layout, y, alpha, beta, Y, 0);
      }

    private:
      const StoredMatrix &matrix;
      const BlockJacobi &preconditioner;
      bool transposed;
      TrilinosTurn &turn;
      Teuchos::RCP<const Map> map;
    };

    /// Stops GMRES when `is_done` says so of its residual.
    class Observer : public Belos::StatusTest<double, MultiVector, RealOperator>
    {
    public:
      explicit Observer(std::function<bool(double)> is_done)
        : is_done(std::move(is_done))
      {}

      Belos::StatusType
      checkStatus(Belos::Iteration<double, MultiVector, RealOperator> *iteration) override
      {
        std::vector<double> norms(2);
        iteration->getNativeResiduals(&norms);
        return status = is_done(norms[0]) ? Belos::Passed : Belos::Failed;
      }

      Belos::StatusType getStatus() const override { return status; }
      void reset() override {}
      void print(std::ostream & /*out*/, int /*indent*/) const override {}

    private:
      std::function<bool(double)> is_done;
      Belos::StatusType status = Belos::Undefined;
    };

    /// Adds to X the combination of the basis that has the least residual.
    void add_best(const Belos::GmresIterationState<double, MultiVector> &state, MultiVector &X)
    {
      std::vector<double> factors(state.curDim);
      for (int i = state.curDim; i-- > 0;)
      {
        double sum = -(*state.z)(i, 0);
        for (int j = i + 1; j < state.curDim; ++j)
          sum -= (*state.R)(i, j) * factors[j];
        factors[i] = sum / (*state.R)(i, i);
      }
      PairedOrthogonalisation::first_columns(*state.V, factors.size() / 2)
          .subtract_product(reinterpret_cast<const Complex *>(factors.data()),
                            reinterpret_cast<Complex *>(X.getDataNonConst(0).get()));
    }

    /// One cycle of block GMRES on [r, i r], which adds to X. Returns the number of iterations.
    unsigned int cycle(const Teuchos::RCP<const RealOperator> &op,
                       const Teuchos::RCP<PairedOrthogonalisation> &orthogonalisation,
                       MultiVector &X,
                       const MultiVector &R,
                       const unsigned int length,
                       const std::function<bool(double)> &is_done)
    {
      const double size = R.getVector(0)->norm2();
      const auto block = Teuchos::rcp(new MultiVector(R.getMap(), 2));
      block->getVectorNonConst(0)->scale(1 / size, R);
      const auto sizes = Teuchos::rcp(new Teuchos::SerialDenseMatrix<int, double>(2, 2));
      (*sizes)(0, 0) = (*sizes)(1, 1) = size;
      Belos::GmresIterationState<double, MultiVector> start;
      start.V = block;
      start.z = sizes;

      // The iteration asks the problem only for its operator and the shape of its vectors.
      const auto problem = Teuchos::rcp(
          new Belos::LinearProblem<double, MultiVector, RealOperator>(op, block, block));
      problem->setInitResVec(block);
      problem->setProblem();
      Teuchos::ParameterList parameters;
      parameters.set("Block Size", 2);
      parameters.set("Num Blocks", static_cast<int>(length));
      Belos::BlockGmresIter<double, MultiVector, RealOperator> iteration(
          problem, Teuchos::rcp(new Belos::OutputManager<double>(0)),
          Teuchos::rcp(new Observer(is_done)), orthogonalisation, parameters);
      iteration.initializeGmres(start);
      iteration.iterate();
      add_best(iteration.getState(), X);
      return std::max(1, iteration.getNumIters());
    }
  } // namespace

  void check_solver_tolerance(const double tolerance)
  {
    AssertThrow(tolerance >= 1e-14 && tolerance < 1,
                ExcInvalidTolerance(text("The solver's tolerance ", tolerance,
                                         " is outside the range from 1e-14 to 1.")));
  }

  SolveReport solve_by_gmres(const StoredMatrix &matrix,
                             const BlockJacobi &preconditioner,
                             const Complex *b,
                             Complex *x,
                             const SolveSettings &settings)
  {
    const double tolerance = settings.tolerance;
    const unsigned int max_iterations = settings.max_iterations;
    check_solver_tolerance(tolerance);
    const BlockLayout &layout = *matrix.layout;
    const auto preconditioned = [&](const GroupVector &vector) {
      GroupVector result = preconditioner.apply(vector, settings.transposed);
      layout.share_rows(result);
      return result;
    };
    const GroupVector guess = settings.from_guess ? layout.to_tree_order(0, x) : GroupVector();
    const GroupVector given = layout.to_tree_order(0, b);
    const GroupVector rhs = settings.transposed ? given : preconditioned(given);
    const double scale = magnitude_of(rhs.data(), rhs.size()).largest;
    AssertThrow(std::isfinite(scale),
                ExcNonFiniteInput("The right-hand side has an entry that is not finite."));
    std::fill_n(x, layout.size(0), 0.);
    if (scale < 1e-300)
      return {};

    TrilinosTurn turn(layout.processes.size == 1);
    const Teuchos::RCP<const RealOperator> op =
        Teuchos::rcp(new PreconditionedOperator(matrix, preconditioner, settings.transposed, turn));
    MultiVector B(op->getDomainMap(), 1);
    MultiVector X(op->getDomainMap(), 1);
    MultiVector R(op->getDomainMap(), 1);
    scatter(layout, rhs, 1 / scale, 0, B, 0);
    const double rhs_norm = B.getVector(0)->norm2();

    SolveReport report;
    const auto orthogonalisation = Teuchos::rcp(new PairedOrthogonalisation(
        layout.processes, [&turn](const std::function<void()> &work) { turn.without(work); }));
    const auto is_done = [&](const double residual) {
      if (settings.progress && residual > 0)
        turn.without([&] {
          settings.progress(
              std::clamp(std::log(residual / rhs_norm) / std::log(tolerance), 0., 1.));
        });
      return !(residual > 0.9 * tolerance * rhs_norm);
    };
    // The preconditioner of a small matrix is its inverse, and GMRES would find its basis
    // dependent.
    if (layout.size(0) <= BlockJacobi::block_size)
      X.assign(B);
    else if (settings.from_guess)
      scatter(layout, guess, 1 / scale, 0, X, 0);
    const auto longest = static_cast<unsigned int>(
        std::clamp<double>(shortest_restart + settings.spare_bytes * layout.processes.size /
                                                  krylov_bytes(layout.size(0)),
                           shortest_restart, longest_restart));
    for (unsigned int length = std::min(settings.first_restart, longest);;
         length = std::min(4 * length, longest))
    {
      R.assign(B);
      if (report.iterations > 0 || settings.from_guess || layout.size(0) <= BlockJacobi::block_size)
        op->apply(X, R, Teuchos::NO_TRANS, -1, 1);
      report.residual = R.getVector(0)->norm2() / rhs_norm;
      if (report.residual <= tolerance ||
          (settings.best_effort && report.iterations >= max_iterations))
        break;
      AssertThrow(report.iterations < max_iterations && std::isfinite(report.residual),
                  ExcNotConverged(text("GMRES did not converge: after ", report.iterations,
                                       " iterations the residual is ", report.residual,
                                       ", and the solver's tolerance is ", tolerance,
                                       ". Allow more iterations, or loosen that tolerance.")));

      const auto room = static_cast<unsigned int>(std::max<std::size_t>(layout.size(0), 2) - 1);
      report.iterations +=
          cycle(op, orthogonalisation, X, R,
                std::min({length, max_iterations - report.iterations, room}), is_done);
    }
    const GroupVector found = gather(layout, X, 0);
    turn.without(
        [&] { layout.from_tree_order(0, settings.transposed ? preconditioned(found) : found, x); });
    std::for_each(x, x + layout.size(0), [scale](Complex &value) { value *= scale; });
    return report;
  }
} // namespace nearbem::internal

namespace nearbem
{
  TpetraOperator::TpetraOperator(const HierarchicalMatrix &matrix)
    : matrix(matrix.matrix)
  {
    AssertThrow(this->matrix->layout->square,
                ExcBadInput("Only a matrix whose row i and column i belong to the same place can "
                            "be a Tpetra operator."));
    map = internal::make_map(*this->matrix->layout);
  }

  void TpetraOperator::apply(const MultiVector &X,
                             MultiVector &Y,
                             const Teuchos::ETransp mode,
                             const double alpha,
                             const double beta) const
  {
    AssertThrow(mode == Teuchos::NO_TRANS,
                ExcBadInput("TpetraOperator does not apply the transpose."));
    AssertThrow(
        X.getNumVectors() == Y.getNumVectors() && X.getMap()->isSameAs(*map) &&
            Y.getMap()->isSameAs(*map),
        ExcBadInput(
            "The vectors must have the operator's map, and as many columns as each other."));
    std::vector<internal::GroupVector> x;
    for (std::size_t column = 0; column < X.getNumVectors(); ++column)
      x.push_back(internal::gather(*matrix->layout, X, column));
    const std::vector<internal::GroupVector> y = matrix->multiply(std::move(x));
    for (std::size_t column = 0; column < y.size(); ++column)
      internal::scatter(*matrix->layout, y[column], alpha, beta, Y, column);
  }
} // namespace nearbem
