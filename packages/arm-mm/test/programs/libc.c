// Arguments, standard input, sorting, formatting, strings, the heap and non-local jumps.
#include <ctype.h>
#include <inttypes.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static jmp_buf escape;
static _Thread_local unsigned seed = 1;

static unsigned next_random(void) { return (seed = seed * 1664525 + 1013904223) >> 8; }

static int by_text(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

static void descend(int depth) {
  if (depth == 0) longjmp(escape, 1);
  descend(depth - 1);
  puts("unreachable");
}

static long interpret(const char *program, long value) {
  for (; *program; program++) switch (*program % 7) {
    case 0: value += 17; break;
    case 1: value = (unsigned long)value * 31; break;
    case 2: value /= 3; break;
    case 3: value ^= value >> 7; break;
    case 4: value = __builtin_bswap64(value) >> 2; break;
    case 5: value += __builtin_popcountl(value); break;
    default: value = ((__int128)value * 0x123456789abcdef) >> 64;
  }
  return value;
}

int main(int argc, char **argv) {
  for (int i = 1; i < argc; i++) printf("argument %d is '%s'\n", i, argv[i]);
  char name[32];
  double number;
  while (scanf("%31s %lf", name, &number) == 2) printf("%-8s|%12.4f|%a|%g\n", name, number, number, 1 / number);

  enum { COUNT = 400 * DEPTH };
  char **words = malloc(COUNT * sizeof *words);
  for (int i = 0; i < COUNT; i++) {
    words[i] = malloc(24 + next_random() % 200);
    sprintf(words[i], "%x-%o", next_random(), next_random());
  }
  qsort(words, COUNT, sizeof *words, by_text);

  char *all = calloc(1, 1);
  size_t length = 0;
  for (int i = 0; i < COUNT; i++) {
    all = realloc(all, length + strlen(words[i]) + 1);
    length = stpcpy(all + length, words[i]) - all;
    free(words[i]);
  }
  memmove(all + 3, all, length - 3);
  for (char *letter = all; (letter = strchr(letter, 'c')); letter++) *letter = toupper(*letter);
  printf("%zu %.40s %s %td\n", length, all, strrchr(all, '-'), strstr(all, "fe") - all);
  printf("%ld %" PRIu64 "\n", interpret(all, 1), (uint64_t)strtoull("0xfedcba9876543210", NULL, 0));

  char *large = malloc(48 << 20);
  memset(large, 0, 4 << 16);
  large[3 << 16] = large[40 << 20] = 'x';
  printf("%td\n", (char *)memchr(large, 'x', 4 << 16) - large);
  free(large);

  static atomic_int jumps;
  setjmp(escape);
  if (atomic_fetch_add(&jumps, 1) < 500) descend(20);
  fprintf(stderr, "%d jumps\n", jumps);
  return 42;
}
