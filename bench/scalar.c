// Ordinary C with libc, for any target. Build with -DWORK=<one of the functions below>.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t next_random(void) {
  static uint32_t seed = 1;
  seed = seed * 1664525 + 1013904223;
  return seed >> 8;
}

static int compare(const void *left, const void *right) {
  uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
  return (a > b) - (a < b);
}

uint64_t sorting(void) {
  enum { COUNT = 1000000, ROUNDS = 5 };
  uint32_t *values = malloc(COUNT * sizeof *values);
  uint64_t checksum = 0;
  for (int round = 0; round < ROUNDS; round++) {
    for (int i = 0; i < COUNT; i++) values[i] = next_random();
    qsort(values, COUNT, sizeof *values, compare);
    for (int i = 0; i < COUNT; i++) checksum = checksum * 31 + values[i];
  }
  return checksum;
}

uint64_t sieve(void) {
  enum { LIMIT = 2000000, ROUNDS = 250 };
  char *composite = malloc(LIMIT);
  uint64_t sum = 0;
  for (int round = 0; round < ROUNDS; round++) {
    memset(composite, 0, LIMIT);
    for (uint64_t n = 2; n < LIMIT; n++) {
      if (composite[n]) continue;
      sum += n;
      for (uint64_t multiple = n * n; multiple < LIMIT; multiple += n) composite[multiple] = 1;
    }
  }
  return sum;
}

struct entry {
  struct entry *next;
  char *key;
  uint64_t count;
};

// Counts words in a chained hash table.
uint64_t hashing(void) {
  enum { BUCKETS = 1 << 14, KEYS = 50000, LOOKUPS = 5000000 };
  static struct entry *table[BUCKETS];
  uint64_t checksum = 0;
  for (int i = 0; i < LOOKUPS; i++) {
    char key[32];
    snprintf(key, sizeof key, "word-%u", next_random() % KEYS);
    uint64_t hash = 14695981039346656037u;
    for (const char *letter = key; *letter; letter++) hash = (hash ^ *letter) * 1099511628211u;

    struct entry **link = &table[hash % BUCKETS];
    while (*link && strcmp((*link)->key, key) != 0) link = &(*link)->next;
    if (!*link) {
      *link = calloc(1, sizeof **link);
      (*link)->key = strdup(key);
    }
    checksum += hash * ++(*link)->count;
  }
  return checksum;
}

uint64_t mathematics(void) {
  enum { STEPS = 3000000 };
  double sum = 0;
  for (int i = 1; i <= STEPS; i++) {
    double x = i * 1e-5;
    sum += sin(x) * exp(-x / 8) + log(x + 1) / sqrt(x) + pow(x, 0.3);
  }
  uint64_t bits;
  memcpy(&bits, &sum, sizeof bits);
  return bits;
}

int main(void) { printf("%016llx\n", (unsigned long long)WORK()); }
