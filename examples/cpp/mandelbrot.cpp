// Draws the picture of examples/mandelbrot, with the same header and the same shader.
#include <daxa/daxa.hpp>

#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <iostream>

#include "shared.inl"

namespace {

constexpr auto USAGE = R"(Draws the Mandelbrot set

Usage: mandelbrot [OPTIONS]

  --out FILE       The PPM file to write [default: mandelbrot.ppm]
  --width PIXELS   [default: 1280]
  --height PIXELS  [default: 720]
)";

// The default view of the Rust example, whose bytes scripts/test-capi compares with ours.
constexpr double CENTER_X = -0.74352, CENTER_Y = 0.13137, ZOOM = 1500;

struct Options {
    std::filesystem::path out = "mandelbrot.ppm";
    uint32_t width = 1280, height = 720;
};

struct Pixel {
    char rgb[3], alpha;
};

std::vector<Pixel> draw(uint32_t width, uint32_t height) {
    using daxa::Access;
    const daxa::Device device = daxa::create_device();
    const daxa::ComputePipeline pipeline = device.create_compute_pipeline({
        .shader = device.compile_shader({.file = SHADER_DIR "/mandelbrot.glsl"}),
    });

    // Shaders cannot store to an sRGB image, so a blit does the encoding.
    const auto canvas = device.own(device.create_image({
        .format = daxa::Format::RGBA16_FLOAT,
        .extent = {width, height},
        .usage = daxa::ImageUsage::STORAGE,
        .name = "canvas",
    }));
    const auto picture = device.own(device.create_image({
        .format = daxa::Format::RGBA8_SRGB,
        .extent = {width, height},
        .name = "picture",
    }));

    daxa::CommandRecorder commands = device.create_command_recorder();
    commands.image_barrier({.image = canvas, .after = Access::COMPUTE_WRITE});
    commands.set_pipeline(pipeline);
    commands.push_constant(Push{
        .canvas = canvas->default_view(),
        .size = {width, height},
        .center = {static_cast<float>(CENTER_X), static_cast<float>(CENTER_Y)},
        .pixel_size = static_cast<float>(2.5 / ZOOM / std::min(width, height)),
        .max_iterations = static_cast<uint32_t>(200 + 100 * std::log2(ZOOM)),
        .samples = 3,
    });
    commands.dispatch((width + TILE_SIDE - 1) / TILE_SIDE, (height + TILE_SIDE - 1) / TILE_SIDE);
    commands.image_barrier(
        {.image = canvas, .before = Access::COMPUTE_WRITE, .after = Access::TRANSFER_READ});
    commands.image_barrier({.image = picture, .after = Access::TRANSFER_WRITE});
    commands.blit_image_to_image({.image = canvas}, {.image = picture}, daxa::Filter::NEAREST);
    device.submit(commands.finish());

    std::vector<Pixel> pixels(size_t{width} * height);
    device.read_image({.image = picture}, pixels, Access::TRANSFER_WRITE);
    return pixels;
}

void save(const Options &options, const std::vector<Pixel> &pixels) {
    std::ofstream file(options.out, std::ios::binary);
    file << "P6\n" << options.width << ' ' << options.height << "\n255\n";
    for (const Pixel &pixel : pixels)
        file.write(pixel.rgb, sizeof pixel.rgb);
    if (!file.flush())
        throw std::runtime_error("could not write " + options.out.string() + ": " +
                                 std::strerror(errno));
    std::cout << "wrote " << std::filesystem::absolute(options.out).string() << '\n';
}

uint32_t parse_side(const std::string &option, std::string_view text) {
    uint32_t side = 0;
    const char *end = text.data() + text.size();
    if (std::from_chars(text.data(), end, side).ptr != end || side == 0)
        throw std::runtime_error(option + " takes a number of pixels, not '" + std::string(text) +
                                 "'");
    return side;
}

} // namespace

int main(int argc, char **argv) try {
    Options options;
    for (int i = 1; i < argc; ++i) {
        const std::string option = argv[i];
        const auto value = [&] {
            return ++i < argc ? argv[i] : throw std::runtime_error(option + " needs a value");
        };
        if (option == "--help" || option == "-h") {
            std::cout << USAGE;
            return 0;
        } else if (option == "--out") {
            options.out = value();
        } else if (option == "--width") {
            options.width = parse_side(option, value());
        } else if (option == "--height") {
            options.height = parse_side(option, value());
        } else {
            throw std::runtime_error("unknown option '" + option + "'; see --help");
        }
    }
    save(options, draw(options.width, options.height));
} catch (const std::exception &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
