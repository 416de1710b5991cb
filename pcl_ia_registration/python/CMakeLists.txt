# Debian's own interpreter is the one that sees Debian's NumPy, unless an environment is active.
if(NOT DEFINED Python_EXECUTABLE AND NOT DEFINED Python_ROOT_DIR AND NOT DEFINED ENV{VIRTUAL_ENV}
   AND NOT DEFINED ENV{CONDA_PREFIX} AND EXISTS /etc/debian_version)
  set(Python_ROOT_DIR /usr)
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
set(PCL_IA_PYTHON ${Python_EXECUTABLE} CACHE INTERNAL "The interpreter that the tests run")

# It holds its own copy of the core, so it needs no other library of ours.
pybind11_add_module(pcl_ia_python NO_EXTRAS calls.cpp cloud.cpp conversions.cpp module.cpp pickling.cpp
                    ../tool/input.cpp)
pcl_ia_configure(pcl_ia_python)
target_compile_definitions(pcl_ia_python PRIVATE PCL_IA_VERSION="${PROJECT_VERSION}")
# Bindings are slow to optimise, and do none of the work.
target_compile_options(pcl_ia_python PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>)
# GCC takes the move of an empty optional matrix for a read.
target_compile_options(pcl_ia_python PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_link_libraries(pcl_ia_python PRIVATE pcl_ia_core pcl_ia_io pcl_ia_report)

set(package ${PROJECT_BINARY_DIR}/python/pcl_ia)
set_target_properties(pcl_ia_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}>
                                               INSTALL_RPATH_USE_LINK_PATH ON)
set(files __init__.py _alignment.py _arrays.py _cloud.py _core.pyi _foreign.py _results.py py.typed)
list(TRANSFORM files PREPEND pcl_ia/)
foreach(file IN LISTS files)
  configure_file(${file} ${PROJECT_BINARY_DIR}/python/${file} COPYONLY)
endforeach()

if(SKBUILD)
  install(TARGETS pcl_ia_python LIBRARY DESTINATION pcl_ia)
  install(FILES ${files} DESTINATION pcl_ia)
endif()
