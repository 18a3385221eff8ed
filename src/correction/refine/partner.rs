//! The one source that a target leaves out of the far sum, and the smooth term that stands in for it.

use super::mesh::Refinement;
use super::window;
use crate::error::Result;
use crate::kernel::point::radial_coefficient;
use crate::surface::tree::Patch;
use crate::vector::{Point, distance};
use num_complex::Complex64;

impl Refinement {
    /// The source so near a point that its term in the far sum would drown the others in round-off.
    pub fn partner(&self, point: Point, near: &mut Vec<Patch>) -> Result<Option<usize>> {
        let mut best = (f64::INFINITY, None);
        for mesh in &self.meshes {
            let (parts, sides) = (mesh.sampling.parts, mesh.tree.sides());
            mesh.tree.near(point, 0.1 * sides[0].min(sides[1]), near)?;
            for patch in near.iter() {
                let limit = 0.1 * (patch.sides[0] / parts[0] as f64).min(patch.sides[1] / parts[1] as f64);
                let [us, vs] = [0, 1].map(|a| {
                    let (n, back) = (mesh.source_size[a], mesh.source_size[a] - parts[a] / 2);
                    (patch.first[a] * parts[a]..patch.end[a] * parts[a]).map(move |i| (i + back) % n)
                });
                for source in
                    vs.flat_map(|iv| us.clone().map(move |iu| mesh.sources.start + iu + mesh.source_size[0] * iv))
                {
                    let r = distance(self.sources.points[source], point);
                    best = if r < limit.min(best.0) { (r, Some(source)) } else { best };
                }
            }
        }
        Ok(best.1)
    }
}

/// The radial functions with their singular parts times the first step, at a distance well below its width.
pub fn smooth_radial(refinement: &Refinement, width: f64, r: f64) -> [[f64; 3]; 2] {
    let (r, steep, kappa) = (r.max(1e-20 * width), refinement.budget.steep, refinement.integrand.wavenumber());
    let singular = window::singular_radial(kappa, r, 1.0 / r, window::step(r / width, steep));
    let terms = if kappa.norm() * r < 1e-9 { 1 } else { 9 };
    let smooth = [0, 1, 2].map(|m| {
        (0..terms).map(|k| radial_coefficient(kappa, m, 2 * (m + k) + 1) * r.powi(2 * k as i32)).sum::<Complex64>()
    });
    [0, 1].map(|part| [0, 1, 2].map(|m| singular[part][m] + [smooth[m].re, smooth[m].im][part]))
}
