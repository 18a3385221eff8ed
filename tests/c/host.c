/* The library inside someone else's process. The argument names the case. */
#define _GNU_SOURCE
#include "expect.h"
#include <dirent.h>
#include <malloc.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NU = 64, NV = 40, N = NU * NV };
static const double KAPPA[2] = {1.42, 1.11};
static zt_surface *surface;
static double *density, expected[6 * N];

static long own_status(const char *field) {
    char line[200];
    long value = -1;
    FILE *file = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, file))
        if (strncmp(line, field, strlen(field)) == 0) value = atol(line + strlen(field));
    fclose(file);
    return value;
}

/* Whether a threaded job gives the expected bits. */
static int repeats(void) {
    static double out[N];
    return apply_once(surface, ZT_KERNEL_DLP, NULL, 9, 4, density, out) == ZT_OK && memcmp(out, expected, sizeof out) == 0;
}

/* Runs a job in a child, and returns its exit code, or -1 if it was killed. */
static int in_child(int (*job)(long), long argument) {
    int status;
    const pid_t child = fork();
    if (child == 0) alarm(60), _exit(job(argument));
    EXPECT(waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static int compute(long unused) { return (void)unused, !repeats(); }

static void test_fork(void) {
    for (int k = 0; k < 5; k++) EXPECT(repeats() && in_child(compute, 0) == 0 && own_status("Threads:") == 1);
}

static void *use_handles(void *handles) {
    double *out = doubles(N), *first = doubles(N), value;
    char own[32];
    check(zt_operator_apply(((void **)handles)[0], 1, density, first));
    check(zt_solution_evaluate(((void **)handles)[1], 1, OUTSIDE, &value));
    for (int k = 0; k < 3; k++) {
        /* Each thread hears its own errors. */
        const int count = -1 - (int)((uintptr_t)&value / 64 % 1000000);
        snprintf(own, sizeof own, "count = %d ", count);
        EXPECT(zt_set_threads(count) == ZT_ERROR_INVALID_ARGUMENT);
        check(zt_operator_apply(((void **)handles)[0], 1, density, out));
        EXPECT(strstr(zt_last_error(), own) && memcmp(out, expected, N * sizeof(double)) == 0);
    }
    EXPECT(memcmp(first, expected, N * sizeof(double)) == 0 && fabs(value - charges(OUTSIDE)) < 1e-4);
    free(out), free(first);
    return NULL;
}

static void test_shared_handle(void) {
    static double xyz[3 * N], data[N];
    zt_options *options;
    zt_operator *op;
    zt_solution *solution;
    pthread_t threads[8];
    check(zt_options_create(&options));
    check(zt_options_set_order(options, 9));
    check(zt_operator_create(surface, ZT_KERNEL_DLP, NULL, options, &op));
    check(zt_surface_nodes(surface, xyz, NULL, NULL));
    for (int i = 0; i < N; i++) data[i] = charges(xyz + 3 * i);
    check(zt_solve(surface, ZT_EXTERIOR_DIRICHLET, NULL, NULL, data, &solution));
    void *handles[2] = {op, solution};
    for (int k = 0; k < 8; k++) EXPECT(pthread_create(threads + k, NULL, use_handles, handles) == 0);
    for (int k = 0; k < 8; k++) pthread_join(threads[k], NULL);
#pragma omp parallel num_threads(8)
    use_handles(handles);
}

static void test_many_threads(void) {
    static double one[64], many[64];
    zt_surface *tiny = test_surface(8, 8);
    for (int k = 0; k < 2; k++) {
        check(apply_once(tiny, ZT_KERNEL_SLP, NULL, k ? 1e-6 : 5, 1, density, one));
        check(apply_once(tiny, ZT_KERNEL_SLP, NULL, k ? 1e-6 : 5, 64, density, many));
        EXPECT(memcmp(one, many, sizeof one) == 0);
    }
}

/* A bit of everything, with the results one after the other. */
static void *everything(void *results) {
    enum { SMALL = 20 * 16 };
    double *out = results, *xyz = torus(97, 67), *forms = doubles(3 * 9000);
    zt_surface *small = test_surface(20, 16);
    zt_solution *solution;
    for (int kernel = 1; kernel <= 10; kernel++) {
        check(apply_once(kernel % 3 ? small : surface, kernel, kernel <= 5 ? KAPPA : NULL, 11, 0, density, out)), out += 6 * N;
        check(apply_once(small, kernel, kernel == 4 ? KAPPA : NULL, 1e-5, 0, density, out)), out += 6 * SMALL;
    }
    check(zt_weights_slpn(97, 67, xyz, 5, NULL, out, 9 * 97 * 67)), out += 9 * 97 * 67;
    for (int k = 0; k < 9000; k++) forms[3 * k] = 1, forms[3 * k + 2] = 1 + k / 100.0;
    check(zt_epstein(1, 9000, forms, out)), out += 9000;
    check(zt_epstein_complex(1, 9, 200, forms, out)), out += 400;
    check(zt_epstein_derivatives(0.5, 10, 3, forms, out)), out += 63;
    check(zt_estimate(small, ZT_KERNEL_DLP, NULL, NULL, density, out, NULL, NULL, NULL)), out += SMALL;
    check(zt_potential(small, ZT_KERNEL_DLP, NULL, NULL, density, ZT_SIDE_INSIDE, 70, xyz, NULL, out)), out += 70;
    check(zt_solve(surface, ZT_EXTERIOR_NEUMANN, NULL, NULL, density, &solution));
    check(zt_solution_gradient(solution, 1, OUTSIDE, out));
    zt_solution_destroy(solution), zt_surface_destroy(small), free(xyz), free(forms);
    return NULL;
}

enum { EVERYTHING = 100 * N + 100000 };

static void test_small_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    check(zt_set_threads(1));
    EXPECT(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 128 * 1024) == 0);
    EXPECT(pthread_create(&thread, &attributes, everything, doubles(EVERYTHING)) == 0 && pthread_join(thread, NULL) == 0);
}

static void test_same_bits(void) {
    double *results[3];
    for (int k = 0; k < 3; k++) {
        check(zt_set_threads((int32_t[]){1, 2, 7}[k]));
        everything(results[k] = doubles(EVERYTHING));
        EXPECT(memcmp(results[k], results[0], EVERYTHING * sizeof(double)) == 0);
    }
}

static void test_flat_memory(void) {
    zt_operator *op;
    size_t used = 0;
    check(zt_set_threads(2));
    check(zt_operator_create(surface, ZT_KERNEL_SLP, NULL, NULL, &op));
    for (int k = 0; k < 1100; k++) {
        check(zt_operator_apply(op, 1, density, expected));
        if (k == 99) used = mallinfo2().uordblks + mallinfo2().hblkhd;
    }
    EXPECT(mallinfo2().uordblks + mallinfo2().hblkhd < used + 256 * 1024);
}

/* Returns the status of a job that may have `kilobytes` more address space. */
static int under_memory_cap(long kilobytes) {
    static double out[N];
    double *xyz = torus(256, 251), *weights = doubles(37 * 256 * 251);
    const rlim_t bytes = 1024 * (rlim_t)(own_status("VmSize:") + kilobytes);
    EXPECT(setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}) == 0 && zt_set_threads(0) <= ZT_ERROR_OUT_OF_MEMORY);
    const int32_t raw = zt_weights_dlp(256, 251, xyz, 9, NULL, weights, 37 * 256 * 251);
    EXPECT((raw == ZT_OK) == (weights[18] != 0));
    const int32_t refined = apply_once(surface, ZT_KERNEL_DLP, NULL, 1e-5, 8, density, out);
    EXPECT(refined != ZT_OK || memcmp(out, expected, sizeof out) == 0);
    return raw == ZT_OK ? refined : raw;
}

static void test_memory_cap(void) {
    int refused = 0, done = 0;
    check(apply_once(surface, ZT_KERNEL_DLP, NULL, 1e-5, 1, density, expected));
    malloc_trim(0);
    for (long kilobytes = 0; kilobytes < 400000; kilobytes = kilobytes * 5 / 4 + 700) {
        const int status = in_child(under_memory_cap, kilobytes);
        EXPECT(status == ZT_OK || status == ZT_ERROR_OUT_OF_MEMORY);
        refused += status != ZT_OK, done += status == ZT_OK;
    }
    EXPECT(refused > 3 && done > 0);
}

static void *nothing(void *unused) { return unused; }

static int under_thread_cap(long threads) {
    pthread_t thread;
    /* The limit does not bind the superuser, so the child gives that up. */
    EXPECT(getuid() != 0 || setuid(65534) == 0);
    EXPECT(setrlimit(RLIMIT_NPROC, &(struct rlimit){(rlim_t)threads, (rlim_t)threads}) == 0);
    EXPECT(threads > 1 || pthread_create(&thread, NULL, nothing, NULL) != 0);
    return !repeats();
}

static void test_thread_cap(void) {
    for (long threads = 1; threads <= 3; threads++) EXPECT(in_child(under_thread_cap, threads) == 0);
}

static void cancel_once_under_way(int signal_number) {
    double share = 0;
    (void)signal_number;
    if (zt_progress(&share) == ZT_OK && share > 0 && share < 1) zt_cancel();
}

/* Jobs of minutes stop at a signal, and the next call is not affected. */
static void test_cancel(void) {
    zt_surface *large = test_surface(900, 700);
    double *values = wavy(2 * 900 * 700), *out = doubles(2 * 900 * 700);
    signal(SIGALRM, cancel_once_under_way);
    for (int k = 0; k < 2; k++) {
        setitimer(ITIMER_REAL, &(struct itimerval){{0, 100000}, {0, 500000}}, NULL);
        REFUSED(apply_once(large, ZT_KERNEL_DLP, KAPPA, k ? 1e-9 : 3, 2, values, out), CANCELLED, "cancelled");
        setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {0, 0}}, NULL);
        EXPECT(repeats() && own_status("Threads:") == 1);
    }
}

/* The most CPUs that any thread of the process may run on. */
static int widest_thread(void) {
    int widest = 0;
    cpu_set_t cpus;
    DIR *threads = opendir("/proc/self/task");
    for (struct dirent *entry; (entry = readdir(threads));)
        if (atoi(entry->d_name) && sched_getaffinity(atoi(entry->d_name), sizeof cpus, &cpus) == 0 && CPU_COUNT(&cpus) > widest)
            widest = CPU_COUNT(&cpus);
    closedir(threads);
    return widest;
}

static int32_t look_at_threads(void *widest, int32_t iteration, double residual) {
    (void)iteration, (void)residual;
    static int looks;
    /* A report can fall between two loops, when no worker is running. */
    if (widest_thread() > *(int *)widest) *(int *)widest = widest_thread();
    return ++looks == 3;
}

/* With OMP_PROC_BIND, the workers of a long set-up get all of OpenMP's places, and the caller keeps its own. */
static void test_pinned(void) {
    int widest = 0, cpus = 0;
    const int own = widest_thread();
    zt_options *options;
    zt_solution *solution;
    for (int place = 0; place < omp_get_num_places(); place++) cpus += omp_get_place_num_procs(place);
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, 1e-11));
    REFUSED(zt_solve_with(test_surface(256, 192), ZT_EXTERIOR_DIRICHLET, NULL, options, wavy(256 * 192), NULL,
                          look_at_threads, &widest, &solution), CANCELLED, "callback");
    EXPECT(widest == cpus && widest_thread() == own);
}

int main(int argc, char **argv) {
    const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {{"fork", test_fork},           {"shared_handle", test_shared_handle}, {"many_threads", test_many_threads},
                 {"same_bits", test_same_bits}, {"small_stack", test_small_stack},     {"flat_memory", test_flat_memory},
                 {"memory_cap", test_memory_cap}, {"thread_cap", test_thread_cap},
                 {"cancel", test_cancel},       {"pinned", test_pinned}};
    surface = test_surface(NU, NV), density = wavy(6 * N);
    check(apply_once(surface, ZT_KERNEL_DLP, NULL, 9, 1, density, expected));
    for (size_t k = 0; argc == 2 && k < sizeof cases / sizeof *cases; k++)
        if (strcmp(argv[1], cases[k].name) == 0) return cases[k].run(), 0;
    return 2;
}
