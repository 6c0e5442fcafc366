// The helper threads of one call.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

namespace extremal {

// Starting or waking a thread costs as much as many a parallel step, so a helper waits briefly for
// the next one before it ends. None sleeps, so an idle process has no threads to lose in a fork.
class Crew : public std::enable_shared_from_this<Crew> {
 public:
  // Lets up to `count` helpers call work(1), ..., work(count), which must not throw.
  void offer(int count, const std::function<void(int)>& work);
  // Ends the offer. Returns whether all who took it are done, after waiting for about `patience`.
  bool finish(std::chrono::milliseconds patience);

  static bool is_helper();

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable finished_;
  const std::function<void(int)>* work_ = nullptr;
  // Written under the mutex, and watched without it.
  std::atomic<int> openings_ = 0, busy_ = 0;
  int members_ = 0;
};

}  // namespace extremal
