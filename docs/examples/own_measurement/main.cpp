// channel_dns with one more measurement: when does each tracer first enter the layer next to a wall, and how
// fast does the fluid carry it in? The result is arrivals.h5. docs/extending.md explains the parts.

#include <algorithm>
#include <channel/dns.hpp>
#include <cmath>
#include <numeric>

class Arrivals : public channel::Measurement {
 public:
  Arrivals() : Measurement("arrivals") {}

  void keys(channel::Keys& keys) override { keys.add("layer_plus", layer_plus_, 0, 1e6); }

  void sample(channel::Run& run) override {
    const auto releases = run.releases();
    if (releases.empty() || !releases[0].followed) return;
    const channel::Release& tracers = releases[0];
    const auto fluid = run.fluid_velocity(tracers);

    // Those that are in the layer at the first sample have not arrived: they were there.
    const bool first = time_plus_.empty();
    has_been_there_.resize(tracers.position.size());
    std::array<double, 3> sums{};  // arrivals, their speeds towards the wall, and v^2 at the layer's edge
    for (std::size_t i = 0; i < tracers.position.size(); ++i) {
      const double y = tracers.position[i][1];
      if (has_been_there_[i] != 0 || run.re_tau() * std::min(y, 2 - y) > layer_plus_) continue;
      has_been_there_[i] = 1;
      if (first) continue;
      sums[0] += 1;
      sums[1] += y < 1 ? -fluid[i][1] : fluid[i][1];
    }

    // For comparison, the fluid's own v on the first plane of the grid outside the lower layer.
    const auto y = run.y();
    const auto edge = std::ranges::lower_bound(y, layer_plus_ / run.re_tau()) - y.begin();
    run.visit_planes([&](const channel::Plane& plane) {
      const auto v = plane.values;
      if (plane.component != 1 || plane.j != edge) return;
      sums[2] = std::inner_product(v.begin(), v.end(), v.begin(), 0.0) / static_cast<double>(v.size());
    });

    run.sum_over_ranks(sums);
    time_plus_.push_back(run.time_plus());
    count_.push_back(sums[0]);
    speed_.push_back(sums[0] > 0 ? sums[1] / sums[0] : NAN);
    v_rms_.push_back(std::sqrt(sums[2]));
  }

  void state(const channel::Run& run, channel::State& state) override {
    state.global("time_plus", time_plus_);
    state.global("count", count_);
    state.global("speed", speed_);
    state.global("v_rms", v_rms_);
    // Before the first sample there may be no release. On resuming, the lines above have filled time_plus_.
    if (!time_plus_.empty()) state.per_particle("has_been_there", run.releases()[0], has_been_there_);
  }

  void results(const channel::Run& /*run*/, channel::Results& results) override {
    const channel::Axis time{"time_plus", time_plus_.size()};
    results.add({"time_plus", "nu/u_tau^2", {time}, time_plus_});
    results.add({"count", "1", {time}, count_});
    results.add({"speed", "u_tau", {time}, speed_});
    results.add({"v_rms", "u_tau", {time}, v_rms_});
  }

 private:
  double layer_plus_ = 30;
  std::vector<char> has_been_there_;  // for each of this rank's tracers
  std::vector<double> time_plus_, count_, speed_, v_rms_;
};

int main(int argc, char** argv) { return channel::run(argc, argv, std::make_unique<Arrivals>()); }
