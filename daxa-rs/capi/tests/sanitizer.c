// Lets LeakSanitizer tell our leaks from those of others.

// Unloading the driver and the validation layer would turn their global state into leaks.
int dlclose(void *library) {
    (void)library;
    return 0;
}

const char *__lsan_default_suppressions(void) {
    // The shaderc crate, 0.10.1, never releases the result of a compilation that fails.
    return "leak:shaderc_compile_into_spv\n"
           // The layer leaks only with its synchronisation checks on. It reports by itself any
           // Vulkan object that we leave behind.
           "leak:libVkLayer_khronos_validation";
}

const char *__lsan_default_options(void) { return "print_suppressions=0"; }
