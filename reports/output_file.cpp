#include "reports/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <map>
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

/// Extended attributes, which also hold access lists and security labels.
std::map<std::string, std::string> attributes_of(int file) {
  constexpr std::size_t longest = 1 << 16;  // the kernel's limit, for the names and for a value
  std::string names(longest, '\0');
  std::string value(longest, '\0');
  names.resize(static_cast<std::size_t>(std::max<ssize_t>(0, flistxattr(file, names.data(), longest))));
  std::map<std::string, std::string> attributes;
  for (std::size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
    const ssize_t size = fgetxattr(file, &names[at], value.data(), longest);
    if (size >= 0) attributes[&names[at]] = value.substr(0, static_cast<std::size_t>(size));
  }
  return attributes;
}

/// Gives the draft the owner, mode and attributes of the file that it is to replace, if there is one. False
/// if renaming it would still lose something: one of those, or the file's other names.
bool can_stand_for(int draft, const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (file < 0) return errno == ENOENT;
  struct stat old {};
  const bool only_name = fstat(file, &old) == 0 && old.st_nlink <= 1;
  const auto attributes = attributes_of(file);
  close(file);
  if (!only_name || fchown(draft, old.st_uid, old.st_gid) != 0) return false;
  for (const auto& [name, value] : attributes) fsetxattr(draft, name.c_str(), value.data(), value.size(), 0);
  return fchmod(draft, old.st_mode & 07777) == 0 && attributes_of(draft) == attributes;
}

/// Room is claimed first, so that a full disk leaves the old text. False, with errno set, on a failure.
bool copy_over(int draft, const std::string& path) {
  const off_t size = lseek(draft, 0, SEEK_END);
  // O_CREAT alone would be refused for another user's file in a folder such as /tmp.
  int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0 && errno == ENOENT) file = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) return false;
  bool well = fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) == 0 || (errno != ENOSPC && errno != EDQUOT);
  std::string part(1 << 16, '\0');
  for (off_t done = 0; well && done < size;) {
    const ssize_t count = pread(draft, part.data(), part.size(), done);
    well = count > 0 && write_all(file, {part.data(), static_cast<std::size_t>(count)});
    done += count;
  }
  well = well && ftruncate(file, size) == 0 && fsync(file) == 0;
  const int cause = errno;
  close(file);
  errno = cause;
  return well;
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
  const std::string name = fmt::format(".jplt-{:08x}.tmp", std::random_device()());
  const bool replaces = access(target_.c_str(), F_OK) == 0;
  const auto create = [&](const std::string& path) {
    file_ = open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, replaces ? 0600 : 0666);
    if (file_ >= 0) draft_ = path;
    return file_ >= 0;
  };
  if (create(fs::path(target_).replace_filename(name))) return;
  // A file may be writable in a folder that is not, as one that is mounted into a read-only container.
  if (!replaces || (errno != EACCES && errno != EROFS && errno != EPERM)) refuse();
  std::error_code none;
  if (const fs::path folder = fs::temp_directory_path(none); !none && create(folder / name)) return;
  file_ = memfd_create("jplt-draft", MFD_CLOEXEC);
  if (file_ < 0) refuse();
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
  if (target_.empty()) {
    if (close(std::exchange(file_, -1)) != 0) refuse();
    return;
  }
  const bool may_rename = !draft_.empty() && can_stand_for(file_, target_);
  if (fsync(file_) != 0) refuse();
  if (may_rename && rename(draft_.c_str(), target_.c_str()) == 0) {
    draft_.clear();
    sync_folder_of(target_);
  } else if (!copy_over(file_, target_)) {
    if (draft_.empty()) refuse();
    const std::string cause = std::strerror(errno);
    throw FileError(fmt::format("{}: cannot write it: {}; the result is kept in {}", name_, cause,
                                std::exchange(draft_, "")));
  }
  drop_draft();
}

}  // namespace jplt
