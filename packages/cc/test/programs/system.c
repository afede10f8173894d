/* Prints what files, clocks and the exit path do, in terms that are the same on any POSIX system. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define SHOW(value) printf("%s = %lld\n", #value, (long long)(value))

static void goodbye(void) { printf("goodbye"); }

int main(int argc, char **argv) {
  char text[64] = "";
  struct stat status;
  atexit(goodbye);
  printf("%s %.20Lg %a\n", argv[argc - 1], 0.25L, 0.1);

  SHOW(mkdir("sub", 0777));
  SHOW(mkdir("sub", 0777) < 0 && errno == EEXIST);
  FILE *file = fopen("sub/../a.bin", "w+b");
  for (int i = 0; i < 5000; i++) fwrite(&i, sizeof i, 1, file);
  SHOW(ftell(file));
  SHOW(fseek(file, -8, SEEK_END));
  SHOW(fgetc(file));
  SHOW(fseek(file, -1, SEEK_SET));
  rewind(file);
  long long total = 0;
  for (int value; fread(&value, sizeof value, 1, file);) total += value;
  SHOW(total);
  SHOW(fclose(file));

  int fd = open("a.bin", O_RDWR);
  SHOW(pwrite(fd, "xyz", 3, 2));
  SHOW(pread(fd, text, 2, 3) + text[1] + lseek(fd, 0, SEEK_CUR));
  SHOW(ftruncate(fd, 5) + fsync(fd) + fstat(fd, &status) + status.st_size + isatty(fd) + close(fd));
  SHOW(read(fd, text, 1) < 0 && errno == EBADF);
  SHOW(write(fd = open("a.bin", O_RDONLY), "a", 1) < 0 && errno == EBADF);
  SHOW(open("a.bin", O_WRONLY | O_CREAT | O_EXCL, 0666) < 0 && errno == EEXIST);
  SHOW(!fopen("absent", "r") && errno == ENOENT);
  SHOW(!fopen("sub", "w") && errno == EISDIR);
  SHOW(!opendir("a.bin") && errno == ENOTDIR);

  file = fopen("a.bin", "a");
  SHOW(fputs("end", file) >= 0 && fclose(file) == 0);
  SHOW(rename("a.bin", "sub/b.bin") + chdir("sub") + access("b.bin", R_OK));
  SHOW(stat("b.bin", &status) + status.st_size + S_ISREG(status.st_mode));
  SHOW(freopen("b.bin", "r", stdin) && fseek(stdin, 2, SEEK_SET) == 0 && scanf("%63s", text) == 1);
  puts(text);
  for (int i = 0; i < 200; i++) sprintf(text, "a-rather-long-name-%d", i), fclose(fopen(text, "w"));
  DIR *folder = opendir(".");
  total = 0;
  for (struct dirent *entry; (entry = readdir(folder));) total += entry->d_type == DT_DIR ? 1000 : 1;
  SHOW(total);
  SHOW(chdir("..") + (rmdir("sub") < 0 && errno == ENOTEMPTY) + remove("sub/b.bin"));
  SHOW(mkdir("empty", 0777) + remove("empty"));
  SHOW(fputs("lost", fopen("/dev/null", "w")) >= 0);
  fputs("never closed", fopen("left.txt", "w"));

  struct timespec before, after;
  clock_gettime(CLOCK_MONOTONIC, &before);
  SHOW(usleep(20000));
  clock_gettime(CLOCK_MONOTONIC, &after);
  SHOW((after.tv_sec - before.tv_sec) * 1e9 + after.tv_nsec - before.tv_nsec >= 2e7);
  SHOW(time(0) > 1e9 && clock() >= 0);
  SHOW(getentropy(text, 16));
  exit(7);
}
