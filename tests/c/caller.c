/* The two calls and a refusal, as `cargo test` runs them. */
#include "expect.h"

int main(void) {
    const int64_t nu = 96, nv = 64, nodes = nu * nv;
    int32_t size;
    double *xyz = torus(nu, nv), *ones = doubles(nodes), *values = doubles(nodes);
    check(zt_stencil(ZT_KERNEL_DLP, 7, &size, NULL));
    double *weights = doubles(size * nodes);
    for (int64_t i = 0; i < nodes; i++) ones[i] = 1;

    REFUSED(zt_weights_dlp(nu, nv, xyz, 7, NULL, weights, nodes), BUFFER_SIZE, "weights_len");
    check(zt_weights_refined(ZT_KERNEL_DLP, nu, nv, xyz, 7, NULL, 1e-6, weights, size * nodes));
    check(zt_apply_corrected(ZT_KERNEL_DLP, nu, nv, xyz, 7, NULL, weights, size * nodes, ones, NULL, values));
    for (int64_t i = 0; i < nodes; i++) EXPECT(fabs(values[i] + 0.5) < 1e-5);

    free(xyz), free(ones), free(values), free(weights);
    return 0;
}
