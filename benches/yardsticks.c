/* What the machine itself can do, for the benchmarks to compare with. Build it for the native processor. */
#include <stdint.h>

#ifdef __AVX512F__
typedef double vector __attribute__((vector_size(64), aligned(8)));
#else
typedef double vector __attribute__((vector_size(32), aligned(8)));
#endif
enum { LANES = sizeof(vector) / sizeof(double), CHAINS = 12 };

/* Runs independent multiply-adds, and returns how many. */
double multiply_adds(int64_t rounds, double *sink) {
    vector sums[CHAINS], factor = {0};
    factor += *sink;
    for (int k = 0; k < CHAINS; k++) sums[k] = factor + k;
    for (int64_t i = 0; i < rounds; i++)
        for (int k = 0; k < CHAINS; k++) sums[k] = sums[k] * factor + factor;
    for (int k = 0; k < CHAINS; k++) *sink += sums[k][0];
    return (double)rounds * CHAINS * LANES;
}

/* Reads the bytes that adding a correction of 9 weights a node reads, and writes the same result buffer. */
void plain_pass(int64_t nodes, const double *weights, const double *density, const double *punctured, double *out) {
    for (int64_t i = 0; i + LANES <= nodes; i += LANES) {
        vector sum = *(const vector *)(density + i) + *(const vector *)(punctured + i);
        for (int k = 0; k < 9; k++) sum += *(const vector *)(weights + 9 * i + k * LANES);
        *(vector *)(out + i) = sum;
    }
}
