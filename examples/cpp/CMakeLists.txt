# cmake -S examples/cpp -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(mandelbrot LANGUAGES CXX)

option(LINK_DAXA_STATICALLY "Link libdaxa.a instead of libdaxa.so" OFF)
set(SHADER_DIR "${CMAKE_CURRENT_SOURCE_DIR}/../../shaders/mandelbrot"
    CACHE PATH "The folder with shared.inl and mandelbrot.glsl")

find_package(daxa 0.1 REQUIRED)

add_executable(mandelbrot mandelbrot.cpp)
target_compile_features(mandelbrot PRIVATE cxx_std_20)
target_include_directories(mandelbrot PRIVATE "${SHADER_DIR}")
target_compile_definitions(mandelbrot PRIVATE "SHADER_DIR=\"${SHADER_DIR}\"")
target_link_libraries(mandelbrot PRIVATE $<IF:$<BOOL:${LINK_DAXA_STATICALLY}>,daxa::static,daxa::daxa>)
