// Preloaded into the program, this makes the system calls that JPLT_FAULTS names fail as they do elsewhere.
// Each failure is noted on standard error, so that a test can tell that it happened.
#include <dlfcn.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace {

bool fails(const char* name, int cause) {
  const char* faults = std::getenv("JPLT_FAULTS");
  if (faults == nullptr || std::strstr(faults, name) == nullptr) return false;
  const bool noted = write(STDERR_FILENO, "[fault]", 7) > 0;
  errno = cause;
  return noted;
}

template <class... Arguments>
int real(const char* name, Arguments... arguments) {
  return reinterpret_cast<int (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

}  // namespace

extern "C" {

int flock(int file, int operation) { return fails("flock", ENOSYS) ? -1 : real("flock", file, operation); }

int fcntl(int file, int command, void* argument) {
  constexpr int record_lock = 37;  // F_OFD_SETLK
  return command == record_lock && fails("fcntl", ENOLCK) ? -1 : real("fcntl", file, command, argument);
}

int rename(const char* from, const char* to) {
  return fails("rename", EBUSY) ? -1 : real("rename", from, to);
}

int fallocate(int file, int mode, off_t start, off_t size) {
  return fails("fallocate", ENOSPC) ? -1 : real("fallocate", file, mode, start, size);
}

// MPI's own threads, which are started from a library, are spared.
int pthread_create(void* thread, const void* attributes, void* (*start)(void*), void* argument) {
  Dl_info caller{};
  dladdr(__builtin_return_address(0), &caller);
  const bool ours = std::strstr(caller.dli_fname, "++") != nullptr;
  return ours && fails("pthread_create", EAGAIN)
             ? EAGAIN
             : real("pthread_create", thread, attributes, start, argument);
}
}
