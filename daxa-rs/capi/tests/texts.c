// Shader sources, paths and names, as they really come.
#include "expect.h"

#define BODY "layout(local_size_x = 8) in;\nvoid main() {}\n"

static void same_spirv(daxa_Device *device, daxa_ShaderInfo info, const daxa_Shader *clean) {
    daxa_Shader *shader;
    const uint32_t *words[2];
    size_t sizes[2];
    info.name = "same.glsl";
    OK(daxa_compile_shader(device, &info, &shader));
    OK(daxa_get_shader_spirv(shader, &words[0], &sizes[0]));
    OK(daxa_get_shader_spirv(clean, &words[1], &sizes[1]));
    EXPECT(sizes[0] == sizes[1] && memcmp(words[0], words[1], sizes[0]) == 0);
    OK(daxa_release_shader(&shader));
}

static void encodings(daxa_Device *device, const char *folder) {
    daxa_Shader *clean;
    OK(daxa_compile_shader(device, &(daxa_ShaderInfo){.glsl = BODY, .name = "same.glsl"}, &clean));
    same_spirv(device, (daxa_ShaderInfo){.glsl = "\xef\xbb\xbf" BODY}, clean);
    same_spirv(device, (daxa_ShaderInfo){.glsl = "/* caf\xe9 */" BODY "\r\n"}, clean);

    // The same name in UTF-8 and in Latin-1.
    const char *names[] = {"caf\xc3\xa9 noir.glsl", "caf\xe9 noir.glsl"};
    for (size_t i = 0; i < 2; ++i) {
        char path[4096];
        snprintf(path, sizeof path, "%s/%s", folder, names[i]);
        FILE *file = fopen(path, "wb");
        EXPECT(file && fputs(BODY, file) >= 0 && fclose(file) == 0);
        same_spirv(device, (daxa_ShaderInfo){.file = path}, clean);
    }
    OK(daxa_release_shader(&clean));

    daxa_BufferId buffer = new_buffer(device, 4, "100%s caf\xe9");
    FAILS(MISSING_USAGE, "100%s caf\xef\xbf\xbd",
          daxa_get_buffer_host_address(device, buffer, &(void *){0}));
    OK(daxa_destroy_buffer(device, buffer));
}

static void mistakes(daxa_Device *device) {
    daxa_Shader *shader;
    FAILS(INVALID_ARGUMENT, "exactly one",
          daxa_compile_shader(device, &(daxa_ShaderInfo){0}, &shader));
    daxa_ShaderInfo info = {.file = "nowhere/absent.glsl", .glsl = BODY};
    FAILS(INVALID_ARGUMENT, "exactly one", daxa_compile_shader(device, &info, &shader));
    info.glsl = NULL;
    FAILS(IO, "absent.glsl", daxa_compile_shader(device, &info, &shader));
    info = (daxa_ShaderInfo){.glsl = "void main() {\n  oops();\n}", .name = "typo.glsl"};
    FAILS(SHADER_COMPILE, "typo.glsl:2", daxa_compile_shader(device, &info, &shader));
    info = (daxa_ShaderInfo){.hlsl = "void main() {}", .slangc = "nowhere/slangc"};
    FAILS(NO_COMPILER, "nowhere/slangc", daxa_compile_shader(device, &info, &shader));
    FAILS(INVALID_SPIRV, "not SPIR-V", daxa_create_shader_from_spirv(BODY, sizeof BODY, &shader));
    EXPECT(shader == NULL);

    const char *warnings;
    info = (daxa_ShaderInfo){.glsl = "#extension GL_no_such_thing : enable\n" BODY};
    OK(daxa_compile_shader(device, &info, &shader));
    OK(daxa_get_shader_warnings(shader, &warnings));
    EXPECT(strstr(warnings, "GL_no_such_thing"));
    OK(daxa_release_shader(&shader));
}

void test_texts(daxa_Device *device, const char *folder) {
    encodings(device, folder);
    mistakes(device);
}
