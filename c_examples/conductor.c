/* A plane wave, E = (1, 0, 0) exp(ikz) and H = (0, 1, 0) exp(ikz), meets a perfectly conducting unit sphere. Its current j
 * radiates H = curl S[j] and E = (i/k) curl curl S[j]. Just inside the surface the total fields vanish, and so
 *     j/2 - n x curl S[j] - (i/k) (curl curl S[j])_tan = n x H + E_tan,   with the wave's E and H on the right.
 * This is the combined-field equation, which has no resonances. The far field is checked by Mie's series. */
#include <complex.h>
typedef double complex scalar;
#include "ball.h"

enum { DEGREE = 17, NODES = BALL_NODES(DEGREE), ANGLES = 36, MIE_TERMS = 25 };
static const double K = 5, TOLERANCE = 1e-6;

static double points[3 * NODES], normals[3 * NODES], areas[NODES];
static zt_operator *curl, *curl_curl;

/* n x H + E_tan. */
static void combine(const double *n, const scalar *e, const scalar *h, scalar *out) {
    const scalar normal_part = n[0] * e[0] + n[1] * e[1] + n[2] * e[2];
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        out[a] = n[b] * h[c] - n[c] * h[b] + e[a] - normal_part * n[a];
    }
}

static void multiply(const scalar *current, scalar *out) {
    static scalar e[3 * NODES], h[3 * NODES];
    check(zt_operator_apply(curl, 1, (const double *)current, (double *)h));
    check(zt_operator_apply(curl_curl, 1, (const double *)current, (double *)e));
    for (int i = 0; i < 3 * NODES; i++) e[i] *= I / K;
    for (int i = 0; i < 3 * NODES; i += 3) combine(normals + i, e + i, h + i, out + i);
    for (int i = 0; i < 3 * NODES; i++) out[i] = current[i] / 2 - out[i];
}

/* Far away in a direction, E tends to this amplitude times exp(ikr)/(-ikr) along a polarisation across it. */
static scalar amplitude(const scalar *current, const double direction[3], const double polarisation[3]) {
    scalar sum = 0;
    for (int i = 0; i < NODES; i++) {
        const double *y = points + 3 * i, ahead = direction[0] * y[0] + direction[1] * y[1] + direction[2] * y[2];
        for (int a = 0; a < 3; a++) sum += areas[i] * cexp(-I * K * ahead) * polarisation[a] * current[3 * i + a];
    }
    return K * K / (4 * PI) * sum;
}

/* Mie's amplitudes in the planes of H and of E, at the angle acos(mu) from the z axis. xi is k h_n(k), whose real
 * part is k j_n(k), and pi_n is the derivative of Legendre's polynomial. */
static void mie(double mu, scalar *h_plane, scalar *e_plane) {
    scalar xi_before = cexp(I * K), xi = -I * cexp(I * K);
    double pi_before = 0, pi_n = 1;
    *h_plane = *e_plane = 0;
    for (int n = 1; n <= MIE_TERMS; n++) {
        const scalar xi_next = (2 * n - 1) / K * xi - xi_before;
        xi_before = xi, xi = xi_next;
        const scalar slope = xi_before - n * xi / K;
        const scalar electric = creal(slope) / slope, magnetic = creal(xi) / xi;
        const double tau_n = n * mu * pi_n - (n + 1) * pi_before, weight = (2.0 * n + 1) / (n * (n + 1));
        *h_plane += weight * (electric * pi_n + magnetic * tau_n);
        *e_plane += weight * (electric * tau_n + magnetic * pi_n);
        const double pi_next = ((2 * n + 1) * mu * pi_n - (n + 1) * pi_before) / n;
        pi_before = pi_n, pi_n = pi_next;
    }
}

int main(void) {
    static scalar incoming[3 * NODES], current[3 * NODES];
    const double kappa[2] = {K, 0};
    zt_surface *ball = unit_ball(DEGREE);
    zt_options *options;
    check(zt_surface_nodes(ball, points, normals, areas));
    check(zt_options_create(&options));
    check(zt_options_set_tolerance(options, TOLERANCE));
    check(zt_options_set_flux(options, 1)); /* a current is smooth when times the area */
    check(zt_operator_create(ball, ZT_KERNEL_BIOT_SAVART, kappa, options, &curl));
    check(zt_operator_create(ball, ZT_KERNEL_CURL_CURL, kappa, options, &curl_curl));
    for (int i = 0; i < 3 * NODES; i += 3) {
        const scalar wave = cexp(I * K * points[i + 2]);
        combine(normals + i, (scalar[]){wave, 0, 0}, (scalar[]){0, wave, 0}, incoming + i);
    }
    const int steps = solve(multiply, 3 * NODES, TOLERANCE / 10, incoming, current);

    double error = 0;
    for (int k = 0; k <= ANGLES; k++) {
        const double c = cos(PI * k / ANGLES), s = sin(PI * k / ANGLES);
        scalar h_plane, e_plane;
        mie(c, &h_plane, &e_plane);
        error = fmax(error, cabs(amplitude(current, (double[]){0, s, c}, (double[]){1, 0, 0}) / h_plane - 1));
        error = fmax(error, cabs(amplitude(current, (double[]){s, 0, c}, (double[]){c, 0, -s}) / e_plane - 1));
    }
    printf("%d steps; the far field is within %.1e of Mie's, relatively, at every angle\n", steps, error);
    zt_operator_destroy(curl), zt_operator_destroy(curl_curl), zt_options_destroy(options), zt_surface_destroy(ball);
    return !(error < TOLERANCE);
}
