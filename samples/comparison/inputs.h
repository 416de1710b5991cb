#pragma once

#include <pcl_ia_registration/tool/command_line.h>
#include "simulation/random.h"

namespace pcl_ia::comparison {

/// Adds --model and --seed.
void add_input_flags(tool::po::options_description& flags, Model usual = Model::rigid3d);

/// The finite points of a file. Throws if it has none.
simulation::Cloud read_cloud(const std::string& path);

/// The two files on the command line, with no probes since the truth is unknown. Without files, a
/// generated pair: partial scans, or outlines in clutter for a 2D model.
simulation::Case load_pair(const tool::CommandLine& line);

/// Throws if the library refused the input.
Result align_pair(const simulation::Case& pair, const Options& given = {});

}  // namespace pcl_ia::comparison
