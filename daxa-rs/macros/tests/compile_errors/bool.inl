#include <daxa/daxa.inl>

struct Settings
{
    bool enabled;
};
