// The exterior Neumann problem for Helmholtz's equation, with std::complex and std::vector.
// [begin]
#include <cmath>
#include <complex>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>
#include <zetatrap.h>

using Complex = std::complex<double>;

static void check(int32_t status) {
    if (status != ZT_OK) throw std::runtime_error(zt_last_error());
}

// The standard lays a complex number out as two doubles.
static double *doubles(Complex *values) { return reinterpret_cast<double *>(values); }

int main() {
    const int nu = 60, nv = 30;
    const double pi = std::acos(-1.0);
    Complex kappa(1.5, 0.5), ik = Complex(0, 1) * kappa;
    std::vector<double> xyz, normals(3 * nu * nv);
    for (int i = 0; i < nu * nv; i++) {
        const double u = 2 * pi * (i % nu) / nu, v = 2 * pi * (i / nu) / nv;
        xyz.insert(xyz.end(), {(2 + std::cos(v)) * std::cos(u), (2 + std::cos(v)) * std::sin(u), std::sin(v)});
    }
    zt_surface *made = nullptr;
    check(zt_surface_create(nu, nv, xyz.data(), &made));
    std::unique_ptr<zt_surface, decltype(&zt_surface_destroy)> surface(made, zt_surface_destroy);
    check(zt_surface_nodes(surface.get(), nullptr, normals.data(), nullptr));

    // The normal derivative of the field of a source at (2, 0, 0), inside the body.
    std::vector<Complex> data;
    for (int i = 0; i < nu * nv; i++) {
        const double d[3] = {xyz[3 * i] - 2, xyz[3 * i + 1], xyz[3 * i + 2]}, *n = &normals[3 * i];
        const double r = std::sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
        data.push_back(std::exp(ik * r) * (ik - 1 / r) * (d[0] * n[0] + d[1] * n[1] + d[2] * n[2]) / (r * r));
    }
    zt_solution *solved = nullptr;
    check(zt_solve(surface.get(), ZT_EXTERIOR_NEUMANN, doubles(&kappa), nullptr, doubles(data.data()), &solved));
    std::unique_ptr<zt_solution, decltype(&zt_solution_destroy)> solution(solved, zt_solution_destroy);

    const double target[3] = {2, 0, 3};
    Complex value;
    check(zt_solution_evaluate(solution.get(), 1, target, doubles(&value)));
    const double error = std::abs(value / (std::exp(3.0 * ik) / 3.0) - 1.0);
    std::cout << "relative error " << error << '\n';
    return error < 1e-4 ? 0 : 1;
}
// [end]
