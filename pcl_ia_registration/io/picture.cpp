#include <pcl_ia_registration/io/canny.h>
#include <pcl_ia_registration/io/formats.h>

#include <png.h>
#include <turbojpeg.h>

#include <memory>

namespace pcl_ia::io {
namespace {

using GreyPixels = Eigen::Array<unsigned char, Eigen::Dynamic, Eigen::Dynamic>;

GreyPixels white_picture(std::size_t width, std::size_t height) {
  if (width * height > kMostPixels) {
    throw FileError("the picture has " + std::to_string(width * height) +
                    " pixels, above the limit of " + std::to_string(kMostPixels));
  }
  return GreyPixels::Constant(static_cast<Eigen::Index>(width), static_cast<Eigen::Index>(height),
                              255);
}

PointFile edges_of(const GreyPixels& pixels) {
  PointFile file;
  file.points = canny_edges(pixels.cast<float>());
  if (file.size() == 0) throw FileError("the picture has no edges");
  return file;
}

}  // namespace

PointFile parse_png(const std::string& bytes) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, void (*)(png_image*)> owner(&image, png_image_free);
  const auto check = [&](int succeeded) {
    if (succeeded == 0)
      throw FileError(std::string("the PNG data are truncated or corrupt: ") +
                      static_cast<char*>(image.message));
  };
  check(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
  image.format = PNG_FORMAT_GRAY;
  GreyPixels pixels = white_picture(image.width, image.height);  // It shows through transparency.
  check(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr));
  return edges_of(pixels);
}

PointFile parse_jpeg(const std::string& bytes) {
  const std::unique_ptr<void, int (*)(void*)> decoder(tjInitDecompress(), tjDestroy);
  const auto check = [&](int status) {
    if (status != 0)
      throw FileError(std::string("the JPEG data are truncated or corrupt: ") +
                      tjGetErrorStr2(decoder.get()));
  };
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int colour_space = 0;
  check(tjDecompressHeader3(decoder.get(), data, bytes.size(), &width, &height, &subsampling,
                            &colour_space));
  GreyPixels pixels = white_picture(width, height);
  check(tjDecompress2(decoder.get(), data, bytes.size(), pixels.data(), width, 0, height, TJPF_GRAY,
                      TJFLAG_STOPONWARNING));
  return edges_of(pixels);
}

}  // namespace pcl_ia::io
