// Compression beside hmat-oss, on exp(ikr) / r between 20,000 points of the unit sphere at k = 10.
// Both take their entries from the same scalar function.
#include <nearbem/hierarchical_matrix.h>

#include "common/progress.h"
#include "harness.h"

#include <hmat/hmat.h>

namespace benchmarks
{
  namespace
  {
    using PeerComplex = std::complex<double>;
    using PeerVector = dealii::Vector<PeerComplex>;

    struct PointKernel
    {
      PointKernel()
      {
        constexpr int n = 20000;
        for (int i = 0; i < n; ++i)
        {
          const double z = 1 - (2 * i + 1.) / n;
          const double angle = i * M_PI * (3 - std::sqrt(5.));
          points.emplace_back(std::sqrt(1 - z * z) * std::cos(angle),
                              std::sqrt(1 - z * z) * std::sin(angle), z);
        }
        x.reinit(n);
        for (int i = 0; i < n; ++i)
          x[i] = std::polar(1., 1e-2 * i * i);
      }

      PeerComplex operator()(const std::size_t i, const std::size_t j) const
      {
        const double r = points[i].distance(points[j]);
        return i == j ? 0 : std::exp(PeerComplex(0, 10 * r)) / r;
      }

      /// Of the product with x, in every hundredth row.
      double error(const PeerVector &product) const
      {
        double error = 0;
        double size = 0;
        for (unsigned int i = 0; i < x.size(); i += 100)
        {
          PeerComplex exact;
          for (unsigned int j = 0; j < x.size(); ++j)
            exact += (*this)(i, j) * x[j];
          error += std::norm(product[i] - exact);
          size += std::norm(exact);
        }
        return std::sqrt(error / size);
      }

      std::vector<dealii::Point<3>> points;
      PeerVector x;
    };

    struct Compression
    {
      double seconds;
      double bytes;
      double error;
    };

    Compression by_nearbem(const PointKernel &kernel, const double tolerance)
    {
      std::vector<dealii::BoundingBox<3>> boxes;
      for (const dealii::Point<3> &point : kernel.points)
        boxes.emplace_back(std::pair(point, point));
      const examples::Stopwatch watch;
      const nearbem::HierarchicalMatrix matrix(
          boxes, boxes,
          [&kernel](const auto &rows, const auto &columns, PeerComplex *entry) {
            for (const unsigned int j : columns)
              for (const unsigned int i : rows)
                *entry++ = kernel(i, j);
          },
          tolerance);
      const double time = watch.seconds();
      PeerVector product;
      matrix.vmult(product, kernel.x);
      return {time, static_cast<double>(matrix.memory_consumption()), kernel.error(product)};
    }

    Compression by_hmat(PointKernel kernel, const double eta)
    {
      hmat_interface_t hmat;
      hmat_init_default_interface(&hmat, HMAT_DOUBLE_COMPLEX);
      hmat_settings_t settings;
      hmat_get_parameters(&settings);
      settings.maxLeafSize = 40;
      settings.compressionMinLeafSize = 10;
      hmat_set_parameters(&settings);
      hmat.init();

      const examples::Stopwatch watch;
      hmat_clustering_algorithm_t *median = hmat_create_clustering_median();
      hmat_clustering_algorithm_t *clustering = hmat_create_clustering_max_dof(median, 40);
      hmat_cluster_tree_t *tree = hmat_create_cluster_tree(
          &kernel.points[0][0], 3, static_cast<int>(kernel.points.size()), clustering);
      hmat_admissibility_t *admissibility = hmat_create_admissibility_standard(eta);
      hmat_matrix_t *matrix = hmat.create_empty_hmatrix_admissibility(tree, tree, 0, admissibility);
      hmat.set_low_rank_epsilon(matrix, 1e-4);
      hmat_assemble_context_t context;
      hmat_assemble_context_init(&context);
      context.compression = hmat_create_compression_aca_partial(1e-4);
      context.progress = nullptr;
      context.user_context = &kernel;
      context.simple_compute = [](void *data, const int i, const int j, void *entry) {
        *static_cast<PeerComplex *>(entry) = (*static_cast<PointKernel *>(data))(i, j);
      };
      hmat.assemble_generic(matrix, &context);
      const double time = watch.seconds();

      PeerVector x = kernel.x;
      PeerVector product(x.size());
      PeerComplex one = 1;
      PeerComplex zero = 0;
      hmat.gemv('N', &one, matrix, x.data(), &zero, product.data(), 1);
      hmat_info_t info;
      hmat.get_info(matrix, &info);
      hmat.destroy(matrix);
      hmat_delete_compression(context.compression);
      hmat_delete_admissibility(admissibility);
      hmat_delete_cluster_tree(tree);
      hmat_delete_clustering(clustering);
      hmat_delete_clustering(median);
      hmat.finalize();
      return {time, 16. * static_cast<double>(info.compressed_size), kernel.error(product)};
    }
  } // namespace

  void add_peer()
  {
    add("peer/hmat_oss", [](benchmark::State &state) {
      const PointKernel kernel;
      Compression theirs{HUGE_VAL, 0, 0};
      for (const double eta : {2., 4., 8.})
        if (const Compression now = by_hmat(kernel, eta); now.seconds < theirs.seconds)
          theirs = now;
      const Compression ours = by_nearbem(kernel, 1e-4);
      state.counters = {{"ours_faster", theirs.seconds / ours.seconds},
                        {"MiB", ours.bytes / 0x1p20},
                        {"their_MiB", theirs.bytes / 0x1p20},
                        {"error", ours.error},
                        {"their_error", theirs.error}};
      return ours.seconds;
    });
  }
} // namespace benchmarks
