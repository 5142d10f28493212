#include <nlohmann/json.hpp>

#include "io/network/network_file.hpp"

namespace channel::io {
namespace {

using Json = nlohmann::ordered_json;
using Status = network::Headline::Status;

Json or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

const char* name_of(Status status) {
  if (status == Status::measured) return "measured";
  return status == Status::not_reached ? "not_reached" : "unavailable";
}

}  // namespace

std::string headlines_json(const network::Results& results) {
  Json all = Json::object();
  for (const network::Headline& headline : results.headlines) {
    all[headline.key] = {{"status", name_of(headline.status)},
                         {"value", or_null(headline.value)},
                         {"half_width", or_null(headline.half_width)},
                         {"releases", headline.releases},
                         {"units", headline.units},
                         {"description", headline.description},
                         {"note", headline.note}};
  }
  return all.dump();
}

}  // namespace channel::io
