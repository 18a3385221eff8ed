// Times BIEST's Laplace double layer on W7-X for the density x z/7. It prints the result at each node, and then: set-up
// plus first apply, next apply, max error of D[1].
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
    const long toroidal = std::atol(argv[1]), poloidal = std::atol(argv[2]), nodes = toroidal * poloidal;
    const biest::Surface<double> w7x(toroidal, poloidal, biest::SurfType::W7X_);
    // A copy of the points alone, so that neither side makes use of the field periods.
    sctl::Vector<biest::Surface<double>> bodies(1);
    bodies[0] = biest::Surface<double>(toroidal, poloidal);
    bodies[0].Coord() = w7x.Coord();
    sctl::Vector<double> ones(nodes), density(nodes), first, next, gauss;
    ones = 1;
    for (long i = 0; i < nodes; i++) density[i] = w7x.Coord()[i] * w7x.Coord()[2 * nodes + i] / 7;

    const double start = now();
    biest::FieldPeriodBIOp<double> layer;
    layer.SetupSingular(bodies, biest::Laplace3D<double>::DxU(), std::atof(argv[3]));
    layer.Eval(first, density, 1, toroidal, poloidal);
    const double middle = now();
    layer.Eval(next, density, 1, toroidal, poloidal);
    const double end = now();

    layer.Eval(gauss, ones, 1, toroidal, poloidal);
    // The sign that makes D[1] negative.
    for (const double value : next) std::printf("%.17g\n", gauss[0] < 0 ? value : -value);
    double error = 0;
    for (const double value : gauss) error = std::max(error, std::abs(std::abs(value) - 0.5));
    std::printf("%g %g %g\n", middle - start, end - middle, error);
    return next.Dim() == nodes ? 0 : 1;
}
