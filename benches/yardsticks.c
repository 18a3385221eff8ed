/* Plain passes through memory, for the benchmarks to compare with. They use the widest vectors of their -march. */
#include <stdint.h>

#ifdef __AVX512F__
typedef double vector __attribute__((vector_size(64), aligned(8)));
#else
typedef double vector __attribute__((vector_size(32), aligned(8)));
#endif
/* Four sums at once hide the latency of an addition. */
enum { LANES = sizeof(vector) / sizeof(double), CHAINS = 4 };

/* Reads the bytes that adding a correction of 9 weights a node reads, and writes the same result buffer. */
void plain_pass(int64_t nodes, const double *weights, const double *density, const double *punctured, double *out) {
    for (int64_t i = 0; i + LANES <= nodes; i += LANES) {
        vector sum = *(const vector *)(density + i) + *(const vector *)(punctured + i);
        for (int k = 0; k < 9; k++) sum += *(const vector *)(weights + 9 * i + k * LANES);
        *(vector *)(out + i) = sum;
    }
}

/* Reads the values once, and writes their sum. The count is a multiple of 32. */
void plain_sum(int64_t count, const double *values, double *total) {
    vector sums[CHAINS] = {0};
    for (int64_t i = 0; i + CHAINS * LANES <= count; i += CHAINS * LANES)
        for (int k = 0; k < CHAINS; k++) sums[k] += *(const vector *)(values + i + k * LANES);
    *total = 0;
    for (int k = 0; k < CHAINS; k++)
        for (int lane = 0; lane < LANES; lane++) *total += sums[k][lane];
}
