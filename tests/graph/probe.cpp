// Lets the Python tests call the algorithms on one snapshot and compare them with other libraries.
//
// A request on standard input is a name, the number of arrays, and each array as its length and its values.
// The answer is one line per result, "name values...", and then an empty line.
#include <algorithm>
#include <cstdio>
#include <exception>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "network/fit/beta_test.hpp"
#include "network/fit/distributions.hpp"
#include "network/fit/well_mixed.hpp"
#include "network/graph/betweenness.hpp"
#include "network/graph/components.hpp"
#include "network/graph/girvan_newman.hpp"
#include "network/graph/large_communities.hpp"
#include "network/graph/node_metrics.hpp"
#include "network/graph/shrinking_graph.hpp"
#include "network/transfer/coherent_sets.hpp"
#include "network/transfer/mixing_measures.hpp"
#include "network/transfer/spectrum.hpp"

namespace channel::network {
namespace {

using Array = std::vector<double>;
using Arrays = std::vector<Array>;

template <typename Value = double>
void answer(const std::string& name, const std::vector<Value>& values) {
  std::printf("%s", name.c_str());
  for (const Value value : values) std::printf(" %.17g", static_cast<double>(value));
  std::printf("\n");
}

void answer(const std::string& name, double value) { answer(name, Array{value}); }

void answer(const std::string& name, const InOut& values) {
  answer(name + "_in", values.in);
  answer(name + "_out", values.out);
}

void answer(const Communities& communities) {
  answer("labels", communities.labels);
  answer("modularity", communities.modularity);
  answer("contributions", communities.contributions);
}

template <typename Integer>
std::vector<Integer> whole(const Array& values) {
  return {values.begin(), values.end()};
}

std::size_t size_in(const Array& values) { return static_cast<std::size_t>(values.at(0)); }

/// The first array holds the number of nodes, then start, end and count of each entry.
CountMatrix matrix_in(const Arrays& arrays) {
  const auto values = whole<std::int64_t>(arrays.at(0));
  std::vector<LinkCount> entries;
  for (std::size_t at = 1; at + 2 < values.size(); at += 3)
    entries.push_back({values[at], values[at + 1], values[at + 2]});
  return {size_in(arrays[0]), entries};
}

void metrics(const Arrays& arrays) {
  const CountMatrix matrix = CountMatrix::from_dense(size_in(arrays.at(0)), matrix_in(arrays).dense_counts());
  const Array& centres = arrays.at(1);
  answer("counts", matrix.dense_counts());
  answer("degree", degrees(matrix));
  answer("strength", strengths(matrix, Loops::kIncluded));
  answer("loopless", strengths(matrix, Loops::kExcluded));
  answer("length", link_lengths(matrix, [&](std::size_t i, std::size_t j) {
           return std::abs(centres[i] - centres[j]);
         }));
  Array distances = centres;
  for (double& value : distances) value = mean_distance_to_channel(value, 1);
  answer("mean_distance", distances);
  const MeanAndSpread in = mean_and_spread(degrees(matrix).in);
  answer("degree_moments", Array{in.mean, in.spread, mean_and_spread(degrees(matrix).out).spread});
}

void paths(const Arrays& arrays) {
  const CountMatrix matrix = matrix_in(arrays);
  const Betweenness result = betweenness(matrix);
  answer("node", result.node);
  answer("link", matrix.dense(result.link));
}

void removals(const Arrays& arrays) {
  std::vector<std::int64_t> links;
  for (const LinkCount& link : girvan_newman_removals(matrix_in(arrays)))
    links.insert(links.end(), {link.start, link.end});
  answer("links", links);
}

/// Edge betweenness, [end][start], after the given removals and without any refresh.
void shrink(const Arrays& arrays) {
  ShrinkingGraph graph(matrix_in(arrays));
  const auto links = whole<std::size_t>(arrays.at(1));
  for (std::size_t at = 0; at + 1 < links.size(); at += 2) graph.remove(links[at], links[at + 1]);
  Array values;
  for (std::size_t end = 0; end < size_in(arrays[0]); ++end) {
    values.insert(values.end(), graph.betweenness_into(end).begin(), graph.betweenness_into(end).end());
  }
  answer("link", values);
}

void library_communities(const Arrays& arrays) {
  const auto method = size_in(arrays.at(1)) == 0 ? LargeGraphMethod::kInfomap : LargeGraphMethod::kLeiden;
  answer(large_graph_communities(matrix_in(arrays), method, size_in(arrays.at(2))));
}

void compare(const Arrays& arrays) {
  const Agreement result = agreement(whole<std::int32_t>(arrays.at(0)), whole<std::int32_t>(arrays.at(1)));
  answer("scores", Array{result.mutual_information, result.adjusted_rand});
}

void beta(BetaTester& tester, const Arrays& arrays) {
  Array positions = arrays.at(0);
  const BetaShape shape = fit_beta(beta_statistics(positions));
  std::ranges::sort(positions);
  const BetaGoodness result = tester.test(shape, positions.size(), beta_distance(positions, shape));
  answer("shape", Array{result.shape.alpha, result.shape.beta});
  answer("spread", beta_spread(result.shape));
  answer("distance", result.distance);
  answer("p_value", result.p_value);
  answer("bootstrap_p", result.bootstrap_p);
}

void poisson(const Arrays& arrays) {
  const CountMatrix matrix = matrix_in(arrays);
  const PoissonGoodness result = test_poisson(matrix, arrays.at(1));
  answer("mean", result.mean);
  answer("distance", result.distance);
  answer("p_value", result.p_value);
  answer("dispersion", result.dispersion);
  answer("dispersion_p", result.dispersion_p);
  answer("histogram", count_histogram(matrix, 6));
}

void mixed_degrees(const Arrays& arrays) {
  const WellMixedDegrees result = well_mixed_degrees(whole<std::int64_t>(arrays.at(0)), arrays.at(1));
  answer("values", Array{result.mean, result.mean_error, result.spread_in, result.spread_out});
}

void spectrum(const Arrays& arrays) {
  const CountMatrix matrix = matrix_in(arrays);
  const double modulus = second_eigenvalue(matrix);
  answer("modulus", modulus);
  answer("mixing_time", mixing_time(modulus, arrays.at(1).at(0)));
  answer("noise_floor", eigenvalue_noise_floor(matrix));
}

void coherent(const Arrays& arrays) {
  const CoherentSets result = coherent_sets(matrix_in(arrays), size_in(arrays.at(1)));
  answer("values", result.singular.values);
  for (std::size_t index = 0; index < result.singular.values.size(); ++index) {
    answer("left" + std::to_string(index), result.singular.left[index]);
    answer("right" + std::to_string(index), result.singular.right[index]);
  }
  answer("start", result.start);
  answer("end", result.end);
  answer("coherence", result.coherence);
}

void mixing(const Arrays& arrays) {
  const CountMatrix matrix = matrix_in(arrays);
  answer("entropy", network_entropy(matrix));
  answer("coherence", coherence_ratios(matrix, whole<std::int32_t>(arrays.at(1))));
  answer("mixing", mixing_parameters(matrix, whole<std::int32_t>(arrays.at(1))));
}

using Request = std::function<void(const Arrays&)>;

/// Each array holds the arguments of one call.
Request for_each_array(double (*function)(const Array&)) {
  return [function](const Arrays& arrays) {
    Array values(arrays.size());
    for (std::size_t call = 0; call < arrays.size(); ++call) values[call] = function(arrays[call]);
    answer("values", values);
  };
}

std::map<std::string, Request> requests(BetaTester& tester) {
  return {
      {"metrics", metrics},
      {"betweenness", paths},
      {"components", [](const Arrays& a) { answer("labels", strong_components(matrix_in(a))); }},
      {"score",
       [](const Arrays& a) { answer(score_communities(matrix_in(a), whole<std::int32_t>(a.at(1)))); }},
      {"girvan_newman", [](const Arrays& a) { answer(girvan_newman(matrix_in(a))); }},
      {"removals", removals},
      {"shrink", shrink},
      {"has_igraph", [](const Arrays&) { answer("value", has_large_graph_methods() ? 1.0 : 0.0); }},
      {"library_communities", library_communities},
      {"agreement", compare},
      {"beta", [&tester](const Arrays& a) { beta(tester, a); }},
      {"poisson", poisson},
      {"mixed_degrees", mixed_degrees},
      {"spectrum", spectrum},
      {"coherent", coherent},
      {"mixing", mixing},
      {"beta_cdf", for_each_array([](const Array& a) { return beta_cdf(a.at(0), a.at(1), a.at(2)); })},
      {"chi_squared_tail", for_each_array([](const Array& a) { return chi_squared_tail(a.at(0), a.at(1)); })},
      {"student_t", for_each_array([](const Array& a) { return student_t_quantile(a.at(0), a.at(1)); })},
      {"kolmogorov_tail",
       for_each_array([](const Array& a) { return kolmogorov_tail(a.at(1), size_in(a)); })},
      {"poisson_probability", for_each_array([](const Array& a) {
         return poisson_probability(static_cast<std::int64_t>(a.at(0)), a.at(1));
       })},
  };
}

Arrays read_arrays(std::istream& input) {
  std::size_t size = 0;
  input >> size;
  Arrays arrays(size);
  for (Array& array : arrays) {
    input >> size;
    array.resize(size);
    for (double& value : array) input >> value;
  }
  return arrays;
}

}  // namespace
}  // namespace channel::network

int main() {
  std::ios::sync_with_stdio(false);
  channel::network::BetaTester tester;
  for (std::string name; std::cin >> name;) {
    try {
      const auto arrays = channel::network::read_arrays(std::cin);
      channel::network::requests(tester).at(name)(arrays);
    } catch (const std::exception& error) {
      std::printf("error %s\n", error.what());
    }
    std::printf("\n");
    std::fflush(stdout);
  }
}
