//! Seeded property tests of invariances. `table` covers the faces of an operator.

use crate::operators::KERNELS;
use crate::shapes::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use zetatrap::{Complex64, Kernel, Operator, Options, Surface};

#[derive(Debug)]
struct Setup {
    size: [usize; 2],
    kernel: Kernel,
    options: Options,
    /// What two correct results may differ by.
    allowed: f64,
    seed: u64,
}

impl Setup {
    fn points(&self) -> Vec<Point> {
        sample(self.size[0], self.size[1], gentle)
    }

    fn density(&self) -> Vec<f64> {
        noise(self.size[0] * self.size[1] * self.kernel.inputs(), self.seed)
    }

    fn apply(&self, [nu, nv]: [usize; 2], points: &[Point], density: &[f64]) -> Vec<f64> {
        Operator::new(&Surface::new(nu, nv, points).unwrap(), self.kernel, None, &self.options)
            .unwrap()
            .apply(density)
            .unwrap()
    }

    fn agree(&self, got: &[f64], want: &[f64]) -> bool {
        difference(got, want) <= self.allowed * largest(want.iter().copied()).max(1.0)
    }
}

fn setups(kernels: usize) -> impl Strategy<Value = Setup> {
    (14..22usize, 11..16usize, 0..kernels, 0..7usize, any::<u64>()).prop_map(|(nu, nv, kernel, rule, seed)| {
        let (options, allowed) = ORDERS.get(rule).map_or((tolerance(1e-5), 2e-5), |&q| (order(q), 1e-9));
        Setup { size: [nu, nv], kernel: KERNELS[kernel], options, allowed, seed }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(2007), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn rigid_motion(setup in setups(KERNELS.len()), axis in prop::array::uniform3(0.1..1.0), angle in 0.0..6.0f64, shift in prop::array::uniform3(-9.0..9.0)) {
        let axis = unit(axis);
        let turn = |x: Point| along(along(x, angle.sin(), cross(axis, x)), 1.0 - angle.cos(), cross(axis, cross(axis, x)));
        let carry = |field: Vec<f64>, components: usize| if components == 3 { field.as_chunks().0.iter().flat_map(|&x| turn(x)).collect() } else { field };
        let moved: Vec<_> = setup.points().into_iter().map(|x| along(turn(x), 1.0, shift)).collect();
        let want = carry(setup.apply(setup.size, &setup.points(), &setup.density()), setup.kernel.outputs());
        prop_assert!(setup.agree(&setup.apply(setup.size, &moved, &carry(setup.density(), setup.kernel.inputs())), &want));
    }

    #[test]
    fn scaling(setup in setups(KERNELS.len()), exponent in -2.0..8.0) {
        let factor = 10f64.powf(exponent);
        let dimension = match setup.kernel { Kernel::Slp | Kernel::StokesSlp | Kernel::ElasticSlp => 1, Kernel::Dlpn | Kernel::CurlCurl => -1, _ => 0 };
        let scaled: Vec<_> = setup.points().into_iter().map(|x| x.map(|x| factor * x)).collect();
        let got: Vec<_> = setup.apply(setup.size, &scaled, &setup.density()).iter().map(|x| x / factor.powi(dimension)).collect();
        prop_assert!(setup.agree(&got, &setup.apply(setup.size, &setup.points(), &setup.density())));
    }

    #[test]
    fn relabelling(setup in setups(KERNELS.len()), reverse in any::<[bool; 2]>(), exchange: bool, origin in any::<[u8; 2]>()) {
        let [nu, nv] = setup.size;
        let size = if exchange { [nv, nu] } else { [nu, nv] };
        let old = |k: usize| {
            let index = if exchange { [k / nv, k % nv] } else { [k % nu, k / nu] };
            let [iu, iv] = [0, 1].map(|a| (usize::from(origin[a]) + if reverse[a] { setup.size[a] - index[a] } else { index[a] }) % setup.size[a]);
            iu + nu * iv
        };
        let relabel = |field: &[f64]| {
            let components = field.len() / (nu * nv);
            (0..field.len()).map(|k| field[old(k / components) * components + k % components]).collect::<Vec<_>>()
        };
        let got = setup.apply(size, relabel(setup.points().as_flattened()).as_chunks().0, &relabel(&setup.density()));
        prop_assert!(setup.agree(&got, &relabel(&setup.apply(setup.size, &setup.points(), &setup.density()))));
    }

    #[test]
    fn conjugate_wavenumber(setup in setups(5), re in -3.0..3.0, im in -1.0..2.0) {
        let (torus, kappa) = (surface(setup.size[0], setup.size[1], gentle), Complex64::new(re, im));
        let conjugate = |values: &[Complex64]| values.iter().map(Complex64::conj).collect::<Vec<_>>();
        let apply = |kappa, density: &[Complex64]| Operator::new(&torus, setup.kernel, Some(kappa), &setup.options).unwrap().apply(density).unwrap();
        let density = complex_noise(torus.node_count(), setup.seed);
        prop_assert!(relative(&apply(-kappa.conj(), &conjugate(&density)), &conjugate(&apply(kappa, &density))) < 1e-13);
    }
}
