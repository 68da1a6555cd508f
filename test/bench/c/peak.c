/* For each "sample", ACCUMULATORS independent multiply-adds on vectors of LANES floats that stay in registers. */
#include <stdlib.h>

typedef float vector __attribute__((vector_size(4 * LANES)));

void *bench_create(void) { return malloc(1); }

void bench_process(void *state, void *input, void *output, size_t start, size_t count) {
  (void)state, (void)start;
  const vector *given = input;
  vector *results = output, sums[ACCUMULATORS];
  const vector factor = given[0], addend = given[1];
#pragma GCC unroll 32
  for (int k = 0; k < ACCUMULATORS; k++) sums[k] = given[2 + k];
  for (size_t n = 0; n < count; n++) {
#pragma GCC unroll 32
    for (int k = 0; k < ACCUMULATORS; k++) sums[k] = sums[k] * factor + addend;
  }
#pragma GCC unroll 32
  for (int k = 0; k < ACCUMULATORS; k++) results[k] = sums[k];
}
