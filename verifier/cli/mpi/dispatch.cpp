#include "verifier/cli/mpi/dispatch.hpp"

#include <future>
#include <mutex>
#include <system_error>
#include <thread>

#include "models/base/errors.hpp"
#include "verifier/cli/terminal.hpp"

namespace jplt::cli {
namespace {

using Work = std::function<std::string(std::size_t)>;
using Take = std::function<void(std::size_t, const std::string&)>;

constexpr double short_task = 0.02;
constexpr int most_ahead = 6;

void rest() { std::this_thread::sleep_for(std::chrono::microseconds(200)); }

/// The task's number, then `+` and its result, or `!` and an error.
std::string report_on(const std::string& task, const Work& work) {
  try {
    return task + '+' + work(std::stoul(task));
  } catch (const std::exception& error) {
    return task + '!' + error.what();
  }
}

class TaskQueue {
 public:
  TaskQueue(const std::vector<std::size_t>& tasks, const Take& take) : tasks_(tasks), take_(take) {}

  void take_report(const std::string& report) {
    const std::scoped_lock lock(mutex_);
    try {
      if (const auto mark = report.find_first_of("+!"); mark != std::string::npos) {
        if (report[mark] == '!') throw InputError(report.substr(mark + 1));
        take_(std::stoul(report), report.substr(mark + 1));
      }
    } catch (const std::exception&) {
      if (!failure) failure = std::current_exception();
    }
  }

  /// Empty if there is none.
  std::string next_task() {
    const std::scoped_lock lock(mutex_);
    return failure || interrupted() || next_ == tasks_.size() ? "" : std::to_string(tasks_[next_++]);
  }

  std::exception_ptr failure;

 private:
  const std::vector<std::size_t>& tasks_;
  const Take& take_;
  std::mutex mutex_;
  std::size_t next_ = 0;
};

// The first rank shares its processor with its own work, and may take milliseconds to answer. So a rank
// whose tasks are short asks for a few ahead. A message starts with the number of tasks that it asks for.
void work_for_first_rank(Transport& transport, const Work& work) {
  transport.post(0, "1");
  for (int awaited = 1; awaited-- > 0;) {
    std::optional<Transport::Message> task;
    while (!(task = transport.collect())) rest();
    if (task->text.empty()) continue;
    const Budget clock;
    const std::string report = report_on(task->text, work);
    const int wanted =
        clock.elapsed() > short_task ? (awaited == 0 ? 1 : 0) : std::min(2, most_ahead - awaited);
    transport.post(0, std::to_string(wanted) + report);
    awaited += wanted;
  }
  transport.post(0, "");
}

void serve_other_ranks(Transport& transport, TaskQueue& queue) {
  for (std::size_t at_work = transport.size() - 1; at_work > 0;) {
    const auto message = transport.collect();
    if (!message) {
      rest();
    } else if (message->text.empty()) {
      --at_work;
    } else {
      queue.take_report(message->text.substr(1));
      for (char wanted = message->text[0]; wanted > '0'; --wanted)
        transport.post(message->sender, queue.next_task());
    }
  }
}

}  // namespace

void dispatch(Cluster& cluster, const std::vector<std::size_t>& tasks, const Work& work, const Take& take) {
  if (cluster.rank() != 0) return work_for_first_rank(*cluster.transport, work);
  // The first rank works on this thread, which outlives the programs that it starts, and serves on another.
  TaskQueue queue(tasks, take);
  const auto serve = [&] { serve_other_ranks(*cluster.transport, queue); };
  std::future<void> serving;
  try {
    serving = std::async(std::launch::async, serve);
  } catch (const std::system_error&) {
    serve();  // with no second thread, the other ranks get all the tasks
  }
  for (std::string task; !(task = queue.next_task()).empty();) queue.take_report(report_on(task, work));
  if (serving.valid()) serving.get();
  if (queue.failure) std::rethrow_exception(queue.failure);
}

}  // namespace jplt::cli
