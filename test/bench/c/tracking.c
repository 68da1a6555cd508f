/*
 * Measures a tracker on an emulated Cortex-M. signal.h gives `drive`, `feedback`, BLOCKS and BLOCK. For each block, the
 * host gets two words: the ticks of SysTick that it took, and whether it gave a new set.
 */
#include "board.h"
#include "model.h"
#include "signal.h"

static model_tracker tracker;

int main(void) {
  model_tracker_init(&tracker);
  SYSTICK->reload = 0xFFFFFFu;
  SYSTICK->value = 0;
  SYSTICK->control = SYSTICK_RUN;
  for (size_t at = 0; at < 2 * BLOCK * BLOCKS; at += 2 * BLOCK) {
    const uint32_t before = SYSTICK->value;
    const int result = model_track(&tracker, drive + at, feedback + at, BLOCK);
    const uint32_t figures[] = {(before - SYSTICK->value) & 0xFFFFFFu, result == MODEL_TRACK_UPDATED};
    board_write(figures, sizeof figures);
  }
  return 0;
}
