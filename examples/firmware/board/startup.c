/* The vector table, and what happens between reset and main, for any Cortex-M. It needs no C library. */
#include "board.h"

/* From memory.ld. */
extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];

int main(void);

void reset_handler(void) {
#ifdef __ARM_FP
  /* The FPU is off after a reset: CPACR grants access to coprocessors 10 and 11. */
  *(volatile uint32_t *)0xE000ED88u |= 0xFu << 20;
  __asm__ volatile("dsb\n\tisb" ::: "memory");
#endif
  const uint32_t *from = data_image;
  for (uint32_t *to = data_start; to != data_end; to++) *to = *from++;
  for (uint32_t *to = bss_start; to != bss_end; to++) *to = 0;
  board_exit(main());
}

static void unexpected(void) {
  board_print("unexpected exception\n");
  board_exit(1);
}

void systick_handler(void) __attribute__((weak, alias("unexpected")));

/* Exceptions 1 to 15. The faults that have no entry are disabled, and escalate to the hard fault. */
__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack;
  void (*reset)(void), (*nmi)(void), (*hard_fault)(void), (*unused[11])(void), (*systick)(void);
} vectors = {stack_top, reset_handler, unexpected, unexpected, {0}, systick_handler};
