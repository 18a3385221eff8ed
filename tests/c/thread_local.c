/* A host with more thread-local data than a worker's stack, from which glibc takes it. */
#include "expect.h"

enum { NU = 96, NV = 64, N = NU * NV, WORK = 1 << 19 };
double work[WORK];
#pragma omp threadprivate(work)

int main(void) {
    static double one[N], two[N];
    zt_surface *surface = test_surface(NU, NV);
    double *density = wavy(N);
    work[WORK - 1] = 1;
    for (int k = 0; k < 2; k++) {
        check(apply_once(surface, ZT_KERNEL_DLP, NULL, k ? 1e-6 : 11, 1, density, one));
        check(apply_once(surface, ZT_KERNEL_DLP, NULL, k ? 1e-6 : 11, 2, density, two));
        EXPECT(memcmp(one, two, sizeof one) == 0 && work[WORK - 1] == 1);
    }
    zt_surface_destroy(surface), free(density);
    return 0;
}
