#include <assert.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unit.h>

/* A test finds each line by the name in its comment. */
struct node { int pad[3]; int value; };
volatile int sink;

static int value_of(struct node *p) { return p->value; } /* read */
int null_read(struct node *p) { return value_of(p) + 1; }
void null_write(double *p, int i) { p[i] = 1; } /* write */
int known_null(void) { int *p = 0; return *p; } /* known */
int null_string(char *p) { return strlen(p); } /* strlen */
void null_copy(char *to, char *from, int n) { memcpy(to, from, n); } /* memcpy */
int null_inlined(int *p) { return unit_peek(p); } /* peek */
int null_call(int (*f)(int)) { return f(1) + 1; } /* pointer */
int divide(int a, int b) { return a / b; } /* divide */
int known_zero(int a) { int zero = 0; return a % zero; } /* zero */
void gives_up(void) { printf("last words"); abort(); } /* abort */
void asserts(int n) { assert(n < 4); } /* assert */
void traps(void) { __builtin_trap(); } /* trap */
void leaves(void) { exit(5); }
int recurse(int n) { sink = recurse(n + 1); return n; } /* recurse */
int big_frame(int i) { volatile char a[20 << 20]; a[i] = 1; return a[0]; } /* frame */
int sized_frame(int n) { volatile char a[n]; a[0] = 1; return a[0]; } /* vla */
void hoards(void) { for (;;) *(volatile char *)malloc(1 << 20) = 1; } /* hoard */
int can_allocate(int n) { char *volatile p = malloc(n); int ok = p != 0; free(p); return ok; }
void spins(void) { for (;;) {} } /* spin */
void spins_by_goto(int n) { again: if (n) goto again; } /* goto */
int branches(int n) { if (n) { sink = branches(n - 1); sink = branches(n - 1); } return n; }
void counts(int n) { _Pragma("nounroll") for (int i = 0; i < n; i++) sink = i; }
void refused(void) { unit_refuse(); } /* refuse */
void bad_string(char *p) { unit_log(p); } /* log */
