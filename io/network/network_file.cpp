#include "io/network/network_file.hpp"

#include <algorithm>
#include <numeric>

#include "io/base/publish.hpp"
#include "io/hdf5/file.hpp"
#include "io/hdf5/stamp.hpp"
#include "io/network/format.hpp"
#include "network/graph/undefined.hpp"
#include "network/partition.hpp"

namespace channel::io {
namespace {

using network::Network;
using network::Partition;
using network::Results;

/// Smaller arrays gain less from compression than their chunk index takes.
constexpr std::int64_t kLeastCompressed = 1024;

template <class Number>
hdf5::Dataset create(hdf5::File& file, const std::string& name, const hdf5::Shape& shape,
                     std::string_view units, const hdf5::Shape& chunk = {}) {
  const std::int64_t size = std::accumulate(shape.begin(), shape.end(), std::int64_t{1}, std::multiplies<>());
  const hdf5::Storage storage{.compressed = true, .chunk = chunk};
  return file.create_dataset<Number>(name, shape, units,
                                     size >= kLeastCompressed ? storage : hdf5::Storage{});
}

void write_array(hdf5::File& file, const std::string& name, const network::Array& array) {
  const hdf5::Shape shape(array.shape.begin(), array.shape.end());
  const hdf5::Dataset dataset = array.integer ? create<std::int64_t>(file, name, shape, array.units)
                                              : create<double>(file, name, shape, array.units);
  dataset.write(array.values, hdf5::Shape(shape.size(), 0), shape);
}

/// A [snapshot][start][end] array over the levels. fill(network, matrix) is given one matrix of zeros at a
/// time.
template <class Number, class Fill>
void write_level_matrices(hdf5::File& file, const std::string& name, std::string_view units,
                          const Results& results, std::int64_t levels, Fill fill) {
  const hdf5::Shape one{1, levels, levels};
  const auto dataset = create<Number>(file, name, {std::ssize(results.networks), levels, levels}, units, one);
  std::vector<Number> matrix;
  for (std::int64_t t = 0; t < std::ssize(results.networks); ++t) {
    matrix.assign(levels * levels, 0);
    fill(results.networks[t], matrix);
    dataset.write(matrix, {t, 0, 0}, one);
  }
}

/// Adds each link's value to its pair of levels.
template <class Value, class Number>
void add_by_levels(const network::LinkCounts& links, const std::vector<Value>& values,
                   const Partition& partition, std::vector<Number>& matrix) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    matrix[partition.level_of_node(links.start[i]) * partition.levels() +
           partition.level_of_node(links.end[i])] += values[i];
  }
}

void write_position_density(hdf5::File& file, const Results& results, const Partition& partition) {
  const int levels = partition.levels();
  write_level_matrices<double>(
      file, "position_pdf", "1", results, levels, [&](const Network& one, auto& matrix) {
        add_by_levels(one.links, one.links.count, partition, matrix);
        for (auto row = matrix.begin(); row != matrix.end(); row += levels) {
          const double released = std::accumulate(row, row + levels, 0.0);
          for (int end = 0; end < levels; ++end)
            row[end] = released > 0 ? row[end] / released / partition.share(end) : network::kUndefinedValue;
        }
      });
}

void write_dense_links(hdf5::File& file, const Results& results, const Partition& partition) {
  const int levels = partition.levels();
  write_level_matrices<std::int32_t>(file, "counts", "1", results, levels,
                                     [&](const Network& one, auto& matrix) {
                                       add_by_levels(one.links, one.links.count, partition, matrix);
                                     });
  write_level_matrices<double>(file, "edge_betweenness", "1", results, levels,
                               [&](const Network& one, auto& matrix) {
                                 if (one.betweenness.empty())
                                   std::ranges::fill(matrix, network::kUndefinedValue);
                                 add_by_levels(one.links, one.betweenness, partition, matrix);
                               });
}

void write_sparse_links(hdf5::File& file, const Results& results) {
  std::vector<std::int64_t> offsets{0};
  for (const Network& one : results.networks) offsets.push_back(offsets.back() + std::ssize(one.links.count));
  file.write("links/offset", offsets, "1");
  const auto write_column = [&](const hdf5::Dataset& dataset, auto column_of) {
    for (std::size_t t = 0; t < results.networks.size(); ++t) {
      const std::int64_t size = offsets[t + 1] - offsets[t];
      if (size > 0) dataset.write(column_of(results.networks[t]), {offsets[t]}, {size});
    }
  };
  using network::LinkCounts;
  for (const auto& column :
       {std::pair{"links/start", &LinkCounts::start}, std::pair{"links/end", &LinkCounts::end},
        std::pair{"links/count", &LinkCounts::count}}) {
    write_column(create<std::int32_t>(file, column.first, {offsets.back()}, "1"),
                 [&](const Network& one) { return one.links.*column.second; });
  }
  if (std::ranges::all_of(results.networks, [](const Network& one) { return one.betweenness.empty(); }))
    return;
  write_column(create<double>(file, "links/betweenness", {offsets.back()}, "1"), [](const Network& one) {
    return one.betweenness.empty() ? std::vector<double>(one.links.count.size(), network::kUndefinedValue)
                                   : one.betweenness;
  });
}

void write_attributes(hdf5::File& file, const Results& results, const Partition& partition) {
  file.set_attribute("re_tau", results.domain.re_tau);
  file.set_attribute("lx", results.domain.lx);
  file.set_attribute("lz", results.domain.lz);
  file.set_attribute("levels", partition.levels());
  file.set_attribute("cells_x", partition.cells_x());
  file.set_attribute("cells_z", partition.cells_z());
  file.set_attribute("tracers", results.tracers);
  file.set_attribute("tracers_left_out", results.tracers_left_out);
  file.set_attribute("releases", results.releases);
  file.set_attribute("samples", results.samples);
  file.set_attribute("library_method", results.library_method);
  file.set_attribute("headlines", headlines_json(results));
}

}  // namespace

void write_network(const std::filesystem::path& path, const Results& results,
                   std::string_view resolved_case) {
  const Partition partition(results.settings.partition, results.domain);
  write_atomically(path, [&](const std::filesystem::path& partial) {
    hdf5::File file = hdf5::File::create(partial);
    hdf5::write_stamp(file, kNetworkFormat, resolved_case);
    write_attributes(file, results, partition);
    for (const auto& [name, array] : results.arrays) write_array(file, name, array);
    write_position_density(file, results, partition);
    if (partition.has_cells()) {
      write_sparse_links(file, results);
    } else {
      write_dense_links(file, results, partition);
    }
    file.close();
  });
}

}  // namespace channel::io
