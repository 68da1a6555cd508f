/* Chains instances of a Faust program that holds one iteration, in chunks that stay in the first-level cache. */
#define CHUNK 512

typedef struct {
  stage stages[ITERATIONS];
#if HAS_OFFSET
  start first;
  float wanted[CHANNELS][CHUNK];
#endif
  float iterates[2][CHANNELS][CHUNK];
} faust_state;

void faust_init(faust_state *state) {
#if HAS_OFFSET
  initstart(&state->first, 48000);
#endif
  for (int r = 0; r < ITERATIONS; r++) initstage(&state->stages[r], 48000);
}

void faust_process(faust_state *state, float **inputs, float **outputs, int count) {
  for (int done = 0; done < count; done += CHUNK) {
    const int size = count - done < CHUNK ? count - done : CHUNK;
    float *from[2 * CHANNELS], *to[CHANNELS];
    for (int c = 0; c < CHANNELS; c++) from[c] = from[CHANNELS + c] = inputs[c] + done;
#if HAS_OFFSET
    for (int c = 0; c < CHANNELS; c++) to[c] = state->wanted[c];
    computestart(&state->first, size, from, to);
    for (int c = 0; c < CHANNELS; c++) from[c] = from[CHANNELS + c] = to[c];
#endif
    for (int r = 0; r < ITERATIONS; r++) {
      for (int c = 0; c < CHANNELS; c++) to[c] = r == ITERATIONS - 1 ? outputs[c] + done : state->iterates[r % 2][c];
      computestage(&state->stages[r], size, from, to);
      for (int c = 0; c < CHANNELS; c++) from[c] = to[c];
    }
  }
}
