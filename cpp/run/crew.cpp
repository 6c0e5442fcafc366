#include "run/crew.hpp"

#include <thread>

namespace extremal {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kLinger(2);

thread_local bool helping = false;

template <class Condition>
bool soon(const Condition& holds) {
  for (const auto until = Clock::now() + kLinger; !holds(); std::this_thread::yield()) {
    if (Clock::now() > until) return false;
  }
  return true;
}

}  // namespace

bool Crew::is_helper() { return helping; }

void Crew::offer(int count, const std::function<void(int)>& work) {
  const std::lock_guard lock(mutex_);
  try {
    for (; members_ < count; ++members_) {
      std::thread([crew = shared_from_this()] { crew->serve(); }).detach();
    }
  } catch (const std::exception&) {
    // The system allows no more threads: go on with those that started.
  }
  work_ = &work;
  openings_ = count;
}

bool Crew::finish(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  openings_ = 0;
  lock.unlock();
  const auto all_done = [&] { return busy_ == 0; };
  if (soon(all_done)) return true;
  lock.lock();
  return finished_.wait_for(lock, patience, all_done);
}

void Crew::serve() {
  helping = true;
  for (;;) {
    const bool was_offered = soon([&] { return openings_ > 0; });
    std::unique_lock lock(mutex_);
    if (openings_ == 0) {
      if (was_offered) continue;
      --members_;
      return;
    }
    const int number = openings_--;
    const auto& work = *work_;
    ++busy_;
    lock.unlock();
    work(number);
    lock.lock();
    --busy_;
    finished_.notify_one();
  }
}

}  // namespace extremal
