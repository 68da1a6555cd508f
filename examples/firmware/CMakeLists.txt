cmake_minimum_required(VERSION 3.25)
project(firmware C)

set(SAMPLE_TYPE f32 CACHE STRING "The linearizer's samples: f32, q15 or q31")
set(QEMU_MACHINE mps2-an386 CACHE STRING "The board that the target `run` emulates")

# The volterrac that this example came with, or else one in node_modules, or else the one on the PATH.
set(places "${PROJECT_SOURCE_DIR}/../.." "${PROJECT_SOURCE_DIR}/node_modules/volterrac")
find_program(VOLTERRAC volterrac)
if(VOLTERRAC)
  file(REAL_PATH "${VOLTERRAC}" main)
  cmake_path(SET package NORMALIZE "${main}/../../..")
  list(APPEND places "${package}")
endif()
find_package(volterrac CONFIG REQUIRED HINTS ${places} NO_CMAKE_FIND_ROOT_PATH)

set(memory "${PROJECT_SOURCE_DIR}/board/memory.ld")
add_executable(firmware main.c converter.c board/startup.c board/semihosting.c)
volterrac_add_linearizer(firmware SPEC sensor.yaml TYPE ${SAMPLE_TYPE} BLOCK_SIZE 1 SELFTEST STRICT)
set_target_properties(firmware PROPERTIES SUFFIX .elf LINK_DEPENDS "${memory}")
target_include_directories(firmware PRIVATE board)
target_compile_options(firmware PRIVATE -O2 -g -fno-math-errno -ffunction-sections -fdata-sections
                                        -Wall -Wextra -Wconversion -Wdouble-promotion)
target_link_options(firmware PRIVATE -nostartfiles --specs=nano.specs "-T${memory}" LINKER:--gc-sections)

add_custom_target(run
  COMMAND qemu-system-arm -M ${QEMU_MACHINE} -display none -monitor none -serial none -nic none -semihosting
          -icount shift=0 -kernel $<TARGET_FILE:firmware>
  USES_TERMINAL VERBATIM)
