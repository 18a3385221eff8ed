/* Opens the library, runs a threaded job and a failing one, and closes it, many times, from threads that end afterwards. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { COUNT = 30000 };
static double forms[3 * COUNT], values[COUNT];

static void *once(void *path) {
    int32_t (*epstein)(double, int64_t, const double *, double *), (*set_threads)(int32_t);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library) return puts(dlerror()), NULL;
    void *symbols[2] = {dlsym(library, "zt_epstein"), dlsym(library, "zt_set_threads")};
    memcpy(&epstein, symbols, sizeof epstein);
    memcpy(&set_threads, symbols + 1, sizeof set_threads);
    values[COUNT - 1] = 0;
    const int good = set_threads(4) == 0 && epstein(1, COUNT, forms, values) == 0 && epstein(2, 1, forms, values) != 0;
    return dlclose(library) == 0 && good && fabs(values[COUNT - 1] + 3.900264920001956) < 1e-14 ? path : NULL;
}

int main(int argc, char **argv) {
    for (int k = 0; k < COUNT; k++) forms[3 * k] = forms[3 * k + 2] = 1;
    for (int round = 0; argc == 2 && round < 100; round++) {
        pthread_t thread;
        void *result;
        if (pthread_create(&thread, NULL, once, argv[1]) || pthread_join(thread, &result) || !result || !once(argv[1])) return 1;
    }
    return argc != 2;
}
