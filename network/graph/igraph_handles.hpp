#pragma once

// Owners of igraph's C objects. Only for code that links igraph.

#include <igraph.h>

#include <stdexcept>
#include <string>
#include <vector>

namespace channel::network {

inline void check_igraph(igraph_error_t status) {
  if (status != IGRAPH_SUCCESS) throw std::runtime_error(std::string("igraph: ") + igraph_strerror(status));
}

/// While it lives, igraph returns its errors instead of aborting.
class IgraphErrorScope {
 public:
  IgraphErrorScope() : previous_(igraph_set_error_handler(igraph_error_handler_ignore)) {}
  ~IgraphErrorScope() { igraph_set_error_handler(previous_); }
  IgraphErrorScope(const IgraphErrorScope&) = delete;
  IgraphErrorScope& operator=(const IgraphErrorScope&) = delete;

 private:
  igraph_error_handler_t* previous_;
};

template <typename Object, void (*Destroy)(Object*)>
class IgraphHandle {
 public:
  /// Calls create(&object, arguments...).
  template <typename Create, typename... Arguments>
  explicit IgraphHandle(Create create, Arguments... arguments) {
    check_igraph(create(&object_, arguments...));
  }
  ~IgraphHandle() { Destroy(&object_); }
  IgraphHandle(const IgraphHandle&) = delete;
  IgraphHandle& operator=(const IgraphHandle&) = delete;

  Object* get() { return &object_; }
  const Object* get() const { return &object_; }

 private:
  Object object_{};
};

using IgraphGraph = IgraphHandle<igraph_t, igraph_destroy>;
using IgraphIntegers = IgraphHandle<igraph_vector_int_t, igraph_vector_int_destroy>;
using IgraphReals = IgraphHandle<igraph_vector_t, igraph_vector_destroy>;

inline IgraphReals igraph_reals(const std::vector<double>& values) {
  return IgraphReals(igraph_vector_init_array, values.data(), static_cast<igraph_integer_t>(values.size()));
}

/// `ends` holds the start and the end of each link in turn.
inline IgraphGraph igraph_graph(std::size_t nodes, const std::vector<igraph_integer_t>& ends, bool directed) {
  const IgraphIntegers list(igraph_vector_int_init_array, ends.data(),
                            static_cast<igraph_integer_t>(ends.size()));
  return IgraphGraph(igraph_create, list.get(), static_cast<igraph_integer_t>(nodes), directed);
}

}  // namespace channel::network
