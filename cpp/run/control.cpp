#include "run/control.hpp"

#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace extremal {
namespace {

constexpr std::chrono::milliseconds kHeartbeatPeriod(50);
constexpr double kForeverSeconds = 1e9;

// Unwinds a task after another has failed.
struct Abandoned {};

thread_local bool is_worker = false;

}  // namespace

Control::Control(int threads, double seconds, std::function<void()> heartbeat)
    : threads_(std::max(threads, 1)), heartbeat_(std::move(heartbeat)) {
  const std::chrono::duration<double> allowed(std::min(seconds, kForeverSeconds));
  deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(allowed);
  next_heartbeat_ = Clock::now() + kHeartbeatPeriod;
}

void Control::poll() {
  if (abandoned_.load(std::memory_order_relaxed)) throw Abandoned();
  const auto now = Clock::now();
  if (now >= deadline_) throw TimeUp();
  if (!is_worker && now >= next_heartbeat_) {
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
  std::mutex mutex;
  std::condition_variable finished;
  size_t finished_count = 0;
  std::exception_ptr failure;

  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (const Abandoned&) {
    } catch (...) {
      if (!abandoned_.exchange(true)) failure = std::current_exception();
    }
  };
  const auto work = [&](int worker) {
    guarded([&] {
      for (size_t index; !abandoned_ && (index = next++) < count;) task(index, worker);
    });
  };

  std::vector<std::thread> workers;
  const int wanted = static_cast<int>(std::min<size_t>(threads_, count));
  workers.reserve(wanted);
  try {
    for (int worker = 1; worker < wanted; ++worker) {
      workers.emplace_back([&, worker] {
        is_worker = true;
        work(worker);
        std::lock_guard lock(mutex);
        ++finished_count;
        finished.notify_one();
      });
    }
  } catch (const std::system_error&) {
    // The system allows no more threads: go on with those that started.
  }
  work(0);
  for (;;) {
    std::unique_lock lock(mutex);
    const auto all_done = [&] { return finished_count == workers.size(); };
    if (finished.wait_for(lock, kHeartbeatPeriod, all_done)) break;
    lock.unlock();
    guarded([&] { poll(); });
  }
  for (std::thread& worker : workers) worker.join();
  abandoned_ = false;
  in_parallel_ = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace extremal
