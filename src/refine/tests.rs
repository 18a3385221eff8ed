//! The refinement's parts, each against something independent of it.

use super::level_sum::{Focus, LevelSum};
use super::plan::Plan;
use super::region::{Lattice, Rectangle};
use super::singular::Singular;
use super::survey::TangentPlane;
use super::window::Step;
use super::{Aim, Refinement, Search, Target};
use crate::engine::Engine;
use crate::grid::spline::Place;
use crate::kernel::{Integrand, Kernel};
use crate::surface::Surface;
use crate::vector::{Point, distance, norm};
use std::collections::BTreeSet;
use std::f64::consts::{FRAC_2_SQRT_PI, PI, TAU};

/// A ring of radii 2 and 1 on 24 x 8 nodes, whose cells on the outer equator are squares of the side π/4.
fn ring() -> Surface {
    let point = |k: usize| {
        let u = TAU * (k % 24) as f64 / 24.0;
        let v = TAU * (k / 24) as f64 / 8.0;
        [(2.0 + v.cos()) * u.cos(), (2.0 + v.cos()) * u.sin(), v.sin()]
    };
    Surface::new(24, 8, &(0..24 * 8).map(point).collect::<Vec<_>>()).unwrap()
}

fn with_refinement(kernel: Kernel, job: impl FnOnce(Engine, &Refinement)) {
    let done = Engine::call(1, |engine| {
        job(engine, &*Refinement::shared(engine, &ring(), &Integrand::single(kernel, None)?, 1e-7, Aim::FewSources)?);
        Ok(())
    });
    done.unwrap();
}

#[test]
fn the_step_is_the_integral_of_its_density() {
    for (step, a) in [(Step::Gentle, 1.5), (Step::Steep, 2.5)] {
        for s in [1e-3, 0.2, 0.499, 0.501, 1.3, 4.0] {
            // Simpson's rule for 2 t^(2a - 1) exp(-t²)/Γ(a).
            let density = |k: i32| {
                let t = s * f64::from(k) / 4000.0;
                2.0 * t.powf(2.0 * a - 1.0) * (-t * t).exp() / libm::tgamma(a)
            };
            let panels = (0..4000).step_by(2).map(|k| density(k) + 4.0 * density(k + 1) + density(k + 2));
            let integral = panels.sum::<f64>() * s / 12000.0;
            assert!((step.at(s) / integral - 1.0).abs() < 1e-12, "a = {a}, s = {s}");
        }
    }
}

#[test]
fn strips_cover_each_point_of_their_rectangles_once() {
    let lattice = Lattice { anchor: [3.25, 6.0], parts: [3, 2], cells: [7, 9] };
    let rectangle = |low, high| Rectangle { low, high };
    let rectangles =
        [rectangle([5.4, 7.3], [8.1, 11.2]), rectangle([-0.5, 1.1], [1.4, 2.9]), rectangle([2.0, -20.1], [2.4, 20.1])];
    for lanes in [1, 4, 8] {
        let mut strips = Vec::new();
        lattice.cover(&rectangles, lanes, &mut strips).unwrap();
        let mut covered = BTreeSet::new();
        for strip in &strips {
            for (lane, row) in
                (0..strip.lanes as i64).flat_map(|lane| (strip.first..strip.end).map(move |row| (lane, row)))
            {
                assert!(covered.insert([(strip.column + lane).rem_euclid(21), row.rem_euclid(18)]));
            }
        }
        for (i, j) in (-60..60i64).flat_map(|i| (-60..60i64).map(move |j| (i, j))) {
            let at = [3.25 + i as f64 / 3.0, 6.0 + j as f64 / 2.0];
            let is_inside =
                rectangles.iter().any(|r| (0..2).all(|axis| (r.low[axis]..=r.high[axis]).contains(&at[axis])));
            assert!(!is_inside || covered.contains(&[i.rem_euclid(21), j.rem_euclid(18)]));
            assert!(lanes > 1 || covered.len() < 21 * 18 / 2);
        }
    }
}

#[test]
fn on_a_flat_plane_the_moments_are_zeta_values() {
    // Z(1) and Z(3) of the square lattice, which are 4 ζ(s/2) β(s/2).
    let cases = [(Kernel::Slp, -3.900264920001956, 1), (Kernel::Dlpn, 9.033_621_683_100_95, -1)];
    for (kernel, zeta, dimension) in cases {
        with_refinement(kernel, |_, refinement| {
            // The ring is flat to 1e-10 over so small a cell.
            let parts = 1e5;
            let target = Target::at_node(refinement, 0, 0);
            let mut singular = Singular::<f64>::new(refinement).unwrap();
            singular.expand(0, &refinement.meshes[0], Place::default(), target.point);
            let moment = singular.at_level(&refinement.layout, [parts; 2]).unwrap().values[0];
            let want = -zeta * (PI / 4.0 / parts).powi(dimension) / (4.0 * PI);
            assert!((moment / want - 1.0).abs() < 1e-9, "{kernel:?}: {moment} {want}");
        });
    }
}

#[test]
fn on_a_flat_plane_a_level_sums_to_its_closed_form() {
    with_refinement(Kernel::Slp, |engine, refinement| {
        let mesh = &refinement.meshes[0];
        let target = Target::at_node(refinement, 0, 0);
        let ones = refinement.planes.fit(engine, &[1.0; 24 * 8], 1).unwrap();
        let plane =
            Some(TangentPlane { parameters: [0.0; 2], tangents: mesh.frame(Place::default(), [0.0; 3]).tangents });
        let focus = Focus { target: &target, body: 0, plane, residue: [0.0; 3], centre: None };
        let mut plan = Plan::default();
        plan.make(mesh, target.point).unwrap();
        let level = plan.level(mesh, Place::default(), 12, false);
        let half_side = 1.1 * level.filter.radius / (PI / 4.0);
        let mut sum = LevelSum::<f64>::new(refinement).unwrap();
        sum.set_region([Rectangle { low: [-half_side; 2], high: [half_side; 2] }].into_iter()).unwrap();
        let reach = plan.reach(mesh, 12);
        assert_eq!(sum.add(&level, &focus, reach).unwrap(), f64::INFINITY, "no sample is foreign");

        // ∫ (1 - P(r/δ)) dr = δ Γ(2)/Γ(3/2), and the single layer over a plane is half of that.
        let mut value = [0.0];
        sum.builder.row.apply::<f64>(&refinement.layout, &ones, refinement.planes.length, &mut value);
        let want = FRAC_2_SQRT_PI * (level.filter.width - level.filter.width / 2.0) / 2.0;
        assert!((value[0] / want - 1.0).abs() < 1e-6, "{value:?} {want}");

        // The survey has left the disc within reach.
        let area: f64 = sum.region.iter().map(|r| (r.high[0] - r.low[0]) * (r.high[1] - r.low[1])).sum();
        assert!((area * (PI / 4.0).powi(2) / (PI * reach * reach) - 1.0).abs() < 0.15);
    });
}

#[test]
fn the_partner_is_the_nearest_source_if_that_is_very_near() {
    with_refinement(Kernel::Dlp, |_, refinement| {
        let points = &refinement.sources.nodes.points;
        for (source, &point) in points.iter().enumerate().step_by(7) {
            let spacing =
                points.iter().map(|&other| distance(other, point)).filter(|&r| r > 0.0).fold(f64::INFINITY, f64::min);
            let partner = |share: f64| {
                let moved: Point = point.map(|x| x * (1.0 + share * spacing / norm(point)));
                let mut target = Target::unpaired(moved, None);
                target.find_partner(refinement, &mut Search::default()).unwrap();
                target.partner
            };
            assert_eq!([partner(0.05), partner(0.4)], [source, crate::far::NO_PARTNER]);
        }
    });
}
