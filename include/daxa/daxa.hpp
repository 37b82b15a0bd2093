// The C++20 interface of daxa-rs: daxa.h with destructors, exceptions and designated initialisers.
// It is all inline, and daxa.h describes what each call does. A call that fails throws daxa::Error.
#ifndef DAXA_HPP
#define DAXA_HPP

#if !defined(__cplusplus) || (__cplusplus < 202002L && !defined(_MSC_VER))
#error "daxa.hpp needs C++20; C programs and older C++ include <daxa/daxa.h>"
#endif

#include <daxa/cpp/device.hpp>
#include <daxa/cpp/owned.hpp>

#endif
