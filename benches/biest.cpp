// Times BIEST's Laplace double layer on W7-X, and prints: set-up plus first apply, next apply, max error of D[1].
// Usage: biest TOROIDAL POLOIDAL TOLERANCE
#include <biest.hpp>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>

static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    const long toroidal = std::atol(argv[1]), poloidal = std::atol(argv[2]);
    const biest::Surface<double> w7x(toroidal, poloidal, biest::SurfType::W7X_);
    // A copy of the points alone, so that neither side makes use of the field periods.
    sctl::Vector<biest::Surface<double>> bodies(1);
    bodies[0] = biest::Surface<double>(toroidal, poloidal);
    bodies[0].Coord() = w7x.Coord();
    sctl::Vector<double> ones(toroidal * poloidal), first, next;
    ones = 1;

    const double start = now();
    biest::FieldPeriodBIOp<double> layer;
    layer.SetupSingular(bodies, biest::Laplace3D<double>::DxU(), std::atof(argv[3]));
    layer.Eval(first, ones, 1, toroidal, poloidal);
    const double middle = now();
    layer.Eval(next, ones, 1, toroidal, poloidal);
    const double end = now();

    double error = 0;
    for (const double value : next) error = std::max(error, std::abs(std::abs(value) - 0.5));
    std::printf("%g %g %g\n", middle - start, end - middle, error);
    return next.Dim() == toroidal * poloidal ? 0 : 1;
}
