#include "run/control.hpp"

#include <algorithm>

#include "run/crew.hpp"

namespace extremal {
namespace {

constexpr std::chrono::milliseconds kHeartbeatPeriod(50);
constexpr double kForeverSeconds = 1e9;

// Unwinds a task after another has failed.
struct Abandoned {};

}  // namespace

Control::Control(int threads, double seconds, std::function<void()> heartbeat)
    : threads_(std::max(threads, 1)), heartbeat_(std::move(heartbeat)) {
  if (threads_ > 1) crew_ = std::make_shared<Crew>();
  const std::chrono::duration<double> allowed(std::min(seconds, kForeverSeconds));
  deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(allowed);
  next_heartbeat_ = Clock::now() + kHeartbeatPeriod;
}

void Control::poll() {
  if (abandoned_.load(std::memory_order_relaxed)) throw Abandoned();
  const auto now = Clock::now();
  if (now >= deadline_) throw TimeUp();
  if (!Crew::is_helper() && now >= next_heartbeat_) {
    next_heartbeat_ = now + kHeartbeatPeriod;
    if (heartbeat_) heartbeat_();
  }
}

void Control::parallel_for(size_t count, const std::function<void(size_t, int)>& task) {
  if (threads_ == 1 || count <= 1 || in_parallel_.exchange(true)) {
    for (size_t index = 0; index < count; ++index) task(index, 0);
    return;
  }
  std::atomic<size_t> next = 0;
  std::exception_ptr failure;

  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (const Abandoned&) {
    } catch (...) {
      if (!abandoned_.exchange(true)) failure = std::current_exception();
    }
  };
  const std::function<void(int)> work = [&](int worker) {
    guarded([&] {
      for (size_t index; !abandoned_ && (index = next++) < count;) task(index, worker);
    });
  };

  crew_->offer(static_cast<int>(std::min<size_t>(threads_, count)) - 1, work);
  work(0);
  while (!crew_->finish(kHeartbeatPeriod)) guarded([&] { poll(); });
  abandoned_ = false;
  in_parallel_ = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace extremal
