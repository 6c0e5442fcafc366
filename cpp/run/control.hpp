// Threads, the time limit, progress and interruption, for one call.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>

namespace extremal {

// Thrown by Control::poll. An engine that has a partial result catches it.
struct TimeUp : std::runtime_error {
  TimeUp() : std::runtime_error("the time limit was reached") {}
};

class Crew;

class Control {
 public:
  // `heartbeat` runs on the calling thread about twenty times a second, and may throw.
  Control(int threads, double seconds, std::function<void()> heartbeat);

  int threads() const { return threads_; }

  // Call every few milliseconds at least, from any thread; it costs about 30 ns. It throws when
  // the work should stop. Catch only TimeUp.
  void poll();

  // Runs task(index, worker) for every index below `count`, where worker < threads(). Indices are
  // handed out in order. The first exception stops the others at their next poll, and is rethrown.
  // A task that waits for another must poll while it does. Nested calls run on one thread.
  void parallel_for(size_t count, const std::function<void(size_t index, int worker)>& task);

  // For the progress display.
  std::atomic<double> fraction_done{-1};  // negative while unknown
  std::atomic<uint64_t> found{0};
  std::atomic<double> gap{-1};  // of an optimisation; negative where there is none

 private:
  using Clock = std::chrono::steady_clock;

  int threads_;
  Clock::time_point deadline_, next_heartbeat_;
  std::function<void()> heartbeat_;
  std::shared_ptr<Crew> crew_;
  std::atomic<bool> in_parallel_{false}, abandoned_{false};
};

}  // namespace extremal
