#include <pcl_ia_registration/io/pixels.h>

#include <pcl_ia_registration/io/formats.h>
#include <pcl_ia_registration/io/stored.h>
#include <pcl_ia_registration/io/text.h>

#include <boost/endian/conversion.hpp>

#include <csetjmp>
#include <cstdio>
#include <memory>

// After <cstdio>, which it needs.
#include <jpeglib.h>
// After that.
#include <jerror.h>
#include <png.h>

namespace pcl_ia::io {
namespace {

Picture picture_of(std::size_t width, std::size_t height) {
  if (width > kMostPixels || height > kMostPixels || width * height > kMostPixels) {
    throw FileError("the picture has " + std::to_string(width) + " by " + std::to_string(height) +
                    " pixels, above the limit of " + std::to_string(kMostPixels));
  }
  return Picture(static_cast<Eigen::Index>(width), static_cast<Eigen::Index>(height));
}

void check_png(int succeeded, const png_image& image) {
  if (succeeded == 0)
    throw FileError(std::string("the PNG data are truncated or corrupt: ") +
                    static_cast<const char*>(image.message));
}

template <typename Sample>
void finish_png(png_image& image, Grey grey, Pixels& pixels) {
  constexpr Sample kWhite = std::numeric_limits<Sample>::max();
  const int channels = PNG_IMAGE_PIXEL_CHANNELS(image.format);
  const int colours = channels - ((image.format & PNG_FORMAT_FLAG_ALPHA) != 0 ? 1 : 0);
  std::vector<Sample> samples(pixels.values.size() * channels, kWhite);
  check_png(png_image_finish_read(&image, nullptr, samples.data(), 0, nullptr), image);
  pixels.white = kWhite;
  for (Eigen::Index k = 0; k < pixels.values.size(); ++k) {
    const Sample* const own = &samples[k * channels];
    float sum = 0;
    for (int channel = 0; channel < colours; ++channel) sum += own[channel];
    pixels.values(k) = sum / static_cast<float>(colours);
    if (channels == colours) continue;
    if (grey == Grey::mean) {
      pixels.is_translucent.push_back(own[colours] < kWhite);
    } else {
      pixels.values(k) +=
          kWhite - own[colours];  // Linear colours come multiplied by their opacity.
    }
  }
}

/// libjpeg reports a fault by a long jump, which must pass no destructor.
struct JpegDecoder {
  JpegDecoder() {
    info.err = jpeg_std_error(&errors);
    info.client_data = this;
    errors.error_exit = [](j_common_ptr common) {
      std::longjmp(static_cast<JpegDecoder*>(common->client_data)->failed, 1);
    };
    errors.emit_message = [](j_common_ptr common, int level) {
      // Cameras write such headers above whole pictures. Other warnings mean damage.
      const int code = common->err->msg_code;
      const bool is_harmless = code == JWRN_JFIF_MAJOR || code == JWRN_NOT_SEQUENTIAL;
      if (level < 0 && !is_harmless) common->err->error_exit(common);
    };
  }
  ~JpegDecoder() { jpeg_destroy_decompress(&info); }
  JpegDecoder(const JpegDecoder&) = delete;
  JpegDecoder& operator=(const JpegDecoder&) = delete;

  /// Precondition: `step` has no local that needs destroying.
  template <typename Step>
  void run(const Step& step) {
    if (setjmp(failed) == 0) return step();
    std::array<char, JMSG_LENGTH_MAX> message{};
    errors.format_message(reinterpret_cast<j_common_ptr>(&info), message.data());
    throw FileError(std::string("the JPEG data are truncated or corrupt: ") + message.data());
  }

  jpeg_decompress_struct info{};
  jpeg_error_mgr errors{};
  std::jmp_buf failed{};
};

/// The next number of a Netpbm header, or of its text.
std::size_t take_pgm_number(std::string_view& text) {
  std::string_view word = take_word(text);
  while (!word.empty() && word[0] == '#') {
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
    word = take_word(text);
  }
  const std::optional<std::size_t> number = count_of(word);
  if (!number)
    throw FileError("the PGM data are truncated or corrupt: " + quote(word) +
                    " is no whole number");
  return *number;
}

}  // namespace

std::string without_gamma(const std::string& png) {
  constexpr std::size_t kFrame = 12;  // A chunk's length, name and checksum.
  std::size_t at = 8;
  std::string plain = png.substr(0, at);
  while (at + kFrame <= png.size()) {
    const std::size_t length = kFrame + boost::endian::big_to_native(load<std::uint32_t>(png, at));
    const std::string name = png.substr(at + 4, 4);
    if (name != "gAMA" && name != "sRGB" && name != "iCCP") plain.append(png, at, length);
    at += length;
  }
  return plain;
}

Pixels decode_png(const std::string& bytes, Grey grey) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, void (*)(png_image*)> owner(&image, png_image_free);
  check_png(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()), image);
  const bool is_deep = (image.format & PNG_FORMAT_FLAG_LINEAR) != 0;
  image.format &=
      (is_deep ? PNG_FORMAT_LINEAR_Y_ALPHA : 0U) | (grey == Grey::mean ? PNG_FORMAT_RGBA : 0U);
  Pixels pixels{picture_of(image.width, image.height)};
  is_deep ? finish_png<std::uint16_t>(image, grey, pixels)
          : finish_png<std::uint8_t>(image, grey, pixels);
  return pixels;
}

Pixels decode_jpeg(const std::string& bytes) {
  JpegDecoder decoder;
  jpeg_decompress_struct& info = decoder.info;
  decoder.run([&] {
    jpeg_create_decompress(&info);
    jpeg_mem_src(&info, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
    jpeg_read_header(&info, TRUE);
  });
  Pixels pixels{picture_of(info.image_width, info.image_height)};
  const bool has_inks = info.num_components == 4;
  info.out_color_space = has_inks ? JCS_CMYK : JCS_GRAYSCALE;
  std::vector<JSAMPLE> row(4 * std::size_t{info.image_width});
  decoder.run([&] {
    // Adobe's files, which are nearly all, store what each ink leaves of white.
    const auto left = [&](Eigen::Index at) {
      return static_cast<float>(info.saw_Adobe_marker != 0 ? row[at] : 255 - row[at]);
    };
    jpeg_start_decompress(&info);
    for (Eigen::Index y = 0; y < pixels.values.cols(); ++y) {
      JSAMPROW first = row.data();
      jpeg_read_scanlines(&info, &first, 1);
      for (Eigen::Index x = 0; x < pixels.values.rows(); ++x) {
        pixels.values(x, y) =
            has_inks
                ? (0.299F * left(4 * x) + 0.587F * left(4 * x + 1) + 0.114F * left(4 * x + 2)) *
                      left(4 * x + 3) / 255
                : static_cast<float>(row[x]);
      }
    }
    jpeg_finish_decompress(&info);
  });
  return pixels;
}

Pixels decode_pgm(const std::string& bytes) {
  std::string_view rest = bytes;
  const std::string_view kind = take_word(rest);
  if (kind != "P2" && kind != "P5")
    throw FileError("it does not begin with 'P2' or 'P5': is this a PGM file?");
  const std::size_t width = take_pgm_number(rest);
  const std::size_t height = take_pgm_number(rest);
  const std::size_t white = take_pgm_number(rest);
  if (white == 0 || white > 65535) throw FileError("the PGM header's largest value is impossible");
  const std::size_t depth = kind == "P5" && white < 256 ? 1 : 2;  // The least bytes of a pixel.
  const std::size_t held = (rest.size() - (kind == "P5" && !rest.empty() ? 1 : 0)) / depth;
  if (height > 0 && held / height < width) fail_as_truncated(width * height, held, "pixels");
  Pixels pixels{picture_of(width, height), static_cast<float>(white)};
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(rest[1 + at]); };
  for (std::size_t k = 0; k < width * height; ++k) {
    pixels.values(k) = static_cast<float>(kind == "P2" ? take_pgm_number(rest)
                                          : depth == 1 ? byte(k)
                                                       : 256U * byte(2 * k) + byte(2 * k + 1));
  }
  return pixels;
}

}  // namespace pcl_ia::io
