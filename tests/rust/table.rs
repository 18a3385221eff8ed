//! The whole table: every kernel, real and complex, plain, with a tolerance and compact, on each kind of surface. Every face
//! of an operator is held against its product, and that product's far part against the kernels' own formulas.

use crate::identities::kelvin;
use crate::operators::{KERNELS, WAVE_KERNELS};
use crate::round::{lumpy, rotation, round};
use crate::shapes::*;
use std::f64::consts::PI;
use zetatrap::{
    Complex64, Domain, Edge, FourierMode, Kernel, Latitudes, Operator, Options, Parity, Scalar, Side, Status,
    SumRequest, Surface, Targets, last_warning, potential,
};

const AXES: [Point; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const TOLERANCE: f64 = 1e-5;
const ROUND_OFF: f64 = 1e-11;

/// The real and the complex numbers, as the tests need them.
pub trait Number: Scalar + Copy + Into<Complex64> {
    const KAPPA: Option<Complex64>;
    fn of(value: Complex64) -> Self;
}

impl Number for f64 {
    const KAPPA: Option<Complex64> = None;
    fn of(value: Complex64) -> Self {
        value.re
    }
}

impl Number for Complex64 {
    const KAPPA: Option<Complex64> = Some(KAPPA);
    fn of(value: Complex64) -> Self {
        value
    }
}

/// A kernel times a strength, from the formulas in the manual.
pub fn pair(
    kernel: Kernel,
    kappa: Option<Complex64>,
    d: Point,
    [ny, nx]: [Point; 2],
    q: &[Complex64],
) -> [Complex64; 3] {
    let (r, ik) = (dot(d, d).sqrt(), Complex64::I * kappa.unwrap_or_default());
    let g = (ik * r).exp() / (4.0 * PI * r);
    let slope = g * (ik - 1.0 / r);
    let bend = g * (ik * ik - 2.0 * ik / r + 2.0 / (r * r));
    let scalar = |value: Complex64| [value * q[0], Complex64::ZERO, Complex64::ZERO];
    let vector = |value: Point| value.map(Complex64::from);
    let f = [0, 1, 2].map(|c| q.get(c).map_or(0.0, |q| q.re));
    let gradient = d.map(|x| slope.re * x / r);
    let stresslet = |n: Point| vector(d.map(|x| 3.0 * x * dot(d, f) * dot(d, n) / (4.0 * PI * r.powi(5))));
    let linear =
        |map: &dyn Fn(Point) -> [Complex64; 3]| [0, 1, 2].map(|c| (0..3).map(|k| map(AXES[k])[c] * q[k]).sum());
    match kernel {
        Kernel::Slp => scalar(g),
        Kernel::Dlp => scalar(-slope * dot(d, ny) / r),
        Kernel::Slpn => scalar(slope * dot(d, nx) / r),
        Kernel::Dlpn => scalar(-(bend - slope / r) * dot(d, nx) * dot(d, ny) / (r * r) - slope / r * dot(nx, ny)),
        Kernel::SlpGradient => d.map(|x| slope * x / r * q[0]),
        Kernel::StokesSlp => vector(along(f, dot(d, f) / (r * r), d).map(|x| x / (8.0 * PI * r))),
        Kernel::StokesDlp => stresslet(ny),
        Kernel::StokesTraction => stresslet(nx.map(|x| -x)),
        Kernel::BiotSavart => linear(&|f| cross(d, f).map(|x| slope * x / r)),
        Kernel::CurlCurl => linear(&|f| {
            [0, 1, 2].map(|c| (bend - slope / r) * d[c] * dot(d, f) / (r * r) + (slope / r - ik * ik * g) * f[c])
        }),
        Kernel::ElasticSlp => vector(kelvin(POISSON, d, f, nx).0),
        Kernel::ElasticDlp => vector(AXES.map(|e| dot(f, kelvin(POISSON, d.map(|x| -x), e, ny).1))),
        Kernel::ElasticTraction => vector(kelvin(POISSON, d, f, nx).1),
        Kernel::VirtualCasing => vector(sub(gradient.map(|x| x * dot(ny, f)), cross(gradient, cross(ny, f)))),
        _ => unreachable!("{kernel:?} needs its formula here"),
    }
}

/// The sum of a request at any target, leaving out the sources at that point.
fn sum_at<T: Number>(request: &SumRequest<T>, x: Point, normal: Point) -> Vec<T> {
    let kernel = request.terms[0].0;
    let strengths: Vec<Complex64> = request.strengths.iter().map(|&q| q.into()).collect();
    let mut sum = [Complex64::ZERO; 3];
    for (j, q) in strengths.chunks(kernel.inputs()).enumerate().filter(|source| request.points[source.0] != x) {
        for &(kernel, coefficient) in request.terms {
            let term = pair(kernel, request.kappa, sub(x, request.points[j]), [request.normals[j], normal], q);
            (0..3).for_each(|c| sum[c] += coefficient * term[c]);
        }
    }
    sum[..kernel.outputs()].iter().map(|&z| T::of(z)).collect()
}

pub fn by_formula<T: Number>(request: &SumRequest<T>, out: &mut [T]) -> zetatrap::Result<()> {
    let values = request.targets.iter().flat_map(|&i| sum_at(request, request.points[i], request.normals[i]));
    out.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
    Ok(())
}

fn ellipse(size: f64, [nu, nv]: [usize; 2], periods: usize, domain: Domain) -> Surface {
    let mode = |m, n, r_cos, z_sin| FourierMode { m, n, r_cos, z_sin, ..FourierMode::default() };
    let twist = if nv == 1 { 0.0 } else { 0.15 * size };
    let modes = [mode(0, 0, 2.0, 0.0), mode(1, 0, size, 1.1 * size), mode(1, periods as i32, twist, -twist)];
    Surface::from_fourier(nu, nv, &modes, periods, domain).unwrap()
}

/// A surface, and what its densities are multiplied by so that they vanish at open edges.
pub struct Kind {
    name: &'static str,
    surface: Surface,
    taper: Vec<f64>,
    /// A sheet or pipe has no direct sum.
    repeats: bool,
    closed: bool,
}

fn kinds() -> Vec<Kind> {
    let closed = |name, surface: Surface| Kind {
        name,
        taper: vec![1.0; surface.node_count()],
        surface,
        repeats: false,
        closed: true,
    };
    let join = |a: Surface, b: Surface| Surface::join(&[&a, &b]).unwrap();
    let open = |name, edges: [Edge; 2], shape: &dyn Fn(f64, f64) -> Point| Kind {
        name,
        surface: Surface::open(17, 14, &sample(17, 14, shape), edges).unwrap(),
        taper: sample(17, 14, |u, v| {
            let bump = |edge, t: f64| if edge == Edge::Open { (-2.0 * (t - 2.9).powi(2)).exp() } else { 1.0 };
            bump(edges[0], u) * bump(edges[1], v)
        }),
        repeats: edges != [Edge::Open; 2],
        closed: false,
    };
    let step = |axis: usize| Edge::Periodic([0, 1, 2].map(|c| if c == axis { 2.0 * PI } else { 0.0 }));
    let wavy = |u: f64, v: f64| [u, v, 0.3 * (u + v).sin()];
    vec![
        closed("torus", surface(15, 12, |u, v| gentle(u, v + u))),
        closed(
            "two bodies",
            join(surface(12, 9, gentle), surface(9, 11, |u, v| along(gentle(v, u), 1.3, [0.0, 0.3, 1.0]))),
        ),
        closed("period", ellipse(0.7, [11, 6], 3, Domain::Period)),
        closed("half period", ellipse(0.7, [10, 5], 2, Domain::HalfPeriod)),
        closed(
            "two halves",
            join(ellipse(0.4, [8, 7], 2, Domain::HalfPeriod), ellipse(0.9, [11, 4], 2, Domain::HalfPeriod)),
        ),
        closed("tokamak", ellipse(0.7, [13, 1], 1, Domain::Whole)),
        closed("sphere", round(Latitudes::Gauss, [9, 6], lumpy)),
        closed("poles", round(Latitudes::BothPoles, [8, 7], lumpy)),
        closed(
            "copies",
            round(Latitudes::OnePole, [8, 5], lumpy)
                .copies(&[rotation([0.3, 0.2, 0.1]), rotation([1.0, -2.0, 0.5])], &[[0.0; 3], [0.5, 2.3, 0.0]])
                .unwrap(),
        ),
        open("patch", [Edge::Open; 2], &wavy),
        open("sheet", [step(0), step(1)], &wavy),
        open("pipe", [Edge::CLOSED, step(2)], &|u, v| revolve(u, 2.0 + 0.2 * (v + u).cos(), v)),
    ]
}

struct Cell<'a, T> {
    kind: &'a Kind,
    kernel: Kernel,
    options: Options,
    /// What two results may differ by if their corrections were made apart.
    allowed: f64,
    op: Operator,
    density: Vec<T>,
    product: Vec<T>,
}

impl<'a, T: Number> Cell<'a, T> {
    fn new(kind: &'a Kind, kernel: Kernel, options: Options, allowed: f64) -> Self {
        let values = complex_noise(kind.taper.len() * kernel.inputs(), kernel as u64);
        let density: Vec<T> =
            values.iter().enumerate().map(|(k, z)| T::of(z * kind.taper[k / kernel.inputs()])).collect();
        let op = Operator::new(&kind.surface, kernel, T::KAPPA, &options).unwrap();
        let mut cell = Self { kind, kernel, options, allowed, op, density, product: Vec::new() };
        cell.product = cell.apply(&cell.op);
        cell
    }

    fn apply(&self, op: &Operator) -> Vec<T> {
        if self.kind.repeats { op.apply_correction(&self.density) } else { op.apply(&self.density) }.unwrap()
    }

    fn agree<A: Number>(&self, face: &str, got: &[A], want: &[A], allowed: f64) {
        let error = difference(got, want) / largest(want.iter().copied()).max(1.0);
        let cell = (self.kind.name, self.kernel, T::KAPPA, self.allowed);
        assert!(error <= allowed, "{face} of {cell:?}: {error:e}");
    }

    fn callback(&self) {
        if !self.kind.repeats {
            self.agree(
                "callback",
                &self.op.apply_with(&self.density, &mut by_formula).unwrap(),
                &self.product,
                ROUND_OFF,
            );
        }
    }

    fn transpose(&self) {
        let values: Vec<T> = complex_noise(self.product.len(), 77).into_iter().map(T::of).collect();
        let transposed = self.op.apply_transpose(&values);
        if self.kind.repeats {
            return assert_eq!(transposed.err().unwrap().status(), Status::Unsupported);
        }
        let pairing = |a: &[T], b: &[T]| [a.iter().zip(b).map(|(&a, &b)| a.into() * b.into()).sum::<Complex64>()];
        self.agree(
            "transpose",
            &pairing(&transposed.unwrap(), &self.density),
            &pairing(&values, &self.product),
            ROUND_OFF,
        );
    }

    /// The sparse matrix against the correction, and some rows of entries against the product.
    fn matrices(&self) {
        let times = |columns: &mut dyn Iterator<Item = usize>, values: &[T]| {
            T::of(columns.zip(values).map(|(column, &value)| value.into() * self.density[column].into()).sum())
        };
        let csr = self.op.correction_matrix::<T>().unwrap();
        let row =
            |ends: &[usize]| times(&mut csr.columns[ends[0]..ends[1]].iter().copied(), &csr.values[ends[0]..ends[1]]);
        let got: Vec<T> = csr.starts.windows(2).map(row).collect();
        self.agree("sparse matrix", &got, &self.op.apply_correction(&self.density).unwrap(), ROUND_OFF);
        for row in [1, self.product.len() / 2].into_iter().filter(|_| !self.kind.repeats) {
            let columns: Vec<usize> = (0..self.density.len()).collect();
            let got = times(&mut columns.iter().copied(), &self.op.entries::<T>(&[row], &columns).unwrap());
            self.agree("entries", &[got], &self.product[row..=row], ROUND_OFF);
        }
    }

    fn rows(&self) {
        let nodes = self.kind.surface.node_count();
        let rows = nodes / 3..nodes - 2;
        let share = self.options.clone().rows(rows.clone()).unwrap();
        let got = self.apply(&Operator::new(&self.kind.surface, self.kernel, T::KAPPA, &share).unwrap());
        let outputs = self.kernel.outputs();
        self.agree("rows", &got, &self.product[rows.start * outputs..rows.end * outputs], ROUND_OFF);
    }

    fn combination(&self) {
        let other = match self.kernel {
            Kernel::Slp => Kernel::Dlpn,
            Kernel::Dlp | Kernel::Slpn | Kernel::Dlpn => Kernel::Slp,
            Kernel::StokesSlp => Kernel::StokesTraction,
            Kernel::StokesDlp | Kernel::StokesTraction => Kernel::StokesSlp,
            Kernel::ElasticSlp => Kernel::ElasticTraction,
            Kernel::ElasticDlp | Kernel::ElasticTraction => Kernel::StokesSlp,
            Kernel::BiotSavart if T::KAPPA.is_none() => Kernel::VirtualCasing,
            Kernel::VirtualCasing => Kernel::BiotSavart,
            same => same,
        };
        let [a, b] = [Complex64::new(0.3, -0.5), Complex64::new(-0.4, 0.2)].map(|z| T::of(z).into());
        let both = Operator::combination(&self.kind.surface, &[(self.kernel, a), (other, b)], T::KAPPA, &self.options);
        let (both, second) =
            (both.unwrap(), Operator::new(&self.kind.surface, other, T::KAPPA, &self.options).unwrap());
        // Corrections alone add up only if they are for the same sources.
        if self.kind.repeats && [&both, &second].iter().any(|op| op.source_count() != self.op.source_count()) {
            return;
        }
        let second = self.apply(&second);
        let want: Vec<T> = self.product.iter().zip(second).map(|(&x, y)| T::of(a * x.into() + b * y.into())).collect();
        self.agree("combination", &self.apply(&both), &want, self.allowed);
    }

    fn potential(&self, points: &[Point], normals: &[Point], side: Side) -> zetatrap::Result<Vec<T>> {
        let targets = Targets { points, normals, side };
        potential(&self.kind.surface, self.kernel, T::KAPPA, &self.options, &self.density, targets)
    }

    /// On the surface, the mean of the two limits is the direct value.
    fn limits(&self) {
        let (surface, outputs) = (&self.kind.surface, self.kernel.outputs());
        let nodes = surface.node_count() / 2..surface.node_count() / 2 + 3;
        let limit = |side| self.potential(&surface.points()[nodes.clone()], &surface.normals()[nodes.clone()], side);
        let (outside, inside) = (limit(Side::Outside).unwrap(), limit(Side::Inside).unwrap());
        // Virtual casing alone has its jump in its direct value, which is the limit from inside.
        let share = if self.kernel == Kernel::VirtualCasing { 1.0 } else { 0.5 };
        let got: Vec<T> =
            inside.iter().zip(outside).map(|(&a, b)| T::of(share * a.into() + (1.0 - share) * b.into())).collect();
        self.agree("limits", &got, &self.product[nodes.start * outputs..nodes.end * outputs], self.allowed);
    }

    /// Far away, the potential is the sum over the operator's sources.
    fn far_potential(&self) {
        let (x, normal) = ([9.0, -7.0, 8.0], unit([1.0, 2.0, -1.0]));
        let got = self.potential(&[x], &[normal], Side::Outside);
        if self.kind.repeats {
            return assert_eq!(got.err().unwrap().status(), Status::Unsupported);
        }
        let mut want = Vec::new();
        let mut far = |request: &SumRequest<T>, _: &mut [T]| {
            want = sum_at(request, x, normal);
            Ok(())
        };
        self.op.apply_with(&self.density, &mut far).unwrap();
        self.agree("potential", &got.unwrap(), &want, self.allowed);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Plain,
    Refined,
    Compact,
}

fn table<T: Number>(rule: Rule) {
    let kernels = if T::KAPPA.is_some() { &WAVE_KERNELS[..] } else { &KERNELS[..] };
    for (turn, kind) in kinds().iter().enumerate() {
        if rule == Rule::Plain && ["sphere", "poles", "copies"].contains(&kind.name) {
            continue;
        }
        for (number, &kernel) in kernels.iter().enumerate() {
            let (options, allowed) = match rule {
                Rule::Plain => (order(5), ROUND_OFF),
                _ => (tolerance(TOLERANCE).compact(rule == Rule::Compact), 2.0 * TOLERANCE),
            };
            let options = options.parity([Parity::Even, Parity::Odd][number % 2]).flux((turn + number) % 3 == 0);
            let mut cell = Cell::<T>::new(kind, kernel, options, allowed);
            if rule != Rule::Plain && kind.name == "patch" {
                // The interpolant of noise reaches the edges, so the tolerance cannot hold. `open` tests resolved densities.
                let warning = last_warning().unwrap();
                cell.allowed = warning.split("there, is ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
            }
            cell.callback();
            cell.transpose();
            cell.rows();
            if rule != Rule::Refined {
                cell.matrices();
            }
            // Compact rows that were made apart agree for resolved densities alone, which `compact` tests.
            if rule != Rule::Compact {
                cell.combination();
            }
            if rule == Rule::Refined && kind.closed {
                cell.limits();
            }
            // On a closed surface a potential always has a tolerance.
            if rule == Rule::Refined || (rule == Rule::Plain && !kind.closed) {
                cell.far_potential();
            }
        }
    }
}

#[test]
fn real_and_plain() {
    table::<f64>(Rule::Plain);
}

#[test]
fn complex_and_plain() {
    table::<Complex64>(Rule::Plain);
}

#[test]
fn real_with_a_tolerance() {
    table::<f64>(Rule::Refined);
}

#[test]
fn complex_with_a_tolerance() {
    table::<Complex64>(Rule::Refined);
}

#[test]
fn real_and_compact() {
    table::<f64>(Rule::Compact);
}

#[test]
fn complex_and_compact() {
    table::<Complex64>(Rule::Compact);
}
