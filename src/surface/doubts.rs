//! Signs that a field is not what the caller means: of the other parity, without the periods, or in another layout.
//!
//! Read rightly, a field is smooth, so each reading is judged by its differences. Rough fields, such as random or unit
//! vectors, are about as rough in every reading, and raise no doubt.

use super::members::{Member, Surface, doubles_of};
use crate::body::FieldKind;
use crate::vector::max_abs;

/// One reading is plainly the right one if its differences are this many times smaller. For a unit vector beside a
/// plane of symmetry, the two parities differ by 3.
const PLAINLY: f64 = 4.0;
/// So many times are enough for a reading whose second differences are below the field's own size. Those of a random
/// or a unit vector are 1.4 to 3.5 times that size.
const IF_SMOOTH: f64 = 1.5;
/// A field has no parity if both are this many times rougher across the planes of symmetry than beside them. A field
/// that has one may still be sharpest there, since the surface is.
const NEITHER: f64 = 30.0;
/// Differences below this share of a field's largest value may be its rounding to single precision.
const NOISE: f64 = 1e-5;
const FOURTH_DIFFERENCE: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];

/// What the values of a field on a half period say of its parity.
#[derive(PartialEq)]
pub enum ParityVerdict {
    /// Nothing speaks against the parity that it is taken to have.
    Plausible,
    Opposite,
    Neither,
}

impl Surface {
    /// Judges a field on the caller's nodes by how smoothly it goes on across the planes of symmetry.
    pub(crate) fn judge_parity(&self, kind: FieldKind, field: &[f64]) -> ParityVerdict {
        let largest = max_abs(field);
        if !self.symmetry().is_mirrored() || largest == 0.0 {
            return ParityVerdict::Plausible;
        }
        let [as_values, as_fluxes] =
            [false, true].map(|is_flux| self.parity_of(Interpretation { kind, largest, is_flux }, field));
        if as_fluxes == ParityVerdict::Opposite { as_fluxes } else { as_values }
    }

    /// Whether a field on a whole period jumps where the next period begins.
    pub(crate) fn jumps_between_periods(&self, kind: FieldKind, field: &[f64]) -> bool {
        let symmetry = self.symmetry();
        let reading = Interpretation { kind, largest: max_abs(field), is_flux: false };
        if symmetry.is_mirrored() || symmetry.copies() == 1 || reading.largest == 0.0 {
            return false;
        }
        let across = self.roughness(reading, field, &[0, 1]);
        across > NOISE && across > NEITHER * self.roughness(reading, field, &[2, 3])
    }

    /// The root mean square of the fourth differences in v, on the rows that lie so far from either end of the caller's part.
    fn roughness(&self, reading: Interpretation, field: &[f64], from_end: &[isize]) -> f64 {
        let squares = self.bodies.iter().map(|body| {
            let rows = body.part_size()[1] as isize;
            let centres = from_end.iter().flat_map(|&row| [row, rows - 1 - row]);
            let own = &field[doubles_of(&body.part, reading.kind.doubles())];
            centres.map(|centre| row_roughness(body, reading, own, centre)).sum::<f64>()
        });
        (squares.sum::<f64>() / self.bodies.len() as f64).sqrt()
    }

    fn parity_of(&self, reading: Interpretation, field: &[f64]) -> ParityVerdict {
        let kind = reading.kind;
        let roughness =
            |kind, from_plane: &[isize]| self.roughness(Interpretation { kind, ..reading }, field, from_plane);
        let taken = roughness(kind, &[0, 1]);
        let opposite = roughness(FieldKind { parity: -kind.parity, ..kind }, &[0, 1]);
        if taken > NOISE && taken > PLAINLY * opposite {
            ParityVerdict::Opposite
        } else if taken > NOISE && taken.min(opposite) > NEITHER * roughness(kind, &[2, 3]) {
            ParityVerdict::Neither
        } else {
            ParityVerdict::Plausible
        }
    }
}

/// How a field is read.
#[derive(Clone, Copy)]
struct Interpretation {
    kind: FieldKind,
    /// Its largest magnitude, which it is divided by.
    largest: f64,
    /// Whether it is multiplied by the area, which makes B·n smooth on a coarse grid.
    is_flux: bool,
}

/// The mean square of the fourth difference in v along a row of the whole body.
fn row_roughness(body: &Member, reading: Interpretation, field: &[f64], centre: isize) -> f64 {
    let Interpretation { kind, largest, is_flux } = reading;
    let [nu, rows] = body.part_size();
    let row = |k: usize| (centre + k as isize - 2).rem_euclid(body.grid.nv as isize) as usize;
    let images: [_; FOURTH_DIFFERENCE.len()] = std::array::from_fn(|k| body.symmetry.image(rows, row(k)));
    let area =
        |k: usize, iu: usize| if is_flux { body.nodes.areas[iu + nu * row(k)] / body.nodes.areas[0] } else { 1.0 };
    let mut sum = 0.0;
    for (iu, double) in (0..nu).flat_map(|iu| (0..kind.doubles()).map(move |double| (iu, double))) {
        let to = double / kind.value_doubles;
        let part = double % kind.value_doubles;
        let mut difference = 0.0;
        for (k, image) in images.iter().enumerate() {
            let values = &field[image.node(nu, iu) * kind.doubles() + part..];
            let weight = FOURTH_DIFFERENCE[k] * area(k, iu);
            for from in 0..kind.components {
                difference += weight * image.factor(kind, to, from) * (values[from * kind.value_doubles] / largest);
            }
        }
        sum += difference * difference;
    }
    sum / nu as f64
}

/// The warning for a vector field on grids of these `sizes` that is plainly all x, then all y, then all z.
pub fn layout_warning(
    sizes: impl Iterator<Item = [usize; 2]> + Clone,
    kind: FieldKind,
    field: &[f64],
) -> Option<String> {
    if kind.components == 1 {
        return None;
    }
    let nodes = field.len() / kind.doubles();
    let scale = max_abs(field).max(f64::MIN_POSITIVE);
    let roughness = |node_stride: usize, component_stride: usize| {
        let mut sum = 0.0;
        for (component, part) in (0..kind.doubles()).map(|k| (k / kind.value_doubles, k % kind.value_doubles)) {
            let mut first = 0;
            for size in sizes.clone() {
                let place = |node: usize| (first + node) * node_stride + component * component_stride;
                sum += grid_roughness(size, |node| field[place(node) * kind.value_doubles + part] / scale);
                first += size[0] * size[1];
            }
        }
        (sum / nodes as f64).sqrt()
    };
    let interleaved = roughness(kind.components, 1);
    let in_blocks = roughness(1, nodes);
    let size = (field.iter().map(|value| (value / scale).powi(2)).sum::<f64>() / nodes as f64).sqrt();
    let factor = if in_blocks < size { IF_SMOOTH } else { PLAINLY };
    (interleaved > NOISE && interleaved > factor * in_blocks).then(|| {
        "the density seems to come in three blocks, all x, then all y, then all z, as in virtual-casing and simsopt, and \
         the result is then wrong; transpose it, so that the components of a node lie together, as the result's do"
            .into()
    })
}

/// The sum of the squared second differences within a grid, in both directions.
fn grid_roughness([nu, nv]: [usize; 2], value: impl Fn(usize) -> f64) -> f64 {
    let square = |node: usize, stride: usize| (value(node - stride) - 2.0 * value(node) + value(node + stride)).powi(2);
    let along_u = (0..nv).flat_map(|iv| nu * iv + 1..nu * (iv + 1) - 1).map(|node| square(node, 1));
    let along_v = (nu..nu * (nv - 1)).map(|node| square(node, nu));
    along_u.sum::<f64>() + along_v.sum::<f64>()
}
