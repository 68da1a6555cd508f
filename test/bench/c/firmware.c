/*
 * Measures one contender on an emulated Cortex-M. signal.h gives `sample`, `input`, SAMPLES and CALL. The host gets
 * the output, and then two words: the ticks of SysTick that all calls took, and the bytes of stack that they used.
 */
#include "board.h"
#include "signal.h"

void bench_init(void);
void bench_process(const void *input, void *output, size_t start, size_t count);

#define PAINT 0xC5A3E1D7u
#define PAINTED_WORDS 65536
#define WRAPPED (1u << 16)

static sample output[sizeof input / sizeof input[0]];

int main(void) {
  bench_init();
  volatile uint32_t *top;
  __asm__ volatile("mov %0, sp" : "=r"(top));
  volatile uint32_t *deepest = top - PAINTED_WORDS;
  for (volatile uint32_t *word = deepest; word < top; word++) *word = PAINT;

  SYSTICK->reload = 0xFFFFFFu;
  SYSTICK->value = 0;
  SYSTICK->control = SYSTICK_RUN;
  while (SYSTICK->value == 0) continue;
  (void)SYSTICK->control; /* a read clears WRAPPED */
  const uint32_t before = SYSTICK->value;
  for (size_t start = 0; start < SAMPLES; start += CALL) bench_process(input, output, start, CALL);
  const uint32_t ticks = before - SYSTICK->value;
  if ((SYSTICK->control & WRAPPED) != 0 || *deepest != PAINT) return 1;

  while (deepest < top && *deepest == PAINT) deepest++;
  const uint32_t figures[] = {ticks, (uint32_t)(top - deepest) * sizeof *top};
  board_write(output, sizeof input);
  board_write(figures, sizeof figures);
  return 0;
}
