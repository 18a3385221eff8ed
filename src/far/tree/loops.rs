//! The sums between points and a shell, for several real fields at once.

use super::fields::{Face, Quartet};
use crate::far::radial::Radial;
use crate::numbers::Numbers;
use crate::simd::{Isa, Lanes, Wide, dispatch, vectorised};
use crate::vector::{Point, dot};
use num_complex::Complex64;

/// Points and a shell, in the half widths of its cube.
pub struct Meeting<'a> {
    pub kappa: Complex64,
    pub points: &'a [Point],
    pub shell: &'a [Point],
}

/// The loops of one side of a group of kernels.
#[derive(Clone, Copy)]
pub struct Loops {
    /// Adds the fields of poles, as [point][row], to values, as [row][point of the shell].
    pub emit: fn(&Meeting, &[Quartet], &mut [f64]),
    /// From charges, as [row][point of the shell], writes the fields and their gradients, as [point][row].
    pub read: fn(&Meeting, &[f64], &mut [Quartet]),
}

impl Loops {
    pub fn new(isa: Isa, face: &Face) -> Self {
        dispatch!(isa, V => if face.has_slopes() { Self::of::<V, true>(face) } else { Self::of::<V, false>(face) })
    }

    /// Each has as many vectors side by side as the registers hold. Their lanes divide the points of any shell.
    fn of<V: Lanes, const SLOPES: bool>(face: &Face) -> Self {
        match (face.numbers, face.fields()) {
            (Numbers::Real, 1) => Self::with::<Wide<V, 3>, Wide<V, 3>, 1, 1, SLOPES>(),
            (Numbers::Real, 3) => Self::with::<Wide<V, 3>, V, 1, 3, SLOPES>(),
            (Numbers::Real, 4) => Self::with::<Wide<V, 3>, V, 1, 4, SLOPES>(),
            (Numbers::Complex, 1) => Self::with::<Wide<V, 3>, Wide<V, 3>, 2, 1, SLOPES>(),
            (Numbers::Complex, 3) => Self::with::<V, V, 2, 3, SLOPES>(),
            _ => unreachable!("no kernel has these fields"),
        }
    }

    fn with<E: Lanes, R: Lanes, const PARTS: usize, const FIELDS: usize, const SLOPES: bool>() -> Self {
        Self { emit: emit::<E, PARTS, FIELDS, SLOPES>, read: read::<R, PARTS, FIELDS, SLOPES> }
    }
}

/// Spare lanes repeat the last point.
#[inline(always)]
fn in_lanes<V: Lanes>(points: &[Point]) -> [V; 3] {
    let mut lanes = [V::zero(); 3];
    for lane in 0..V::N {
        for c in 0..3 {
            lanes[c].lanes_mut()[lane] = points[lane.min(points.len() - 1)][c];
        }
    }
    lanes
}

/// Adds part `own` of one complex number times part `other` of another to the part of a sum that it belongs to.
#[inline(always)]
fn add_term<V: Lanes, const PARTS: usize>(sum: &mut [V; PARTS], [own, other]: [usize; 2], a: V, b: V) {
    let slot = &mut sum[own ^ other];
    *slot = if own + other == 2 { a.fnma(b, *slot) } else { a.fma(b, *slot) };
}

fn emit<V: Lanes, const PARTS: usize, const FIELDS: usize, const SLOPES: bool>(
    meeting: &Meeting,
    poles: &[Quartet],
    values: &mut [f64],
) {
    vectorised!(V, {
        let count = meeting.shell.len();
        let mut radial = Radial::<V, PARTS>::new(meeting.kappa, FIELDS);
        for first in (0..count).step_by(V::N) {
            let shell = in_lanes::<V>(&meeting.shell[first..]);
            let mut sums = [[V::zero(); PARTS]; FIELDS];
            radial.along(
                shell,
                meeting.points,
                #[inline(always)]
                |j, offset, radial| {
                    let poles = &poles[j * FIELDS * PARTS..][..FIELDS * PARTS];
                    for row in 0..FIELDS * PARTS {
                        let [charge, x, y, z] = poles[row];
                        let along = dot(offset, V::splat3([x, y, z]));
                        for own in 0..PARTS {
                            add_term(&mut sums[row / PARTS], [own, row % PARTS], radial[own][0], V::splat(charge));
                            if SLOPES {
                                add_term(&mut sums[row / PARTS], [own, row % PARTS], radial[own][1], along);
                            }
                        }
                    }
                },
            );
            for row in 0..FIELDS * PARTS {
                let slot = &mut values[row * count + first..];
                (V::load(slot) + sums[row / PARTS][row % PARTS]).store(slot);
            }
        }
    });
}

fn read<V: Lanes, const PARTS: usize, const FIELDS: usize, const SLOPES: bool>(
    meeting: &Meeting,
    charges: &[f64],
    readings: &mut [Quartet],
) {
    vectorised!(V, {
        let count = meeting.shell.len();
        let mut rows = [[&charges[..count]; PARTS]; FIELDS];
        for row in 0..FIELDS * PARTS {
            rows[row / PARTS][row % PARTS] = &charges[row * count..][..count];
        }
        let mut radial = Radial::<V, PARTS>::new(meeting.kappa, FIELDS);
        for (points, readings) in meeting.points.chunks(V::N).zip(readings.chunks_mut(V::N * FIELDS * PARTS)) {
            let points = in_lanes::<V>(points);
            let mut sums = [[[V::zero(); PARTS]; 4]; FIELDS];
            radial.along(
                points,
                meeting.shell,
                #[inline(always)]
                |j, offset, radial| {
                    for field in 0..FIELDS {
                        let mut pull = [V::zero(); PARTS];
                        for k in 0..PARTS * PARTS {
                            let parts = [k % PARTS, k / PARTS];
                            let charge = V::splat(rows[field][parts[1]][j]);
                            add_term(&mut sums[field][0], parts, radial[parts[0]][0], charge);
                            add_term(&mut pull, parts, radial[parts[0]][1], charge);
                        }
                        for k in 0..if SLOPES { 3 * PARTS } else { 0 } {
                            let slot = &mut sums[field][1 + k / PARTS][k % PARTS];
                            *slot = pull[k % PARTS].fnma(offset[k / PARTS], *slot);
                        }
                    }
                },
            );
            // Indexing by lane would keep the sums in memory.
            let kept = sums;
            for (lane, readings) in readings.chunks_exact_mut(FIELDS * PARTS).enumerate() {
                for row in 0..FIELDS * PARTS {
                    for c in 0..4 {
                        readings[row][c] = kept[row / PARTS][c][row % PARTS].lanes()[lane];
                    }
                }
            }
        }
    });
}
