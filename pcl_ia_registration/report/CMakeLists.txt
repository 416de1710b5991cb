# The HTML report. Only programs and the Python module link it.
pcl_ia_helper_library(pcl_ia_report canvas.cpp html.cpp pair_report.cpp set_report.cpp)
target_link_libraries(pcl_ia_report PRIVATE Boost::boost PNG::PNG)
set_target_properties(pcl_ia_report PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
