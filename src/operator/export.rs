//! An operator of the plain rule as matrix entries.
//!
//! Row `outputs * target + c` and column `inputs * node + c` belong to component c.

use super::direct::add_scaled;
use super::{Operator, check_result};
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::kernel::point::{PointPair, wave_radial};
use crate::kernel::{Formula, with_formula};
use crate::memory::{grow, reserved, zeros};
use crate::scalar::{Scalar, check_type, complex, typed};
use crate::vector::{norm, sub};
use num_complex::Complex64;
use std::f64::consts::PI;

/// A sparse matrix in compressed rows, with 0-based columns that rise within each row.
#[non_exhaustive]
pub struct Csr<T> {
    /// Where each row starts, and then the number of entries.
    pub starts: Vec<usize>,
    /// The column of each entry.
    pub columns: Vec<usize>,
    /// The value of each entry.
    pub values: Vec<T>,
}

impl Operator {
    /// The numbers of rows and of columns.
    pub fn matrix_size(&self) -> [usize; 2] {
        let shape = self.integrand.shape();
        [self.target_count() * shape.outputs, self.surface.node_count() * shape.inputs]
    }

    /// The correction as a sparse matrix. It needs the plain rule.
    pub fn correction_matrix<T: Scalar>(&self) -> Result<Csr<T>> {
        check_type::<T>(&self.integrand)?;
        let (rows, width) = (self.matrix_size()[0], self.integrand.width());
        let (mut starts, mut columns, mut values, mut entries) =
            (reserved(rows + 1)?, Vec::new(), Vec::new(), Vec::new());
        self.local()?;
        for row in 0..rows {
            starts.push(columns.len());
            self.correction_row(row, &mut entries)?;
            grow(&mut columns, entries.len())?;
            grow(&mut values, entries.len() * width)?;
            columns.extend(entries.iter().map(|entry| entry.0));
            values.extend(entries.iter().flat_map(|entry| [entry.1.re, entry.1.im].into_iter().take(width)));
        }
        starts.push(columns.len());
        Ok(Csr { starts, columns, values: typed(values)? })
    }

    /// The number of entries of `correction_matrix`.
    pub(crate) fn correction_entries(&self) -> Result<usize> {
        let mut entries = Vec::new();
        self.local()?;
        (0..self.matrix_size()[0]).map(|row| self.correction_row(row, &mut entries).map(|()| entries.len())).sum()
    }

    /// The block of the whole matrix at these rows and columns, column after column. It needs the plain rule.
    pub fn entries<T: Scalar>(&self, rows: &[usize], columns: &[usize]) -> Result<Vec<T>> {
        Engine::call(self.threads, |engine| {
            check_type::<T>(&self.integrand)?;
            self.check_direct()?;
            self.local()?;
            for ((name, indices), size) in [("rows", rows), ("columns", columns)].into_iter().zip(self.matrix_size()) {
                let bad = indices.iter().position(|&index| index >= size);
                ensure!(
                    bad.is_none(),
                    InvalidArgument,
                    "item {} of {name} is outside the matrix, which has {size} {name}",
                    nth(bad.unwrap_or(0))
                );
            }
            let width = self.integrand.width();
            let kind = self.densities.kind;
            // The columns of the whole surface that each wanted column adds to.
            let mut images = Vec::new();
            for (place, &column) in columns.iter().enumerate() {
                let body = &self.surface.bodies[self.surface.locate(column / kind.components).0];
                grow(&mut images, 3 * body.symmetry.copies())?;
                let add = |whole, factor| images.push((place, body.whole.start * kind.components + whole, factor));
                body.symmetry.images(body.part_size(), kind, column - body.part.start * kind.components, add);
            }
            let mut by_row = zeros::<f64>(rows.len().saturating_mul(columns.len()).saturating_mul(width))?;
            let (cost, lines) =
                (20.0 * rows.len() as f64 * images.len() as f64, by_row.chunks_mut((columns.len() * width).max(1)));
            engine.run(
                cost,
                rows.iter().zip(lines),
                || Ok(Vec::new()),
                |entries, (&row, line)| {
                    self.correction_row(row, entries)?;
                    for (slot, column) in line.chunks_mut(width).zip(columns) {
                        if let Ok(at) = entries.binary_search_by_key(column, |entry| entry.0) {
                            slot.copy_from_slice(&[entries[at].1.re, entries[at].1.im][..width]);
                        }
                    }
                    for &(place, whole, factor) in &images {
                        let entry = self.punctured_entry(row, whole);
                        add_scaled(
                            width,
                            factor.into(),
                            &[entry.re, entry.im][..width],
                            &mut line[place * width..][..width],
                        );
                    }
                    Ok(())
                },
            )?;
            check_result(&by_row)?;
            let mut block = zeros::<f64>(by_row.len())?;
            for (k, slot) in block.chunks_mut(width).enumerate() {
                slot.copy_from_slice(&by_row[(k % rows.len() * columns.len() + k / rows.len()) * width..][..width]);
            }
            typed(block)
        })
    }

    /// Replaces `entries` by one row of the correction, on the caller's part of the surface, sorted by column.
    fn correction_row(&self, row: usize, entries: &mut Vec<(usize, Complex64)>) -> Result<()> {
        let (kind, local) = (self.densities.kind, self.local()?);
        let body =
            &self.surface.bodies[self.surface.locate(local.nodes.start + row / self.integrand.shape().outputs).0];
        entries.clear();
        local.visit_row(row, |whole, weight| {
            let first = body.part.start * kind.components;
            let add = |column, factor: f64| entries.push((first + column, complex(weight) * factor));
            body.symmetry.sources(body.part_size(), kind, whole - body.whole.start * kind.components, add);
        });
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            kept.1 += if same { next.1 } else { Complex64::ZERO };
            same
        });
        Ok(())
    }

    /// An entry of the punctured sum, for a column of the whole surface.
    fn punctured_entry(&self, row: usize, column: usize) -> Complex64 {
        let (shape, nodes) = (self.integrand.shape(), &self.surface.nodes);
        let (target, source) = (row / shape.outputs, column / shape.inputs);
        if self.partners[target] == source {
            return Complex64::ZERO;
        }
        let offset = sub(self.points[target], nodes.points[source]);
        let pair = |radial| PointPair {
            offset,
            source_normal: nodes.normals[source],
            target_normal: self.normals[target],
            radial,
        };
        let [re, im] = wave_radial(self.integrand.wavenumber(), norm(offset), 1.0 / norm(offset)).map(pair);
        let mut entry = Complex64::ZERO;
        for &(kernel, coefficient) in &self.integrand.terms {
            for c in kernel
                .shape()
                .couplings
                .iter()
                .filter(|c| (c.output, c.input) == (row % shape.outputs, column % shape.inputs))
            {
                entry += coefficient
                    * c.factor
                    * with_formula!(kernel, F => Complex64::new(F::channel(&re, c.channel), F::channel(&im, c.channel)));
            }
        }
        entry * nodes.areas[source] / (4.0 * PI)
    }
}
