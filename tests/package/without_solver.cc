// Without Trilinos the product works, and solve() links and says what is missing.
#include <nearbem/hierarchical_matrix.h>

int main()
try
{
  const std::vector<dealii::BoundingBox<3>> boxes(1);
  const nearbem::HierarchicalMatrix three(
      boxes, boxes, [](const auto &, const auto &, std::complex<double> *entry) { *entry = 3; },
      0.);
  dealii::Vector<double> x(1);
  x[0] = 2;
  three.vmult(x, x);
  if (x[0] == 6)
  {
    nearbem::HierarchicalMatrix::VectorType z(1);
    three.solve(z, z);
  }
  return 1;
}
catch (const nearbem::ExcFailure &failure)
{
  return failure.message().find("needs Trilinos") == std::string::npos ? 1 : 0;
}
catch (...)
{
  return 1;
}
