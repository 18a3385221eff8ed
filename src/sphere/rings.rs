//! The rings of a grid on the sphere, with the weights of their smooth rule.

use super::gauss::gauss_node;
use crate::error::Result;
use crate::memory::collect;
use std::f64::consts::{FRAC_PI_2, PI};

/// The colatitudes θ of the rows of a sphere-like body, counted from either pole. A pole is a row of equal points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Latitudes {
    /// cos θ are the nodes of the Gauss-Legendre rule, as in SHTns, Ves3D and the "GLQ" grids of pyshtools.
    Gauss = 1,
    /// θ = π (iv + ½)/nv, with Fejér's first rule.
    Midpoint = 2,
    /// θ = π iv/(nv - 1), with the rule of Clenshaw and Curtis.
    BothPoles = 3,
    /// θ = π iv/nv, with the rule of Driscoll and Healy, in which the pole has no weight.
    OnePole = 4,
}

impl Latitudes {
    pub(crate) const ALL: [Self; 4] = [Self::Gauss, Self::Midpoint, Self::BothPoles, Self::OnePole];
}

/// A circle of latitude.
#[derive(Clone, Copy, Default)]
pub struct Ring {
    /// The angle from the nearer pole, which keeps its digits there.
    pub from_pole: f64,
    pub is_southern: bool,
    /// sin θ, which is negative beyond a pole, and cos θ.
    pub sine: f64,
    pub cosine: f64,
    /// In a rule for the integral of f sin θ dθ.
    pub weight: f64,
}

impl Ring {
    pub fn new(from_pole: f64, is_southern: bool, weight: f64) -> Self {
        let (sine, cosine) = from_pole.sin_cos();
        Self { from_pole, is_southern, sine, cosine: if is_southern { -cosine } else { cosine }, weight }
    }

    /// θ, from 0 to π.
    pub fn colatitude(self) -> f64 {
        if self.is_southern { PI - self.from_pole } else { self.from_pole }
    }

    /// The same circle as it is met beyond a pole, at -θ.
    pub fn beyond_pole(self) -> Self {
        Self { sine: -self.sine, ..self }
    }

    pub fn is_pole(self) -> bool {
        self.from_pole == 0.0
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Rings {
    pub latitudes: Latitudes,
    pub count: usize,
}

impl Rings {
    pub fn gauss(count: usize) -> Self {
        Self { latitudes: Latitudes::Gauss, count }
    }

    /// The highest degree of the harmonics that values on them determine.
    pub fn degree(self) -> usize {
        self.count - if self.latitudes == Latitudes::BothPoles { 2 } else { 1 }
    }

    /// Ring k is at θ = π (k + offset)/intervals. For Gauss's that holds to a fiftieth of their spacing.
    pub fn offset(self) -> f64 {
        match self.latitudes {
            Latitudes::Gauss => 0.75,
            Latitudes::Midpoint => 0.5,
            Latitudes::BothPoles | Latitudes::OnePole => 0.0,
        }
    }

    /// See `offset`.
    pub fn intervals(self) -> f64 {
        self.count as f64 + if self.latitudes == Latitudes::OnePole { 0.0 } else { 2.0 * self.offset() - 1.0 }
    }

    /// Whether the first and the last are poles.
    pub fn poles(self) -> [bool; 2] {
        [self.offset() == 0.0, self.latitudes == Latitudes::BothPoles]
    }

    pub fn at(self, index: usize) -> Ring {
        let from_north = index as f64 + self.offset();
        let is_southern = 2.0 * from_north > self.intervals();
        if self.latitudes == Latitudes::Gauss {
            let node = gauss_node(self.count, index.min(self.count - 1 - index));
            return Ring::new(node.angle.min(FRAC_PI_2), is_southern, node.weight);
        }
        let from_pole = PI * from_north.min(self.intervals() - from_north) / self.intervals();
        Ring::new(from_pole, is_southern, self.equiangular_weight(from_pole))
    }

    pub fn all(self) -> Result<Vec<Ring>> {
        collect((0..self.count).map(|index| self.at(index)))
    }

    /// The rings from pole to pole and on round the far side.
    pub fn round(self) -> Result<Vec<Ring>> {
        let near = self.all()?;
        let last = 2 * self.count - 1;
        collect((0..last + 1).map(|k| near.get(k).copied().unwrap_or_else(|| near[last - k].beyond_pole())))
    }

    /// The integral of the ring's cardinal function.
    fn equiangular_weight(self, angle: f64) -> f64 {
        let intervals = self.intervals();
        let halves = (1..=intervals as usize / 2).map(|k| k as f64);
        if self.latitudes == Latitudes::OnePole {
            let sum: f64 = halves.map(|k| ((2.0 * k - 1.0) * angle).sin() / (2.0 * k - 1.0)).sum();
            return 4.0 * angle.sin() * sum / intervals;
        }
        let copies = |k: f64| if 2.0 * k == intervals { 1.0 } else { 2.0 };
        let sum: f64 = halves.map(|k| copies(k) * (2.0 * k * angle).cos() / (4.0 * k * k - 1.0)).sum();
        (1.0 - sum) * if angle == 0.0 { 1.0 } else { 2.0 } / intervals
    }
}
