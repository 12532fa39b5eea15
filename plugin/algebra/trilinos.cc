// All that uses Trilinos is in this file, because its headers take a minute to compile.
#include <nearbem/tpetra_operator.h>

#include "algebra/gmres.h"
#include "algebra/trilinos_turn.h"
#include "base/text.h"

#include <BelosBlockGmresSolMgr.hpp>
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
                 const Complex &factor,
                 const double beta,
                 MultiVector &Y,
                 const std::size_t column)
    {
      const Teuchos::ArrayRCP<double> values = Y.getDataNonConst(column);
      auto *const y = reinterpret_cast<Complex *>(values.get());
      for (std::size_t i = 0, first = first_own_row(layout); i < Y.getLocalLength() / 2; ++i)
        y[i] = factor * entry(whole.data(), first + i) + (beta == 0 ? 0. : beta * y[i]);
    }

    /// |b - factor a| / |a|
    double relative_difference(const GroupVector &a, const Complex &factor, const GroupVector &b)
    {
      double difference = 0;
      double norm = 0;
      for (std::size_t i = 0; i < a.size() * group_size; ++i)
      {
        difference += std::norm(entry(b.data(), i) - factor * entry(a.data(), i));
        norm += std::norm(entry(a.data(), i));
      }
      return difference == 0 ? 0 : std::sqrt(difference / norm);
    }

    /// Y = alpha M^-1 A X + beta Y, where M is the identity if there is no preconditioner. With
    /// `transposed` it is alpha (M^-1 A)^T X + beta Y.
    void apply_real_form(const StoredMatrix &matrix,
                         const BlockJacobi *preconditioner,
                         const bool transposed,
                         const MultiVector &X,
                         MultiVector &Y,
                         const double alpha,
                         const double beta,
                         TrilinosTurn &turn)
    {
      const BlockLayout &layout = *matrix.layout;
      const Complex i(0, 1);
      std::vector<GroupVector> x;
      for (std::size_t column = 0; column < X.getNumVectors(); ++column)
        x.push_back(gather(layout, X, column));
      const bool paired = x.size() == 2 && relative_difference(x[0], i, x[1]) < 1e-13;
      if (paired)
        x.pop_back();

      std::vector<GroupVector> y;
      turn.without([&] {
        if (transposed)
          for (const GroupVector &column : x)
            y.push_back(matrix.multiply_transposed(preconditioner->apply(column, true)));
        else
          matrix.multiply(x, y);
        if (preconditioner != nullptr && !transposed)
          for (GroupVector &column : y)
            column = preconditioner->apply(column);
      });
      for (std::size_t column = 0; column < y.size(); ++column)
        scatter(layout, y[column], alpha, beta, Y, column);
      if (paired)
        scatter(layout, y[0], i * alpha, beta, Y, 1);
    }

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
        apply_real_form(matrix, &preconditioner, transposed, X, Y, alpha, beta, turn);
      }

    private:
      const StoredMatrix &matrix;
      const BlockJacobi &preconditioner;
      bool transposed;
      TrilinosTurn &turn;
      Teuchos::RCP<const Map> map;
    };

    /// Tells the residual that GMRES has reached, and never stops it.
    class Observer : public Belos::StatusTest<double, MultiVector, RealOperator>
    {
    public:
      explicit Observer(std::function<void(double)> report)
        : report(std::move(report))
      {}

      Belos::StatusType
      checkStatus(Belos::Iteration<double, MultiVector, RealOperator> *iteration) override
      {
        std::vector<double> norms(2);
        iteration->getNativeResiduals(&norms);
        report(norms[0]);
        return Belos::Failed;
      }

      Belos::StatusType getStatus() const override { return Belos::Failed; }
      void reset() override {}
      void print(std::ostream & /*out*/, int /*indent*/) const override {}

    private:
      std::function<void(double)> report;
    };

    /// One cycle of block GMRES on [r, i r], from zero. Returns the number of iterations.
    unsigned int cycle(const Teuchos::RCP<const RealOperator> &op,
                       const Teuchos::RCP<MultiVector> &X,
                       const Teuchos::RCP<const MultiVector> &R,
                       const double tolerance,
                       const unsigned int length,
                       const std::function<void(double)> &report)
    {
      const auto problem =
          Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, RealOperator>(op, X, R));
      problem->setInitResVec(R);
      problem->setProblem();
      const auto parameters = Teuchos::rcp(new Teuchos::ParameterList());
      parameters->set("Block Size", 2);
      parameters->set("Num Blocks", static_cast<int>(length));
      parameters->set("Maximum Iterations", static_cast<int>(length));
      parameters->set("Maximum Restarts", 0);
      parameters->set("Convergence Tolerance", tolerance);
      parameters->set("Orthogonalization", "ICGS");
      parameters->set("Output Stream", Teuchos::RCP<std::ostream>(new Teuchos::oblackholestream()));
      Belos::BlockGmresSolMgr<double, MultiVector, RealOperator> solver(problem, parameters);
      solver.setDebugStatusTest(Teuchos::rcp(new Observer(report)));
      solver.solve();
      return std::max(1, solver.getNumIters());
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
    const double scale = largest_part(rhs.data(), rhs.size());
    AssertThrow(std::isfinite(scale),
                ExcNonFiniteInput("The right-hand side has an entry that is not finite."));
    std::fill_n(x, layout.size(0), 0.);
    if (scale < 1e-300)
      return {};

    TrilinosTurn turn(layout.processes.size == 1);
    const Teuchos::RCP<const RealOperator> op =
        Teuchos::rcp(new PreconditionedOperator(matrix, preconditioner, settings.transposed, turn));
    const auto vectors = [&op] { return Teuchos::rcp(new MultiVector(op->getDomainMap(), 2)); };
    const auto pair_up = [&](const GroupVector &from, const double factor, MultiVector &to) {
      scatter(layout, from, factor, 0, to, 0);
      scatter(layout, from, Complex(0, factor), 0, to, 1);
    };
    const auto B = vectors();
    const auto X = vectors();
    const auto R = vectors();
    pair_up(rhs, 1 / scale, *B);
    const double rhs_norm = B->getVector(0)->norm2();

    SolveReport report;
    const auto observe = [&](const double residual) {
      if (settings.progress && residual > 0)
        turn.without([&] {
          settings.progress(
              std::clamp(std::log(residual / rhs_norm) / std::log(tolerance), 0., 1.));
        });
    };
    // The preconditioner of a small matrix is its inverse, and GMRES would find its basis
    // dependent.
    if (layout.size(0) <= BlockJacobi::block_size)
      X->assign(*B);
    else if (settings.from_guess)
      pair_up(guess, 1 / scale, *X);
    const auto longest = static_cast<unsigned int>(
        std::clamp<double>(shortest_restart + settings.spare_bytes * layout.processes.size /
                                                  krylov_bytes(layout.size(0)),
                           shortest_restart, longest_restart));
    for (unsigned int length = std::min(settings.first_restart, longest);;
         length = std::min(4 * length, longest))
    {
      R->assign(*B);
      if (report.iterations > 0 || settings.from_guess || layout.size(0) <= BlockJacobi::block_size)
        op->apply(*X, *R, Teuchos::NO_TRANS, -1, 1);
      report.residual = R->getVector(0)->norm2() / rhs_norm;
      if (report.residual <= tolerance ||
          (settings.best_effort && report.iterations >= max_iterations))
        break;
      AssertThrow(report.iterations < max_iterations && std::isfinite(report.residual),
                  ExcNotConverged(text("GMRES did not converge: after ", report.iterations,
                                       " iterations the residual is ", report.residual,
                                       ", and the solver's tolerance is ", tolerance,
                                       ". Allow more iterations, or loosen that tolerance.")));

      const auto correction = vectors();
      pair_up(gather(layout, *R, 0), 1, *R);
      const auto room = static_cast<unsigned int>(std::max<std::size_t>(layout.size(0), 2) - 1);
      report.iterations +=
          cycle(op, correction, R, 0.9 * tolerance / report.residual,
                std::min({length, max_iterations - report.iterations, room}), observe);
      X->update(1, *correction, 1);
      pair_up(gather(layout, *X, 0), 1, *X);
    }
    const GroupVector found = gather(layout, *X, 0);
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
    // The caller is in Trilinos already.
    internal::TrilinosTurn none(false);
    internal::apply_real_form(*matrix, nullptr, false, X, Y, alpha, beta, none);
  }
} // namespace nearbem
