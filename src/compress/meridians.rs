//! The bases along the great circles of a sphere-like body. Its rings are not evenly spaced, so each centre has its own.

use super::basis::{Basis, BasisKey, Waves};
use crate::body::SMALL_SPHERE;
use crate::cache::cached;
use crate::error::Result;
use crate::memory::collect;
use crate::sphere::{Latitudes, Rings};
use std::f64::consts::PI;
use std::sync::OnceLock;

/// The most nodes of a basis: all of a small body's great circle. Rows are short in this direction.
const MAX_RANKS: usize = 2 * SMALL_SPHERE[1] + 1;

/// A node of a great circle.
#[derive(Clone, Copy)]
pub struct CircleNode {
    pub ring: usize,
    /// Whether it lies on the opposite meridian.
    pub is_opposite: bool,
    pub is_pole: bool,
    /// Its v on the chart.
    place: f64,
}

pub struct MeridianBasis {
    pub basis: Basis,
    /// The node of each rank.
    pub nodes: Vec<CircleNode>,
}

pub struct Meridians {
    line: BasisKey,
    rings: Rings,
    circle: Vec<CircleNode>,
    /// For each row of the chart. They are made when a row first needs them.
    bases: Vec<OnceLock<MeridianBasis>>,
}

impl Meridians {
    pub fn new(line: BasisKey, rings: Rings) -> Result<Self> {
        let mut circle = Vec::new();
        for (ring, own) in rings.all()?.iter().enumerate() {
            let place = own.colatitude() / PI * rings.count as f64;
            let is_pole = own.is_pole();
            circle.push(CircleNode { ring, is_pole, is_opposite: false, place: place - 0.5 });
            circle.extend((!is_pole).then_some(CircleNode { ring, is_pole, is_opposite: true, place: -place - 0.5 }));
        }
        Ok(Self { line, rings, circle, bases: collect((0..2 * rings.count).map(|_| OnceLock::new()))? })
    }

    pub fn around(&self, row: usize) -> Result<&MeridianBasis> {
        cached(&self.bases[row], || {
            let count = self.rings.count;
            let period = 2.0 * count as f64;
            let offset = |node: &CircleNode| (node.place - row as f64 + 1.5 * period) % period - period / 2.0;
            let mut nodes = self.circle.clone();
            nodes.sort_by(|a, b| offset(a).abs().total_cmp(&offset(b).abs()));
            let is_complete = nodes.len() <= MAX_RANKS;
            nodes.truncate(MAX_RANKS);
            // Each pole among the nodes takes one of the chart's highest waves away. With both, cos (n - 1)θ is left.
            let waves = match self.rings.latitudes {
                Latitudes::OnePole if is_complete => Waves { centre: 0.0, missing: &[count] },
                Latitudes::BothPoles if is_complete => Waves { centre: row as f64 + 0.5, missing: &[count, count + 1] },
                _ => Waves { centre: 0.0, missing: &[] },
            };
            let offsets: Vec<f64> = nodes.iter().map(offset).collect();
            Ok(MeridianBasis { basis: Basis::on_nodes(self.line, &offsets, is_complete, waves)?, nodes })
        })
    }
}
