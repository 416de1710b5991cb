include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pcl_ia_registration)
install(TARGETS pcl_ia_registration EXPORT pcl_ia_registrationTargets)
install(EXPORT pcl_ia_registrationTargets NAMESPACE pcl_ia_registration:: DESTINATION ${config_folder})
install(FILES pcl_ia_registration/align.h pcl_ia_registration/align_all.h
              pcl_ia_registration/options.h pcl_ia_registration/result.h
              pcl_ia_registration/mesh.h pcl_ia_registration/point_view.h pcl_ia_registration/inner_approximation_rpm.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pcl_ia_registration)
install(DIRECTORY pcl_ia_registration/impl DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pcl_ia_registration)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
if(PCL_IA_BUILD_TOOL)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(own_folder "$ORIGIN")
  if(APPLE)
    set(own_folder "@loader_path")
  endif()
  set_property(TARGET pcl_ia_register APPEND PROPERTY INSTALL_RPATH "${own_folder}/${to_libraries}")
  install(TARGETS pcl_ia_register)
endif()

get_target_property(library_type pcl_ia_registration TYPE)
configure_package_config_file(cmake/pcl_ia_registrationConfig.cmake.in pcl_ia_registrationConfig.cmake
                              INSTALL_DESTINATION ${config_folder})
write_basic_package_version_file(pcl_ia_registrationConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/find_highway.cmake cmake/find_pcl.cmake ${PROJECT_BINARY_DIR}/pcl_ia_registrationConfig.cmake
              ${PROJECT_BINARY_DIR}/pcl_ia_registrationConfigVersion.cmake
        DESTINATION ${config_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME pcl-ia-registration)
  set(CPACK_PACKAGE_CONTACT "The pcl_ia_registration maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev, libhwy-dev")
  if(PCL_IA_WITH_PCL)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libpcl-dev")
  endif()
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  include(CPack)
endif()
