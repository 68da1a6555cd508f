/* Fits QEMU's MPS2 boards. For a smaller part, pass -Wl,--defsym=RAM_SIZE=… ahead of this script. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = DEFINED(RAM_SIZE) ? RAM_SIZE : 4M
}

ENTRY(reset_handler)

SECTIONS {
  .text : {
    KEEP(*(.vectors))
    *(.text*)
    *(.rodata*)
  } > FLASH

  .ARM.exidx : { *(.ARM.exidx*) } > FLASH

  .data : ALIGN(4) {
    data_start = .;
    *(.data*)
    . = ALIGN(4);
    data_end = .;
  } > RAM AT > FLASH
  data_image = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(4) {
    bss_start = .;
    *(.bss* COMMON)
    . = ALIGN(4);
    bss_end = .;
  } > RAM

  PROVIDE(end = bss_end); /* where newlib's heap starts, in a program that has one */
  stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
