//! Taylor coefficients along one grid line: by FFT if it is periodic, and by finite differences if it is open.
//!
//! A line is complex, and so carries two real lines at once.

use super::fourier::{Transform, mode, smooth_length};
use super::uniform::Edge;
use crate::error::{Result, ensure};
use crate::memory::{collect, zeros};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The nodes in a finite difference: two more than the highest degree needs, and odd, so that it can be centred.
pub const DIFFERENCE_NODES: usize = 15;
/// The primes for which the FFT has kernels of its own.
const FAST_PRIMES: [usize; 5] = [2, 3, 5, 7, 11];
/// The largest other factor of a length that is still faster than padding to twice the length.
const MAX_SLOW_FACTOR: usize = 64;

pub enum Differentiator {
    Periodic(Spectral),
    Open(Differences),
}

/// One thread's buffers. They are longer than the line where the transform is padded.
pub struct Lines {
    nodes: usize,
    input: Vec<Complex64>,
    output: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Lines {
    /// Where the line goes before `Differentiator::run`.
    pub fn input(&mut self) -> &mut [Complex64] {
        &mut self.input[..self.nodes]
    }
}

impl Differentiator {
    pub fn new(nodes: usize, edge: Edge, degree: usize) -> Result<Self> {
        Ok(match edge {
            Edge::Open => Self::Open(Differences::new(nodes, degree)?),
            Edge::Periodic(_) => Self::Periodic(Spectral::new(nodes, degree)?),
        })
    }

    pub fn lines(&self, nodes: usize) -> Result<Lines> {
        let (length, scratch) = match self {
            Self::Periodic(spectral) => (spectral.transform.length(), spectral.transform.scratch()?),
            Self::Open(_) => (nodes, Vec::new()),
        };
        Ok(Lines { nodes, input: zeros(length)?, output: zeros(length)?, scratch })
    }

    /// Hands `emit` the coefficients of each degree from 0 to `top` along the input line, which is overwritten.
    pub fn run(&self, lines: &mut Lines, top: usize, mut emit: impl FnMut(usize, &[Complex64])) {
        emit(0, lines.input());
        for degree in 1..=top {
            match self {
                Self::Periodic(spectral) => spectral.differentiate(lines, degree),
                Self::Open(differences) => differences.differentiate(lines, degree),
            }
            emit(degree, &lines.output[..lines.nodes]);
        }
    }
}

/// Multiplies mode k by (2π i k/n)^d/d!.
pub struct Spectral {
    transform: Transform,
    /// Those factors as [degree - 1][mode], without the i of an odd degree, and over the transform's length.
    factors: Vec<f64>,
}

impl Spectral {
    fn new(nodes: usize, top: usize) -> Result<Self> {
        let mut factors = zeros(top * nodes)?;
        for k in 0..nodes {
            let mut factor = 1.0 / nodes as f64;
            for degree in 1..=top {
                let is_odd = degree % 2 == 1;
                factor *= TAU * mode(k, nodes) / (nodes * degree) as f64 * if is_odd { 1.0 } else { -1.0 };
                // The highest mode of an even line is a cosine, whose odd derivatives vanish at the nodes.
                factors[(degree - 1) * nodes + k] = if is_odd && 2 * k == nodes { 0.0 } else { factor };
            }
        }
        let own = Self { transform: Transform::new(nodes)?, factors };
        if slow_factor(nodes) > MAX_SLOW_FACTOR { own.padded() } else { Ok(own) }
    }

    /// The same circular convolutions by transforms of a fast length, over twice the line's. At a length with a large
    /// prime factor, each transform would take two of those.
    fn padded(self) -> Result<Self> {
        let nodes = self.transform.length();
        let length = smooth_length(2 * nodes);
        let transform = Transform::new(length)?;
        let mut factors = zeros::<f64>(self.factors.len() / nodes * length)?;
        let mut line = zeros::<Complex64>(length)?;
        for (degree, (short, long)) in (1..).zip(self.factors.chunks(nodes).zip(factors.chunks_mut(length))) {
            let unit = if degree % 2 == 1 { Complex64::I } else { Complex64::ONE };
            let mut stencil = collect(short.iter().map(|factor| unit * factor))?;
            self.transform.inverse(&mut stencil, &mut self.transform.scratch()?);
            line[..nodes].copy_from_slice(&stencil);
            line[nodes..].fill(Complex64::ZERO);
            line[length - nodes + 1..].copy_from_slice(&stencil[1..]);
            transform.forward(&mut line, &mut transform.scratch()?);
            long.iter_mut().zip(&line).for_each(|(slot, z)| *slot = (z * unit.conj()).re / length as f64);
        }
        Ok(Self { transform, factors })
    }

    /// The degrees must come in rising order, since the first replaces the input by its spectrum.
    fn differentiate(&self, Lines { nodes, input, output, scratch }: &mut Lines, degree: usize) {
        if degree == 1 {
            input[*nodes..].fill(Complex64::ZERO);
            self.transform.forward(input, scratch);
        }
        let modes = output.iter_mut().zip(&*input).zip(&self.factors[(degree - 1) * input.len()..]);
        if degree.is_multiple_of(2) {
            modes.for_each(|((slot, z), factor)| *slot = z * factor);
        } else {
            modes.for_each(|((slot, z), factor)| *slot = Complex64::new(-z.im * factor, z.re * factor));
        }
        self.transform.inverse(output, scratch);
    }
}

/// What is left of a length without its fast primes.
fn slow_factor(mut length: usize) -> usize {
    for prime in FAST_PRIMES {
        while length.is_multiple_of(prime) {
            length /= prime;
        }
    }
    length
}

/// Expands the polynomial through the nodes around each node.
pub struct Differences {
    /// The nodes of that polynomial.
    pub span: usize,
    /// The Taylor coefficients of Lagrange's polynomials, as [place of the centre][node][degree].
    weights: Vec<f64>,
}

impl Differences {
    pub fn new(nodes: usize, top: usize) -> Result<Self> {
        ensure!(
            nodes > top,
            InvalidArgument,
            "{nodes} nodes across a patch are too few for this order; use at least {}",
            top + 1
        );
        let span = nodes.min(DIFFERENCE_NODES);
        let mut weights = zeros::<f64>(span.pow(3))?;
        for (slot, coefficients) in weights.chunks_mut(span).enumerate() {
            expand_lagrange(slot % span, (slot / span) as f64, coefficients);
        }
        Ok(Self { span, weights })
    }

    fn differentiate(&self, Lines { nodes, input, output, .. }: &mut Lines, degree: usize) {
        for (centre, slot) in output.iter_mut().enumerate() {
            let first = centre.saturating_sub(self.span / 2).min(*nodes - self.span);
            let weights = self.weights[(centre - first) * self.span * self.span + degree..].iter().step_by(self.span);
            // The weights add up to 0, and differences round less than values.
            *slot =
                input[first..][..self.span].iter().zip(weights).map(|(z, weight)| (z - input[centre]) * weight).sum();
        }
    }
}

/// The Taylor coefficients at `centre` of the polynomial that is 1 at `node` and 0 at the other nodes 0, 1, ..., of
/// which there are as many as coefficients.
pub fn expand_lagrange(node: usize, centre: f64, coefficients: &mut [f64]) {
    coefficients.fill(0.0);
    coefficients[0] = 1.0;
    for other in (0..coefficients.len()).filter(|&other| other != node) {
        for degree in (0..coefficients.len()).rev() {
            let lower = if degree > 0 { coefficients[degree - 1] } else { 0.0 };
            coefficients[degree] =
                (coefficients[degree] * (centre - other as f64) + lower) / (node as f64 - other as f64);
        }
    }
}
