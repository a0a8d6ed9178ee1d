#include "verifier/cli/dispatch.hpp"

#include <future>
#include <mutex>
#include <thread>

#include "models/errors.hpp"
#include "verifier/cli/terminal.hpp"

namespace jplt::cli {
namespace {

using Work = std::function<std::string(std::size_t)>;
using Take = std::function<void(std::size_t, const std::string&)>;

void rest() { std::this_thread::sleep_for(std::chrono::microseconds(200)); }

/// The task's number, then `+` and its result, or `!` and an error.
std::string report_on(const std::string& task, const Work& work) {
  try {
    return task + '+' + work(std::stoul(task));
  } catch (const std::exception& error) {
    return task + '!' + error.what();
  }
}

class Desk {
 public:
  Desk(const std::vector<std::size_t>& tasks, const Take& take) : tasks_(tasks), take_(take) {}

  /// Takes a report, if it is not empty, and gives the next task; empty if there is none.
  std::string serve(const std::string& report) {
    const std::scoped_lock lock(mutex_);
    try {
      if (const auto mark = report.find_first_of("+!"); mark != std::string::npos) {
        if (report[mark] == '!') throw InputError(report.substr(mark + 1));
        take_(std::stoul(report), report.substr(mark + 1));
      }
    } catch (const std::exception&) {
      if (!failure) failure = std::current_exception();
    }
    return failure || interrupted() || next_ == tasks_.size() ? "" : std::to_string(tasks_[next_++]);
  }

  std::exception_ptr failure;

 private:
  const std::vector<std::size_t>& tasks_;
  const Take& take_;
  std::mutex mutex_;
  std::size_t next_ = 0;
};

}  // namespace

void dispatch(Cluster& cluster, const std::vector<std::size_t>& tasks, const Work& work, const Take& take) {
  Transport& transport = *cluster.transport;
  if (cluster.rank() != 0) {
    for (std::string report;;) {
      transport.post(0, report);
      std::optional<Transport::Message> task;
      while (!(task = transport.collect())) rest();
      if (task->text.empty()) return;
      report = report_on(task->text, work);
    }
  }
  // The first rank works on this thread, which outlives the programs that it starts, and serves on another.
  Desk desk(tasks, take);
  auto serving = std::async(std::launch::async, [&] {
    for (std::size_t at_work = cluster.size() - 1; at_work > 0;) {
      if (const auto message = transport.collect()) {
        const std::string task = desk.serve(message->text);
        transport.post(message->sender, task);
        at_work -= task.empty() ? 1U : 0U;
      } else {
        rest();
      }
    }
  });
  for (std::string task = desk.serve(""); !task.empty();) task = desk.serve(report_on(task, work));
  serving.get();
  if (desk.failure) std::rethrow_exception(desk.failure);
}

}  // namespace jplt::cli
