//! Surfaces. A size is always (nu, nv).

use crate::arrays::{Input, Output, copied, gather, items};
use crate::call::run;
use crate::names;
use pyo3::prelude::*;
use zetatrap::{Edge, FourierMode};

type Size = [usize; 2];
/// The shift of a period in u and in v, or `None` where the grid ends.
type Edges = [Option<[f64; 3]>; 2];

fn to_edges(edges: Edges) -> [Edge; 2] {
    edges.map(|shift| shift.map_or(Edge::Open, Edge::Periodic))
}

#[pyclass(frozen, module = "zetatrap._core")]
pub struct Surface(pub zetatrap::Surface);

#[pymethods]
impl Surface {
    #[staticmethod]
    fn torus(py: Python, size: Size, xyz: Input, periods: usize, domain: &str) -> PyResult<Self> {
        let [nu, nv] = size;
        let xyz = items(&xyz)?;
        run(py, |_| zetatrap::Surface::from_period(nu, nv, xyz, periods, names::domain(domain)?)).map(Self)
    }

    #[staticmethod]
    fn open(py: Python, size: Size, xyz: Input, edges: Edges) -> PyResult<Self> {
        let xyz = items(&xyz)?;
        run(py, |_| zetatrap::Surface::open(size[0], size[1], xyz, to_edges(edges))).map(Self)
    }

    #[staticmethod]
    fn derivatives(
        py: Python,
        size: Size,
        degree: usize,
        vectors: Input,
        spacing: [f64; 2],
        edges: Edges,
    ) -> PyResult<Self> {
        let vectors = items(&vectors)?;
        run(py, |_| zetatrap::Surface::from_derivatives(size, degree, vectors, spacing, to_edges(edges))).map(Self)
    }

    /// A mode is xm, xn, rmnc, zmns, rmns and zmnc.
    #[staticmethod]
    fn fourier(py: Python, size: Size, modes: Input, periods: usize, domain: &str) -> PyResult<Self> {
        let mode = |&[m, n, r_cos, z_sin, r_sin, z_cos]: &[f64; 6]| FourierMode {
            m: m as i32,
            n: n as i32,
            r_cos,
            z_sin,
            r_sin,
            z_cos,
        };
        let modes = gather(items(&modes)?.iter().map(mode))?;
        run(py, |_| zetatrap::Surface::from_fourier(size[0], size[1], &modes, periods, names::domain(domain)?))
            .map(Self)
    }

    #[staticmethod]
    fn sphere(py: Python, size: Size, xyz: Input, latitudes: &str) -> PyResult<Self> {
        let xyz = items(&xyz)?;
        run(py, |_| zetatrap::Surface::sphere(size[0], size[1], xyz, names::latitudes(latitudes)?)).map(Self)
    }

    #[staticmethod]
    fn harmonics(
        py: Python,
        size: Size,
        latitudes: &str,
        convention: &str,
        degree: usize,
        coefficients: Input,
    ) -> PyResult<Self> {
        let coefficients = items(&coefficients)?;
        let make = zetatrap::Surface::from_harmonics;
        run(py, |_| make(size, names::latitudes(latitudes)?, names::convention(convention)?, degree, coefficients))
            .map(Self)
    }

    #[staticmethod]
    fn join(py: Python, parts: Vec<Py<Self>>) -> PyResult<Self> {
        let parts: Vec<_> = parts.iter().map(|part| &part.get().0).collect();
        run(py, |_| zetatrap::Surface::join(&parts)).map(Self)
    }

    /// Each rotation is by columns.
    fn copies(&self, py: Python, rotations: Input, shifts: Input) -> PyResult<Self> {
        let rotations = items(&rotations)?;
        let shifts = items(&shifts)?;
        run(py, |_| self.0.copies(rotations, shifts)).map(Self)
    }

    fn resample(&self, py: Python, size: Size) -> PyResult<Self> {
        run(py, |_| self.0.resample(size[0], size[1])).map(Self)
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Output<'py>> {
        copied(py, self.0.points())
    }

    fn normals<'py>(&self, py: Python<'py>) -> PyResult<Output<'py>> {
        copied(py, self.0.normals())
    }

    fn areas<'py>(&self, py: Python<'py>) -> PyResult<Output<'py>> {
        copied(py, self.0.areas())
    }
}
