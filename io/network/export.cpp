#include "io/network/export.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>
#include <string>

#include "io/base/errors.hpp"
#include "io/base/publish.hpp"
#include "io/hdf5/file.hpp"
#include "io/network/format.hpp"
#include "network/settings.hpp"

namespace channel::io {
namespace {

struct Column {
  std::string name;
  bool integer;
  std::vector<double> values;  ///< NaN is written as no value

  [[nodiscard]] std::string text(std::size_t row) const {
    if (std::isnan(values[row])) return "";
    return integer ? fmt::format("{:.0f}", values[row]) : fmt::format("{}", values[row]);
  }
};

using Table = std::vector<Column>;

struct Graph {
  double lag_plus = 0;
  Table nodes;  ///< the first column is the id
  Table links;  ///< the first two are the source and the target
};

[[noreturn]] void refuse(const hdf5::File& file, const std::string& cause) {
  throw InputError(file.path().string() + ": " + cause);
}

/// Row `index` of a dataset, which must have `size` values.
std::vector<double> read_row(const hdf5::File& file, const std::string& name, std::int64_t index,
                             std::int64_t size) {
  const hdf5::Dataset dataset = file.dataset(name);
  hdf5::Shape count = dataset.shape();
  if (count.empty() || index >= count[0] || dataset.size() != count[0] * size) {
    refuse(file, "/" + name + " does not have the shape of the network");
  }
  hdf5::Shape start(count.size(), 0);
  start[0] = index;
  count[0] = 1;
  std::vector<double> row(size);
  dataset.read(row, start, count);
  return row;
}

Table read_nodes(const hdf5::File& file, std::int64_t snapshot, std::int64_t nodes) {
  Table table{{"id", true, std::vector<double>(nodes)}};
  for (std::int64_t node = 0; node < nodes; ++node) table[0].values[node] = static_cast<double>(node);
  const bool cells = file.has("node_centre");
  const auto centres = file.read<double>(cells ? "node_centre" : "level_centre_plus");
  if (std::ssize(centres) != (cells ? 3 : 1) * nodes)
    refuse(file, "the nodes' centres do not fit the network");
  if (!cells) table.push_back({"y_plus", false, centres});
  for (int axis = 0; cells && axis < 3; ++axis) {
    Column& column =
        table.emplace_back(Column{std::array{"x", "y", "z"}[axis], false, std::vector<double>(nodes)});
    for (std::int64_t node = 0; node < nodes; ++node) column.values[node] = centres[3 * node + axis];
  }
  for (const char* name :
       {"tracers_by_start", "degree_in", "degree_out", "strength_in", "strength_out", "link_length_in_plus",
        "link_length_out_plus", "betweenness", "entropy", "community", "library_community", "coherent_set"}) {
    const bool integer = file.dataset(name).type().kind != hdf5::Type::Kind::real;
    Column& column = table.emplace_back(Column{name, integer, read_row(file, name, snapshot, nodes)});
    if (integer) std::ranges::replace(column.values, -1.0, std::nan(""));
  }
  return table;
}

Table no_links() {
  return {{"source", true, {}}, {"target", true, {}}, {"count", true, {}}, {"betweenness", false, {}}};
}

Table read_dense_links(const hdf5::File& file, std::int64_t snapshot, std::int64_t nodes) {
  const auto counts = read_row(file, "counts", snapshot, nodes * nodes);
  const auto betweenness = read_row(file, "edge_betweenness", snapshot, nodes * nodes);
  Table table = no_links();
  for (std::int64_t start = 0, pair = 0; start < nodes; ++start) {
    for (std::int64_t end = 0; end < nodes; ++end, ++pair) {
      if (counts[pair] == 0) continue;
      const std::array row{static_cast<double>(start), static_cast<double>(end), counts[pair],
                           betweenness[pair]};
      for (std::size_t i = 0; i < row.size(); ++i) table[i].values.push_back(row[i]);
    }
  }
  return table;
}

Table read_sparse_links(const hdf5::File& file, std::int64_t snapshot) {
  const auto offsets = file.read<std::int64_t>("links/offset");
  if (snapshot + 1 >= std::ssize(offsets) || offsets[snapshot] < 0 ||
      offsets[snapshot + 1] < offsets[snapshot] ||
      offsets[snapshot + 1] > file.dataset("links/count").size()) {
    refuse(file, "/links/offset does not fit the links");
  }
  const std::int64_t size = offsets[snapshot + 1] - offsets[snapshot];
  const std::array names{"links/start", "links/end", "links/count", "links/betweenness"};
  Table table = no_links();
  for (std::size_t i = 0; i < names.size(); ++i) {
    table[i].values.assign(size, std::nan(""));
    if (size > 0 && (table[i].integer || file.has(names[i]))) {
      file.dataset(names[i]).read(table[i].values, {offsets[snapshot]}, {size});
    }
  }
  return table;
}

Column weights(const hdf5::File& file, const Table& links, const std::vector<double>& released) {
  Column column{"weight", false, links[2].values};
  const auto is_node = [&](double id) { return id >= 0 && id < static_cast<double>(released.size()); };
  for (std::size_t link = 0; link < column.values.size(); ++link) {
    if (!is_node(links[0].values[link]) || !is_node(links[1].values[link]))
      refuse(file, "a link joins no nodes");
    column.values[link] /= released[static_cast<std::size_t>(links[0].values[link])];
  }
  return column;
}

Graph read_graph(const std::filesystem::path& source, std::optional<double> lag_plus) {
  const hdf5::File file = hdf5::File::open(source);
  if (hdf5::check_stamp(file, kNetworkFormat) == 0) refuse(file, "this is not a network file");
  const auto lags = file.read<double>("time_plus");
  const std::int64_t nodes = file.dataset("d0_plus").size();
  if (lags.empty() || nodes > network::kMaxNodes)
    refuse(file, "the network has no snapshot, or too many nodes");
  const double wanted = std::min(lag_plus.value_or(lags.back()), lags.back());
  const auto nearest = std::ranges::min_element(lags, {}, [&](double lag) { return std::abs(lag - wanted); });
  const std::int64_t snapshot = nearest - lags.begin();

  Graph graph{
      *nearest, read_nodes(file, snapshot, nodes),
      file.has("counts") ? read_dense_links(file, snapshot, nodes) : read_sparse_links(file, snapshot)};
  graph.links.insert(graph.links.begin() + 2,
                     weights(file, graph.links, read_row(file, "tracers_by_start", snapshot, nodes)));
  return graph;
}

void write_csv(std::ostream& out, const Table& table) {
  const auto separator = [&](const Column& column) { return &column == &table.back() ? '\n' : ','; };
  for (const Column& column : table) out << column.name << separator(column);
  for (std::size_t row = 0; row < table.front().values.size(); ++row) {
    for (const Column& column : table) out << column.text(row) << separator(column);
  }
}

void write_keys(std::ostream& out, const char* element, const Table& table, std::size_t identifying) {
  for (std::size_t i = identifying; i < table.size(); ++i) {
    out << fmt::format(R"(  <key id="{0}_{1}" for="{0}" attr.name="{1}" attr.type="{2}"/>)", element,
                       table[i].name, table[i].integer ? "long" : "double")
        << '\n';
  }
}

/// The first `identifying` columns are attributes of the element, and the others its data.
void write_elements(std::ostream& out, const char* element, const Table& table, std::size_t identifying) {
  for (std::size_t row = 0; row < table.front().values.size(); ++row) {
    out << "    <" << element;
    for (std::size_t i = 0; i < identifying; ++i)
      out << ' ' << table[i].name << "=\"" << table[i].text(row) << '"';
    out << '>';
    for (std::size_t i = identifying; i < table.size(); ++i) {
      const std::string text = table[i].text(row);
      if (!text.empty())
        out << "<data key=\"" << element << '_' << table[i].name << "\">" << text << "</data>";
    }
    out << "</" << element << ">\n";
  }
}

void write_graphml(std::ostream& out, const Graph& graph) {
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n"
         "  <key id=\"time_plus\" for=\"graph\" attr.name=\"time_plus\" attr.type=\"double\"/>\n";
  write_keys(out, "node", graph.nodes, 1);
  write_keys(out, "edge", graph.links, 2);
  out << fmt::format("  <graph edgedefault=\"directed\">\n    <data key=\"time_plus\">{}</data>\n",
                     graph.lag_plus);
  write_elements(out, "node", graph.nodes, 1);
  write_elements(out, "edge", graph.links, 2);
  out << "  </graph>\n</graphml>\n";
}

}  // namespace

Exported export_network(const std::filesystem::path& source, std::optional<double> lag_plus,
                        ExportFormat format, const std::filesystem::path& target) {
  const Graph graph = read_graph(source, lag_plus);
  if (std::error_code ignored; std::filesystem::equivalent(source, target, ignored)) {
    throw InputError(target.string() + ": the export would replace the network file itself");
  }
  if (format == ExportFormat::graphml) {
    write_text_file(target, [&](std::ostream& out) { write_graphml(out, graph); });
    return {graph.lag_plus, {target}};
  }
  const std::filesystem::path node_file = std::filesystem::path(target).replace_extension(".nodes.csv");
  write_text_file(target, [&](std::ostream& out) { write_csv(out, graph.links); });
  write_text_file(node_file, [&](std::ostream& out) { write_csv(out, graph.nodes); });
  return {graph.lag_plus, {target, node_file}};
}

}  // namespace channel::io
