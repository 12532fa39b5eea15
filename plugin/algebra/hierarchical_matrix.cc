#include <nearbem/hierarchical_matrix.h>

#include "algebra/gmres.h"
#include "base/text.h"

namespace nearbem
{
  using namespace internal;

  namespace
  {
    void check_size(const HierarchicalMatrix::VectorType &vector, const std::size_t size)
    {
      AssertThrow(vector.size() == size,
                  ExcBadInput(text("The vector has ", vector.size(),
                                   " entries, and the matrix needs ", size, '.')));
    }
  } // namespace

  HierarchicalMatrix::HierarchicalMatrix(const std::vector<dealii::BoundingBox<3>> &row_boxes,
                                         const std::vector<dealii::BoundingBox<3>> &column_boxes,
                                         const BlockFunction &entries,
                                         const AdditionalData &data)
  {
    const bool compressed = data.compression_tolerance != 0;
    if (compressed)
      check_compression_tolerance(data.compression_tolerance);
    const std::array<std::vector<Box>, 2> boxes{
        {plain_boxes(row_boxes), plain_boxes(column_boxes)}};
    for (const std::vector<Box> &side : boxes)
      for (std::size_t i = 0; i < side.size(); ++i)
        AssertThrow(std::isfinite(side[i].diameter()),
                    ExcNonFiniteInput(text("Bounding box ", i, " is not finite.")));
    matrix = std::make_shared<StoredMatrix>(
        std::make_shared<BlockLayout>(boxes[0], boxes[1], compressed, Processes(data.communicator)),
        entries, data.compression_tolerance, Progress());
  }

  HierarchicalMatrix::size_type HierarchicalMatrix::m() const { return matrix->layout->size(0); }

  HierarchicalMatrix::size_type HierarchicalMatrix::n() const { return matrix->layout->size(1); }

  void HierarchicalMatrix::vmult(VectorType &dst, const VectorType &src) const
  {
    check_size(src, n());
    VectorType product(m());
    matrix->multiply(src.data(), product.data());
    dst.swap(product);
  }

  void HierarchicalMatrix::Tvmult(VectorType &dst, const VectorType &src) const
  {
    check_size(src, m());
    const GroupVector product =
        matrix->multiply_transposed(matrix->layout->to_tree_order(0, src.data()));
    dst.reinit(n(), true);
    matrix->layout->from_tree_order(1, product, dst.data());
  }

  unsigned int HierarchicalMatrix::solve(VectorType &x,
                                         const VectorType &b,
                                         const double tolerance,
                                         const unsigned int max_iterations) const
  {
    check_size(b, m());
    AssertThrow(
        matrix->layout->square,
        ExcBadInput(
            "Only a matrix whose row i and column i belong to the same place can be solved."));
    VectorType solution(n());
    const SolveReport report = solve_by_gmres(*matrix, BlockJacobi(*matrix), b.data(),
                                              solution.data(), {tolerance, max_iterations});
    x.swap(solution);
    return report.iterations;
  }

  double HierarchicalMatrix::compression_error() const { return matrix->sampled_error; }

  std::size_t HierarchicalMatrix::memory_consumption() const { return matrix->bytes(); }
} // namespace nearbem
