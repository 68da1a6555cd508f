# Compiles specs to C during the build, and adds the code to a target. docs/builds.md has the details.
#
#   volterrac_add_linearizer(<target> SPEC <file>... [TYPE f64|f32|q15|q31] [BLOCK_SIZE <samples>]
#                            [CORE <kind>] [VERILOG] [SAMPLES_PER_CLOCK 1|2|4|8]
#                            [SELFTEST] [STRICT] [OPTIONS <argument>...])

if(CMAKE_VERSION VERSION_LESS 3.20)
  message(FATAL_ERROR "volterrac needs CMake 3.20 or later")
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.20...3.25)

# The names of the files follow from the specs' contents, so CMake asks for them again when a spec changes.
function(_volterrac_list_files result specs)
  execute_process(COMMAND ${ARGN} --list RESULT_VARIABLE status OUTPUT_VARIABLE listed ERROR_VARIABLE errors
                  OUTPUT_STRIP_TRAILING_WHITESPACE ENCODING UTF-8)
  if(NOT status EQUAL 0)
    message(NOTICE "${errors}")
    message(FATAL_ERROR "volterrac cannot compile ${specs}")
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${specs})
  string(REPLACE "\\" "/" listed "${listed}")
  string(REPLACE "\n" ";" listed "${listed}")
  set(${result} "${listed}" PARENT_SCOPE)
endfunction()

# Make has no byproducts. An idle rule for each file lets the stamp notice that one is gone.
function(_volterrac_prepare_makefile step stamp specs files)
  foreach(file IN LISTS files)
    add_custom_command(OUTPUT "${file}" COMMAND "${CMAKE_COMMAND}" -E true COMMENT "" VERBATIM)
  endforeach()
  # CMake adds each new depfile to the old ones. A file that a spec has dropped would outdate the stamp for good.
  foreach(spec IN LISTS specs)
    if("${spec}" IS_NEWER_THAN "${stamp}")
      file(REMOVE "${stamp}" "${stamp}.d" "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${step}.dir/compiler_depend.internal")
    endif()
  endforeach()
endfunction()

# A renamed or dropped spec leaves files behind, and its old header would still be found. All calls for a target share
# one folder, so this runs once the last of them has named its files.
function(_volterrac_remove_stale folder)
  get_property(wanted GLOBAL PROPERTY "volterrac files in ${folder}")
  set(record "${folder}/files.txt")
  if(EXISTS "${record}")
    file(READ "${record}" stale)
    list(REMOVE_ITEM stale ${wanted})
    foreach(name IN LISTS stale)
      file(REMOVE "${folder}/${name}")
    endforeach()
  endif()
  file(WRITE "${record}" "${wanted}")
endfunction()

function(_volterrac_record folder files)
  foreach(file IN LISTS files)
    cmake_path(GET file FILENAME name)
    set_property(GLOBAL APPEND PROPERTY "volterrac files in ${folder}" "${name}")
  endforeach()
  cmake_language(EVAL CODE "cmake_language(DEFER CALL _volterrac_remove_stale [==[${folder}]==])")
endfunction()

function(_volterrac_attach target step folder files)
  add_dependencies(${target} ${step})
  set_source_files_properties(${files} TARGET_DIRECTORY ${target} PROPERTIES GENERATED TRUE)
  target_sources(${target} PRIVATE ${files})
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}>")
  # As properties, because target_link_libraries would fix which of its two forms the project may use.
  if(NOT WIN32 AND CMAKE_C_COMPILER_ID MATCHES "^(GNU|Clang|AppleClang|IntelLLVM)$")
    set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES m)
    set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES "$<LINK_ONLY:m>")
  endif()
endfunction()

function(volterrac_add_linearizer target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SELFTEST;STRICT;VERILOG" "TYPE;BLOCK_SIZE;CORE;SAMPLES_PER_CLOCK" "SPEC;OPTIONS")
  cmake_path(SET main NORMALIZE "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../dist/cli/main.js")
  if(NOT TARGET "${target}")
    message(FATAL_ERROR "\"${target}\" is not a target: call add_executable or add_library first")
  elseif(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  elseif(DEFINED arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "a value is missing after ${arg_KEYWORDS_MISSING_VALUES}")
  elseif(NOT DEFINED arg_SPEC)
    message(FATAL_ERROR "SPEC is required")
  elseif(NOT CMAKE_C_COMPILER_LOADED)
    message(FATAL_ERROR "a linearizer is C: add C to the languages of project()")
  elseif(NOT EXISTS "${main}")
    message(FATAL_ERROR "${main} is missing: run `npm install` in the checkout of volterrac")
  endif()
  find_program(VOLTERRAC_NODE NAMES node nodejs REQUIRED NO_CMAKE_FIND_ROOT_PATH DOC "The Node.js that runs volterrac")

  set(specs "")
  foreach(spec IN LISTS arg_SPEC)
    cmake_path(ABSOLUTE_PATH spec NORMALIZE)
    list(APPEND specs "${spec}")
  endforeach()
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/volterrac/${target}")
  set(command "${VOLTERRAC_NODE}" "${main}" compile ${specs} --out "${folder}" --emit c ${arg_OPTIONS})
  if(arg_VERILOG)
    list(APPEND command --emit verilog)
  endif()
  foreach(keyword IN ITEMS TYPE BLOCK_SIZE CORE SAMPLES_PER_CLOCK SELFTEST STRICT)
    string(TOLOWER "--${keyword}" flag)
    string(REPLACE "_" "-" flag "${flag}")
    if(keyword MATCHES "^(TYPE|BLOCK_SIZE|CORE|SAMPLES_PER_CLOCK)$" AND DEFINED arg_${keyword})
      list(APPEND command "${flag}=${arg_${keyword}}")
    elseif(arg_${keyword})
      list(APPEND command "${flag}")
    endif()
  endforeach()
  _volterrac_list_files(files "${specs}" ${command})

  get_property(sources TARGET ${target} PROPERTY SOURCES)
  foreach(file IN LISTS files)
    if(file IN_LIST sources)
      message(FATAL_ERROR "two specs of ${target} would both write ${file}: give each a name of its own")
    endif()
  endforeach()
  list(GET files 0 first)
  cmake_path(GET first STEM LAST_ONLY name)
  string(MAKE_C_IDENTIFIER "${target}_volterrac_${name}" step)

  # Files that do not change keep their time, so a stamp records the run.
  set(stamp "${folder}/${step}.stamp")
  if(CMAKE_GENERATOR MATCHES "Make")
    _volterrac_prepare_makefile(${step} "${stamp}" "${specs}" "${files}")
    set(relation DEPENDS)
  else()
    set(relation BYPRODUCTS)
  endif()
  list(JOIN arg_SPEC ", " shown)
  add_custom_command(
    OUTPUT "${stamp}"
    ${relation} ${files}
    COMMAND ${command} --force --depfile "${stamp}.d" --depfile-target "${stamp}"
    COMMAND "${CMAKE_COMMAND}" -E touch "${stamp}"
    DEPENDS ${specs} "${main}"
    DEPFILE "${stamp}.d"
    COMMENT "Compiling ${shown} with volterrac"
    VERBATIM)
  add_custom_target(${step} DEPENDS "${stamp}")
  _volterrac_record("${folder}" "${files};${stamp};${stamp}.d")
  _volterrac_attach(${target} ${step} "${folder}" "${files}")
endfunction()

cmake_policy(POP)
