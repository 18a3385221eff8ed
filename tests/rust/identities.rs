//! Identities that exact layer potentials obey, and the observed orders of the plain rule on them.

use crate::shapes::*;
use std::cell::RefCell;
use std::f64::consts::PI;
use zetatrap::{Complex64, Kernel, Operator, Options, Scalar, Surface};

/// The field of a point source, and its gradient.
pub fn source(kappa: Option<Complex64>, at: Point, x: Point) -> (Complex64, [Complex64; 3]) {
    let (d, ik) = (sub(x, at), Complex64::I * kappa.unwrap_or_default());
    let r = dot(d, d).sqrt();
    let value = (ik * r).exp() / r;
    (value, d.map(|x| value * (ik - 1.0 / r) * x / r))
}

pub fn project(vector: [Complex64; 3], onto: Point) -> Complex64 {
    (0..3).map(|c| vector[c] * onto[c]).sum()
}

/// The velocity of a point force, and its traction on a plane.
pub fn stokeslet(at: Point, x: Point, normal: Point) -> (Point, Point) {
    let (d, force) = (sub(x, at), [0.3, -1.0, 0.6]);
    let r = dot(d, d).sqrt();
    let velocity = along(force, dot(d, force) / (r * r), d).map(|x| x / r);
    (velocity, d.map(|x| -6.0 * x * dot(d, force) * dot(d, normal) / r.powi(5)))
}

/// Kelvin's displacement at `d` from a force, and its traction on a plane, by Hooke's law from its gradient.
pub fn kelvin(poisson: f64, d: Point, force: Point, normal: Point) -> (Point, Point) {
    let r = dot(d, d).sqrt();
    let size = 1.0 / (16.0 * PI * (1.0 - poisson));
    let displacement =
        along(force.map(|f| (3.0 - 4.0 * poisson) * f), dot(d, force) / (r * r), d).map(|x| size * x / r);
    let slope = |i: usize, k: usize| {
        let radial = f64::from(u8::from(i == k)) - 3.0 * d[i] * d[k] / (r * r);
        size * (d[i] * force[k] - (3.0 - 4.0 * poisson) * force[i] * d[k] + radial * dot(d, force)) / r.powi(3)
    };
    let pressure = 2.0 * poisson / (1.0 - 2.0 * poisson) * (0..3).map(|k| slope(k, k)).sum::<f64>();
    let traction =
        |i: usize| pressure * normal[i] + (0..3).map(|k| (slope(i, k) + slope(k, i)) * normal[k]).sum::<f64>();
    (displacement, [0, 1, 2].map(traction))
}

/// The field of a magnetic dipole.
pub fn dipole(at: Point, moment: Point, x: Point) -> Point {
    let d = sub(x, at);
    along(moment, -3.0 * dot(d, moment) / dot(d, d), d).map(|x| -x / dot(d, d).powf(1.5))
}

thread_local! {
    /// The punctured sums of an identity, which are the same at every order, and how many this run of it has used.
    static SUMS: RefCell<Option<(Vec<Vec<f64>>, usize)>> = const { RefCell::new(None) };
}

/// The operator times a density. While `SUMS` is on, only the first run of an identity sums directly.
fn product<T: Scalar + bytemuck::Pod>(op: &Operator, density: &[T]) -> Vec<T> {
    SUMS.with_borrow_mut(|sums| {
        let Some((sums, used)) = sums else { return op.apply(density).unwrap() };
        let mut result = op.apply_correction(density).unwrap();
        let doubles: &mut [f64] = bytemuck::cast_slice_mut(&mut result);
        if *used == sums.len() {
            sums.push(
                bytemuck::cast_slice::<T, f64>(&op.apply(density).unwrap())
                    .iter()
                    .zip(&*doubles)
                    .map(|(all, local)| all - local)
                    .collect(),
            );
        }
        doubles.iter_mut().zip(&sums[*used]).for_each(|(value, sum)| *value += sum);
        *used += 1;
        result
    })
}

/// A surface, a rule, and a point outside from which the test fields come.
pub struct Case<'a> {
    pub surface: &'a Surface,
    pub options: Options,
    pub kappa: Option<Complex64>,
    pub pole: Point,
}

/// Each identity returns its largest residual over all nodes, relative to the largest density.
pub type Identity = (&'static str, fn(&Case) -> f64);
pub const WAVES: [Identity; 3] =
    [("green", |c| c.green()), ("normal derivative", |c| c.normal_derivative()), ("gradient", |c| c.gradient())];
pub const STATIC: [Identity; 4] = [
    ("stokes", |c| c.stokes()),
    ("traction", |c| c.traction()),
    ("casing", |c| c.casing()),
    ("biot-savart", |c| c.biot_savart()),
];

impl Case<'_> {
    /// Applies a kernel to complex densities, which must be real if there is no wavenumber.
    pub fn apply(&self, kernel: Kernel, density: &[Complex64]) -> Vec<Complex64> {
        match self.kappa {
            Some(_) => product(&Operator::new(self.surface, kernel, self.kappa, &self.options).unwrap(), density),
            None => self
                .real(kernel, &density.iter().map(|z| z.re).collect::<Vec<_>>())
                .into_iter()
                .map(Into::into)
                .collect(),
        }
    }

    pub fn real(&self, kernel: Kernel, density: &[f64]) -> Vec<f64> {
        product(&Operator::new(self.surface, kernel, None, &self.options).unwrap(), density)
    }

    pub fn map<T>(&self, f: impl Fn(Point, Point) -> T) -> Vec<T> {
        self.surface.points().iter().zip(self.surface.normals()).map(|(&x, &n)| f(x, n)).collect()
    }

    /// The values and the normal derivatives of the field of the pole.
    pub fn cauchy_data(&self) -> [Vec<Complex64>; 2] {
        [
            self.map(|x, _| source(self.kappa, self.pole, x).0),
            self.map(|x, n| project(source(self.kappa, self.pole, x).1, n)),
        ]
    }

    /// D[1] = -1/2.
    pub fn gauss(&self) -> f64 {
        largest(self.real(Kernel::Dlp, &self.map(|_, _| 1.0)).iter().map(|x| x + 0.5))
    }

    fn layers(&self, kernels: [Kernel; 2], which: usize) -> f64 {
        let data = self.cauchy_data();
        let (single, double) = (self.apply(kernels[0], &data[1]), self.apply(kernels[1], &data[0]));
        largest((0..single.len()).map(|i| single[i] - double[i] - data[which][i] / 2.0)) / largest(data.concat())
    }

    /// S[∂u] - D[u] = u/2.
    pub fn green(&self) -> f64 {
        self.layers([Kernel::Slp, Kernel::Dlp], 0)
    }

    /// S'[∂u] - D'[u] = ∂u/2.
    pub fn normal_derivative(&self) -> f64 {
        self.layers([Kernel::Slpn, Kernel::Dlpn], 1)
    }

    /// ∇S[∂u] - ∇×S[n×∇u] - κ² S[n u] = ∇u/2.
    pub fn gradient(&self) -> f64 {
        let (n, [values, fluxes]) = (self.surface.node_count(), self.cauchy_data());
        let slopes = self.map(|x, _| source(self.kappa, self.pole, x).1);
        let turned = |c: usize| {
            self.map(|x, n| {
                project(source(self.kappa, self.pole, x).1, cross([0, 1, 2].map(|k| f64::from(u8::from(k == c))), n))
            })
        };
        let gradients = self.apply(Kernel::SlpGradient, &[turned(0), turned(1), turned(2), fluxes].concat());
        let weighted: Vec<_> = (0..3 * n).map(|k| values[k % n] * self.surface.normals()[k % n][k / n]).collect();
        let singles = if self.kappa.is_some() { self.apply(Kernel::Slp, &weighted) } else { weighted };
        let residual = |i: usize, c: usize| {
            let (a, b, of) =
                ((c + 1) % 3, (c + 2) % 3, |density: usize, c: usize| gradients[3 * (density * n + i) + c]);
            of(3, c)
                - (of(b, a) - of(a, b))
                - self.kappa.unwrap_or_default().powi(2) * singles[c * n + i]
                - slopes[i][c] / 2.0
        };
        largest((0..3 * n).map(|k| residual(k / 3, k % 3))) / largest(slopes.concat())
    }

    /// S[t] - D[u] = u/2.
    pub fn stokes(&self) -> f64 {
        let (velocity, traction) = (
            self.map(|x, n| stokeslet(self.pole, x, n).0).concat(),
            self.map(|x, n| stokeslet(self.pole, x, n).1).concat(),
        );
        let (single, double) = (self.real(Kernel::StokesSlp, &traction), self.real(Kernel::StokesDlp, &velocity));
        largest((0..single.len()).map(|k| single[k] - double[k] - velocity[k] / 2.0))
            / largest([velocity, traction].concat())
    }

    /// S[n] has no velocity, a pressure of -1 inside and 0 outside, and so T[n] = n/2.
    pub fn traction(&self) -> f64 {
        let normals = self.surface.normals().concat();
        largest(self.real(Kernel::StokesTraction, &normals).iter().zip(&normals).map(|(t, n)| t - n / 2.0))
    }

    /// A field from outside is all external.
    pub fn casing(&self) -> f64 {
        let field = self.map(|x, _| dipole(self.pole, [0.2, 0.5, -1.0], x)).concat();
        relative(&self.real(Kernel::VirtualCasing, &field), &field)
    }

    /// ∇S[n·B] - BiotSavart[n×B] = B/2.
    pub fn biot_savart(&self) -> f64 {
        let field = |x: Point| dipole(self.pole, [0.2, 0.5, -1.0], x);
        let charges = self.real(Kernel::SlpGradient, &self.map(|x, n| dot(n, field(x))));
        let (currents, field) = (
            self.real(Kernel::BiotSavart, &self.map(|x, n| cross(n, field(x))).concat()),
            self.map(|x, _| field(x)).concat(),
        );
        largest((0..field.len()).map(|k| charges[k] - currents[k] - field[k] / 2.0)) / largest(field)
    }
}

pub const FAR_POLE: Point = [2.6, -1.3, 1.2];

/// Errors below this have enough round-off in them to bend a slope; the hypersingular kernel has more.
const ROUND_OFF: f64 = 3e-13;

/// Checks the slope between two grids at every order.
pub fn check_orders(
    identities: &[Identity],
    kappa: Option<Complex64>,
    shape: impl Fn(f64, f64) -> Point,
    sizes: [[usize; 2]; 2],
) {
    let surfaces = sizes.map(|[nu, nv]| surface(nu, nv, &shape));
    for (name, identity) in identities {
        let [coarse, fine] = surfaces.each_ref().map(|surface| {
            SUMS.set(Some((Vec::new(), 0)));
            ORDERS.map(|q| {
                SUMS.with_borrow_mut(|sums| sums.as_mut().unwrap().1 = 0);
                identity(&Case { surface, options: order(q), kappa, pole: FAR_POLE })
            })
        });
        SUMS.set(None);
        for (k, q) in ORDERS.into_iter().enumerate() {
            let slope = (coarse[k] / fine[k]).ln() / (sizes[1][0] as f64 / sizes[0][0] as f64).ln();
            let rounded = fine[k] < ROUND_OFF * if [WAVES[1].0, "stratton-chu"].contains(name) { 10.0 } else { 1.0 };
            assert!((slope - q as f64).abs() <= 0.5 || rounded, "{name}, order {q}: {:e}, slope {slope}", fine[k]);
        }
    }
}

#[test]
fn orders_for_laplace_stokes_and_magnetic_kernels() {
    check_orders(&[&WAVES[..], &STATIC[..]].concat(), None, gentle, [[161, 77], [184, 88]]);
}

#[test]
fn orders_for_helmholtz() {
    check_orders(&WAVES, Some(KAPPA), gentle, [[161, 77], [184, 88]]);
}

#[test]
fn orders_on_a_sheared_left_handed_grid() {
    let sheared = |u: f64, v: f64| gentle(-u, v + u);
    check_orders(&[&WAVES[..], &STATIC[..]].concat(), None, sheared, [[189, 77], [216, 88]]);
    check_orders(&WAVES, Some(Complex64::new(-2.0, 0.3)), sheared, [[189, 77], [216, 88]]);
}

#[test]
fn any_wavenumber_on_a_prime_grid() {
    let surface = surface(97, 47, gentle);
    for kappa in [[0.0, 0.0], [0.0, 2.0], [-3.0, 0.0], [1.0, -0.7]].map(|[re, im]| Some(Complex64::new(re, im))) {
        for (name, identity) in WAVES {
            let error = identity(&Case { surface: &surface, options: order(11), kappa, pole: FAR_POLE });
            assert!(error < 1e-6, "{name} {kappa:?}: {error:e}");
        }
    }
}

#[test]
fn calderon_identity() {
    // S D' = D² - 1/4.
    let surface = surface(96, 45, gentle);
    for kappa in [None, Some(KAPPA)] {
        let case = Case { surface: &surface, options: order(11), kappa, pole: OUTSIDE };
        let density = case.map(|x, _| Complex64::from((x[0] + 2.0 * x[2]).sin() + x[1]));
        let left = case.apply(Kernel::Slp, &case.apply(Kernel::Dlpn, &density));
        let right = case.apply(Kernel::Dlp, &case.apply(Kernel::Dlp, &density));
        let error = largest((0..left.len()).map(|i| left[i] - right[i] + density[i] / 4.0));
        assert!(error < 1e-7, "{kappa:?}: {error:e}");
    }
}

#[test]
fn stokes_normals_rigid_motions_and_adjoint() {
    let surface = surface(96, 45, gentle);
    let case = Case { surface: &surface, options: order(11), kappa: None, pole: OUTSIDE };
    assert!(largest(case.real(Kernel::StokesSlp, &surface.normals().concat())) < 1e-8);
    let rigid = case.map(|x, _| along([0.3, -0.2, 1.0], 1.0, cross([0.5, 1.0, -0.4], x))).concat();
    assert!(largest(case.real(Kernel::StokesDlp, &rigid).iter().zip(&rigid).map(|(d, u)| d + u / 2.0)) < 1e-7);
    let [f, g] = [1.0, 2.0].map(|k| case.map(|x, n| [(k * x[1]).sin(), x[2] * n[0], (x[0] / k).exp()]).concat());
    let product =
        |a: &[f64], b: &[f64]| (0..a.len()).map(|k| a[k] * b[k] * surface.areas()[k / 3]).sum::<f64>() / (4.0 * PI);
    let (left, right) =
        (product(&f, &case.real(Kernel::StokesTraction, &g)), product(&g, &case.real(Kernel::StokesDlp, &f)));
    assert!((left - right).abs() < 1e-8 && left.abs() > 0.1, "{left} {right}");
}
