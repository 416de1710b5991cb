# fit_judge.py runs this once a case. It reaches the insides, so it links the core's objects.
add_executable(pcl_ia_measure_case measure_case.cpp ${PROJECT_SOURCE_DIR}/pcl_ia_registration/tool/input.cpp)
pcl_ia_configure(pcl_ia_measure_case)
target_link_libraries(pcl_ia_measure_case PRIVATE pcl_ia_core pcl_ia_io)

# Debian's own interpreter is the one that sees Debian's NumPy and SciPy.
find_program(PCL_IA_PYTHON python3 HINTS /usr/bin)
add_test(NAME Fitting.JudgeIsFittedOnSimulatedKinds
         COMMAND ${PCL_IA_PYTHON} -B ${PROJECT_SOURCE_DIR}/tests/fitting/fit_test.py $<TARGET_FILE:pcl_ia_measure_case>)
set_tests_properties(Fitting.JudgeIsFittedOnSimulatedKinds PROPERTIES SKIP_RETURN_CODE 77 COST 100)
