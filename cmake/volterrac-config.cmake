# What find_package(volterrac) loads.
include("${CMAKE_CURRENT_LIST_DIR}/volterrac.cmake")
