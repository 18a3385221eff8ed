// Times BIEST's Laplace double layer on W7-X for the density x z/7. It prints the result at each node, then the seconds
// of set-up and the first call, and then those of the quickest later call.
// Usage: biest TOROIDAL POLOIDAL TOLERANCE LATER_CALLS
#include <biest.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>

static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    const long toroidal = std::atol(argv[1]), poloidal = std::atol(argv[2]), nodes = toroidal * poloidal;
    const biest::Surface<double> w7x(toroidal, poloidal, biest::SurfType::W7X_);
    // A copy of the points alone, so that neither side makes use of the field periods.
    sctl::Vector<biest::Surface<double>> bodies(1);
    bodies[0] = biest::Surface<double>(toroidal, poloidal);
    bodies[0].Coord() = w7x.Coord();
    sctl::Vector<double> density(nodes), values;
    for (long i = 0; i < nodes; i++) density[i] = w7x.Coord()[i] * w7x.Coord()[2 * nodes + i] / 7;

    const double start = now();
    biest::FieldPeriodBIOp<double> layer;
    layer.SetupSingular(bodies, biest::Laplace3D<double>::DxU(), std::atof(argv[3]));
    layer.Eval(values, density, 1, toroidal, poloidal);
    const double first = now() - start;

    double later = INFINITY;
    for (long call = 0; call < std::atol(argv[4]); call++) {
        sctl::Vector<double> again;
        const double before = now();
        layer.Eval(again, density, 1, toroidal, poloidal);
        later = std::min(later, now() - before);
    }

    for (const double value : values) std::printf("%.17g\n", value);
    std::printf("%g %g\n", first, later);
    return values.Dim() == nodes ? 0 : 1;
}
