#include "reports/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <random>
#include <utility>

namespace jplt {
namespace {

namespace fs = std::filesystem;

/// Where links lead, even to a file that is not there yet. Empty for a name of an open descriptor, such
/// as /dev/stdout, which must be written in place whatever it leads to.
std::string final_target(fs::path path) {
  std::error_code ignored;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, ignored); ++hops) {
    if (fs::weakly_canonical(fs::absolute(path).parent_path(), ignored).string().starts_with("/proc/"))
      return "";
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  return path;
}

}  // namespace

bool write_all(int file, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(file, text.data(), text.size());
    if (count < 0 && errno == EAGAIN) {
      usleep(1000);
    } else if (count < 0 && errno != EINTR) {
      return false;
    }
    if (count > 0) text.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

void sync_folder_of(const std::string& path) {
  const int folder = open(fs::absolute(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

OutputFile::OutputFile(std::string path) : name_(std::move(path)) {
  if (name_.empty() || name_ == "-") {
    name_ = "standard output";
    file_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    if (file_ < 0) refuse();
    return;
  }
  struct stat status {};
  const bool exists = stat(name_.c_str(), &status) == 0;
  if (exists ? access(name_.c_str(), W_OK) != 0 : errno != ENOENT) refuse();
  if (!exists || S_ISREG(status.st_mode)) target_ = final_target(name_);
  if (target_.empty()) {
    file_ = open(name_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (file_ < 0) refuse();
    return;
  }
  // The draft is not kept while the work goes on, so that a killed run leaves nothing behind.
  open_draft();
  drop_draft();
}

OutputFile::~OutputFile() { drop_draft(); }

void OutputFile::refuse() const {
  throw FileError(fmt::format("{}: cannot write it: {}", name_, std::strerror(errno)));
}

void OutputFile::open_draft() {
  const std::string draft =
      fs::path(target_).replace_filename(fmt::format(".jplt-{:08x}.tmp", std::random_device()()));
  file_ = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file_ < 0) refuse();
  draft_ = draft;
  if (struct stat old{}; stat(target_.c_str(), &old) == 0) fchmod(file_, old.st_mode & 0777);
}

void OutputFile::drop_draft() {
  if (file_ >= 0) close(std::exchange(file_, -1));
  if (!draft_.empty()) unlink(std::exchange(draft_, "").c_str());
}

void OutputFile::write(std::string_view text) {
  if (file_ < 0) open_draft();
  if (!write_all(file_, text)) refuse();
}

void OutputFile::commit(std::string_view text) {
  write(text);
  if ((!target_.empty() && fsync(file_) != 0) || close(std::exchange(file_, -1)) != 0) refuse();
  if (target_.empty()) return;
  if (rename(draft_.c_str(), target_.c_str()) != 0) refuse();
  draft_.clear();
  sync_folder_of(target_);
}

}  // namespace jplt
