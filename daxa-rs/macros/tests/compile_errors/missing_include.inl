#include <daxa/daxa.inl>

#include <lights.inl>
