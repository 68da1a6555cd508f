cmake_minimum_required(VERSION 3.25)
project(firmware C)

set(SAMPLE_TYPE f32 CACHE STRING "The linearizer's samples: f32, q15 or q31")
set(QEMU_MACHINE mps2-an386 CACHE STRING "The board that the target `run` emulates")

# The volterrac that this example came with, or else the one on the PATH.
cmake_path(SET bundled NORMALIZE "${PROJECT_SOURCE_DIR}/../../dist/cli/main.js")
if(EXISTS "${bundled}")
  find_program(NODE node REQUIRED)
  set(volterrac "${NODE}" "${bundled}")
else()
  find_program(VOLTERRAC volterrac REQUIRED)
  set(volterrac "${VOLTERRAC}")
endif()

set(spec "${PROJECT_SOURCE_DIR}/sensor.yaml")
set(generated "${PROJECT_BINARY_DIR}/generated")
add_custom_command(
  OUTPUT "${generated}/sensor.c" "${generated}/sensor.h"
  COMMAND ${volterrac} compile "${spec}" --out "${generated}" --emit c --type ${SAMPLE_TYPE} --block-size 1
          --selftest --strict
  DEPENDS "${spec}"
  VERBATIM)

set(memory "${PROJECT_SOURCE_DIR}/board/memory.ld")
add_executable(firmware main.c converter.c board/startup.c board/semihosting.c "${generated}/sensor.c")
set_target_properties(firmware PROPERTIES SUFFIX .elf LINK_DEPENDS "${memory}")
target_include_directories(firmware PRIVATE board "${generated}")
target_compile_options(firmware PRIVATE -O2 -g -fno-math-errno -ffunction-sections -fdata-sections
                                        -Wall -Wextra -Wconversion -Wdouble-promotion)
target_link_options(firmware PRIVATE -nostartfiles --specs=nano.specs "-T${memory}" LINKER:--gc-sections)
target_link_libraries(firmware PRIVATE m)

add_custom_target(run
  COMMAND qemu-system-arm -M ${QEMU_MACHINE} -display none -monitor none -serial none -nic none -semihosting
          -icount shift=0 -kernel $<TARGET_FILE:firmware>
  USES_TERMINAL VERBATIM)
