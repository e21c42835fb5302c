// Loaded with LD_PRELOAD, this suspends a process once, inside LMDB, at the moment that SUSPEND_WHILE names:
//   opening     it has read the newest transaction's number, and has yet to publish it
//   closing     it has destroyed the shared mutexes, and still holds LMDB's file lock
//   creating    it has written one of a new data file's two first pages
//   committing  it has written a transaction's pages, and has yet to make them count
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fnmatch.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) ((typeof(&name))dlsym(RTLD_NEXT, #name))

static int has_suspended;
static void *lock_table;

static int is_due(const char *moment) {
  const char *wanted = getenv("SUSPEND_WHILE");
  return !has_suspended && wanted != NULL && strcmp(wanted, moment) == 0;
}

static void suspend(void) {
  has_suspended = 1;
  raise(SIGSTOP);
}

static int is_file(int descriptor, const char *pattern) {
  char entry[32], target[4096];
  sprintf(entry, "/proc/self/fd/%d", descriptor);
  ssize_t length = descriptor < 0 ? -1 : readlink(entry, target, sizeof target - 1);
  if (length < 0) return 0;
  target[length] = '\0';
  return fnmatch(pattern, target, 0) == 0;
}

void *mmap64(void *hint, size_t length, int protection, int flags, int descriptor, off64_t offset) {
  if (is_due("opening") && is_file(descriptor, "*/store.mdb")) suspend();
  void *mapped = REAL(mmap64)(hint, length, protection, flags, descriptor, offset);
  if (is_file(descriptor, "*/store.mdb-lock")) lock_table = mapped;
  return mapped;
}

int munmap(void *mapped, size_t length) {
  if (mapped == lock_table && is_due("closing")) suspend();
  return REAL(munmap)(mapped, length);
}

ssize_t pwrite64(int descriptor, const void *bytes, size_t length, off64_t offset) {
  if (offset == 0 && is_due("creating") && is_file(descriptor, "*/store.mdb")) {
    REAL(pwrite64)(descriptor, bytes, length / 2, 0);
    suspend();
  }
  return REAL(pwrite64)(descriptor, bytes, length, offset);
}

int fdatasync(int descriptor) {
  if (is_due("committing") && is_file(descriptor, "*/store.mdb")) suspend();
  return REAL(fdatasync)(descriptor);
}
