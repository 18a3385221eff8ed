//! The values of the splines at the points of a level, which fall on few distinct fractions of a cell.

use super::plan::Level;
use super::region::{MAX_ROWS, Strip};
use crate::body::Poles;
use crate::error::Result;
use crate::grid::spline::{Basis, Family, MAX_SUPPORT, Place, RATIO};
use crate::memory::{collect, reserved, zeros};
use crate::simd::MAX_LANES;
use crate::sphere::Rings;
use std::f64::consts::PI;
use std::ops::Range;

/// The phases that are remembered: those of the first eight levels of any node, in 1.6 MB.
const CAPACITY: usize = 2048;
/// Eight slots to a phase keep collisions rare; one only makes a phase again.
const HASH_BITS: u32 = 14;
/// 2^64 over the golden ratio, which spreads keys over the top bits.
const HASH_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// The splines of one direction.
#[derive(Clone, Copy, PartialEq)]
pub struct Families {
    pub outline: Family,
    pub density: Family,
}

/// The splines at one fraction of a coefficient's cell.
pub struct Phase {
    fraction: f64,
    families: Families,
    pub values: Basis,
    pub slopes: Basis,
    pub density: Basis,
}

/// A point of a lattice along one direction.
#[derive(Clone, Copy)]
pub struct Stop {
    /// Its cell of the grid of coefficients.
    pub cell: i64,
    /// Its place in `Stops::phases`.
    pub phase: usize,
}

/// A row that is a ring.
#[derive(Clone, Copy)]
pub struct RingStop {
    /// Which ring it is, on a chart of how many rows.
    key: (Rings, usize, i64),
    pub place: Place,
    pub sine: f64,
    /// Its weight, over the spacing in θ of as many even rows.
    pub weight: f64,
}

/// The stops of one strip.
pub struct Stops {
    pub columns: Vec<Stop>,
    pub rows: Vec<Stop>,
    /// The rows as rings, if they are.
    pub rings: Vec<RingStop>,
    pub phases: Vec<Phase>,
    /// The phase of a pole, if there is one.
    pub at_pole: usize,
    /// The rings that were last asked for, by the remainders of their numbers.
    known_rings: Vec<Option<RingStop>>,
    /// For each hash, where its phase stood when it was last made.
    table: Vec<u16>,
}

impl Stops {
    pub fn new() -> Result<Self> {
        Ok(Self {
            columns: reserved(MAX_LANES)?,
            rows: reserved(MAX_ROWS)?,
            rings: reserved(MAX_ROWS)?,
            phases: reserved(CAPACITY)?,
            at_pole: 0,
            known_rings: collect((0..CAPACITY).map(|_| None))?,
            table: zeros(1 << HASH_BITS)?,
        })
    }

    /// Finds the stops of a strip's rows, and of `lanes` columns.
    pub fn locate(
        &mut self,
        level: &Level,
        poles: Option<&Poles>,
        families: [Families; 2],
        strip: &Strip,
        lanes: usize,
    ) {
        if self.phases.len() + MAX_ROWS + MAX_LANES >= CAPACITY {
            self.phases.clear();
        }
        let columns = std::mem::take(&mut self.columns);
        self.columns = self.locate_along(level, 0, families[0], strip.column..strip.column + lanes as i64, columns);
        if poles.is_some() {
            self.at_pole = self.find(0.0, families[1]);
        }
        self.rings.clear();
        if let Some((rings, poles)) = level.lattice.rings.zip(poles) {
            self.rows.clear();
            for row in strip.first..strip.end {
                let ring = self.ring(level, poles, rings, row as usize);
                let phase = self.find(ring.place.fraction[1], families[1]);
                self.rows.push(Stop { cell: ring.place.cell[1], phase });
                self.rings.push(ring);
            }
            return;
        }
        let rows = std::mem::take(&mut self.rows);
        self.rows = self.locate_along(level, 1, families[1], strip.first..strip.end, rows);
    }

    fn ring(&mut self, level: &Level, poles: &Poles, rings: Rings, index: usize) -> RingStop {
        let key = (rings, index, level.lattice.cells[1]);
        // Lattices of different sizes start at scattered slots.
        let start = (rings.count as u64).wrapping_mul(HASH_FACTOR) >> (u64::BITS - HASH_BITS);
        let slot = &mut self.known_rings[(start as usize + index) % CAPACITY];
        let found = slot.filter(|known| known.key == key).unwrap_or_else(|| {
            let ring = rings.at(index);
            RingStop {
                key,
                place: poles.place_of(ring),
                sine: ring.sine,
                weight: ring.weight * rings.count as f64 / PI,
            }
        });
        *slot.insert(found)
    }

    /// The coefficients that the rows depend on, for splines of a support.
    pub fn height(&self, support: usize) -> usize {
        (self.rows[self.rows.len() - 1].cell - self.rows[0].cell) as usize + support
    }

    /// Point i lies RATIO i/parts coefficients from the anchor. Whole numbers keep that fraction exact.
    fn locate_along(
        &mut self,
        level: &Level,
        axis: usize,
        families: Families,
        points: Range<i64>,
        mut stops: Vec<Stop>,
    ) -> Vec<Stop> {
        let parts = level.lattice.parts[axis];
        let mut whole = (points.start * RATIO as i64).div_euclid(parts);
        let mut rest = (points.start * RATIO as i64).rem_euclid(parts);
        stops.clear();
        for _ in points {
            // After `parts` points the fractions repeat.
            if let Some(&earlier) = stops.get(stops.len().wrapping_sub(parts as usize)) {
                stops.push(Stop { cell: earlier.cell + RATIO as i64, ..earlier });
                continue;
            }
            let fraction = level.anchor.fraction[axis] + rest as f64 / parts as f64;
            let carry = i64::from(fraction >= 1.0);
            let phase = self.find(fraction - carry as f64, families);
            stops.push(Stop { cell: level.anchor.cell[axis] + whole + carry, phase });
            rest += RATIO as i64;
            while rest >= parts {
                whole += 1;
                rest -= parts;
            }
        }
        stops
    }

    fn find(&mut self, fraction: f64, families: Families) -> usize {
        let bits = fraction.to_bits();
        let supports = (families.outline.support * 2 * MAX_SUPPORT + families.density.support) as u64;
        let hash = (bits ^ (bits >> 31)).wrapping_add(supports).wrapping_mul(HASH_FACTOR) >> (u64::BITS - HASH_BITS);
        let slot = &mut self.table[hash as usize];
        if self
            .phases
            .get(usize::from(*slot))
            .is_none_or(|phase| phase.fraction != fraction || phase.families != families)
        {
            let mut outline = [[0.0; MAX_SUPPORT]; 2];
            let mut density = [[0.0; MAX_SUPPORT]];
            families.outline.taylor(fraction, &mut outline);
            families.density.taylor(fraction, &mut density);
            *slot = self.phases.len() as u16;
            self.phases.push(Phase { fraction, families, values: outline[0], slopes: outline[1], density: density[0] });
        }
        usize::from(*slot)
    }
}
