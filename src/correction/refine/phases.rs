//! The values of the splines at the points of a level, which fall on few distinct fractions of a cell.

use super::mesh::Mesh;
use super::tile::{Level, MAX_ROWS};
use crate::error::Result;
use crate::memory::{reserved, zeros};
use crate::simd::MAX_LANES;
use crate::surface::spline::{Basis, Family, MAX_WIDTH};
use std::ops::Range;

const CAPACITY: usize = 2048;
const HASH_BITS: u32 = 14;

/// The splines at one fraction of a cell: the outline's, their slopes, and the density's.
pub struct Phase {
    key: (f64, [Family; 2]),
    pub shape: [Basis; 2],
    pub density: [Basis; 1],
}

pub struct Phases {
    /// For each hash, where its phase stood when it was last made.
    table: Vec<u16>,
    pub known: Vec<Phase>,
}

impl Phases {
    pub fn new() -> Result<Self> {
        Ok(Self { table: zeros(1 << HASH_BITS)?, known: reserved(CAPACITY)? })
    }

    /// Forgets all phases if those of another strip might not fit.
    pub fn make_room(&mut self) {
        if self.known.len() + MAX_ROWS + MAX_LANES > CAPACITY {
            self.known.clear();
        }
    }

    /// Replaces `found` by the cell and the phase of each of these points along an axis of a level.
    pub fn locate(
        &mut self,
        mesh: &Mesh,
        level: &Level,
        axis: usize,
        points: Range<i64>,
        found: &mut Vec<(i64, usize)>,
    ) {
        let (families, parts) =
            ([mesh.outline.grid.families[axis], mesh.density.families[axis]], level.lattice.parts[axis]);
        let ratio = families[0].ratio as i64;
        let (mut cell, mut rest) = ((points.start * ratio).div_euclid(parts), (points.start * ratio).rem_euclid(parts));
        found.clear();
        for _ in points {
            // After `parts` points the fractions repeat.
            if let Some(&(cell, phase)) = found.get(found.len().wrapping_sub(parts as usize)) {
                found.push((cell + ratio, phase));
                continue;
            }
            let t = level.place.fraction[axis] + rest as f64 / parts as f64;
            let carry = i64::from(t >= 1.0);
            found.push((level.place.cell[axis] + cell + carry, self.find((t - carry as f64, families))));
            rest += ratio;
            while rest >= parts {
                (cell, rest) = (cell + 1, rest - parts);
            }
        }
    }

    fn find(&mut self, key: (f64, [Family; 2])) -> usize {
        let (bits, [shape, density]) = (key.0.to_bits(), key.1);
        let mixed =
            (bits ^ (bits >> 31)).wrapping_add(((shape.width * 64 + density.width) * 256 + density.ratio) as u64);
        let slot = &mut self.table[(mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - HASH_BITS)) as usize];
        if self.known.get(usize::from(*slot)).is_none_or(|phase| phase.key != key) {
            let mut phase = Phase { key, shape: [[0.0; MAX_WIDTH]; 2], density: [[0.0; MAX_WIDTH]] };
            shape.taylor(key.0, &mut phase.shape);
            density.taylor(key.0, &mut phase.density);
            *slot = self.known.len() as u16;
            self.known.push(phase);
        }
        usize::from(*slot)
    }
}
