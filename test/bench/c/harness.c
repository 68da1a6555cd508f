/*
 * Times one contender, which is compiled apart so that nothing is known of its arguments.
 * Usage: bench SAMPLES BYTES CALL_SIZE SECONDS. The signal comes on standard input. Standard output gets the first
 * pass's result and then a double: the nanoseconds per sample of the fastest batch of passes.
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void *bench_create(void);
void bench_process(void *state, void *input, void *output, size_t start, size_t count);

/* Long against the clock's resolution, and short against the scheduler's time slice. */
#define BATCH_SECONDS 2e-4

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void pass(void *state, void *input, void *output, size_t samples, size_t call) {
  for (size_t start = 0; start < samples; start += call) bench_process(state, input, output, start, call);
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  const size_t samples = strtoul(argv[1], NULL, 10), bytes = strtoul(argv[2], NULL, 10);
  const size_t call = strtoul(argv[3], NULL, 10);
  void *input, *output, *state = bench_create();
  if (!state || posix_memalign(&input, 64, bytes) || posix_memalign(&output, 64, bytes)) return 1;
  if (fread(input, 1, bytes, stdin) != bytes) return 1;
  memset(output, 0, bytes);
  pass(state, input, output, samples, call);
  fwrite(output, 1, bytes, stdout);

  const double end = now() + atof(argv[4]);
  double best = 1e300;
  size_t passes = 1;
  do {
    const double start = now();
    for (size_t k = 0; k < passes; k++) pass(state, input, output, samples, call);
    const double seconds = now() - start, each = 1e9 * seconds / (double)(passes * samples);
    if (each < best) best = each;
    if (seconds < BATCH_SECONDS) passes *= 2;
  } while (now() < end);
  fwrite(&best, sizeof best, 1, stdout);
  return 0;
}
