//! An operator as matrix entries.
//!
//! Row `outputs * target + c` and column `inputs * node + c` belong to component c.

use super::products::Operator;
use crate::density::check_result;
use crate::engine::Engine;
use crate::error::{Result, ensure, nth};
use crate::memory::{grow, reserved, zeros};
use crate::numbers::{Scalar, typed};
use num_complex::Complex64;

/// The nanoseconds of one entry of the far sum.
const ENTRY_COST: f64 = 20.0;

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

/// An entry of a row.
struct Nonzero {
    column: usize,
    value: Complex64,
}

/// A column of the whole surface that a column of the caller's part adds to.
struct WholeColumn {
    /// The place of that column among those that are wanted.
    place: usize,
    whole: usize,
    factor: f64,
}

impl Operator {
    /// The numbers of rows and of columns.
    pub fn matrix_size(&self) -> [usize; 2] {
        let signature = self.integrand().signature();
        [self.target_count() * signature.outputs, self.surface.node_count() * signature.inputs]
    }

    /// The correction as a sparse matrix. It needs the plain rule or the compact option.
    pub fn correction_matrix<T: Scalar>(&self) -> Result<Csr<T>> {
        let numbers = self.integrand().numbers();
        numbers.check::<T>()?;
        let mut starts = reserved(self.matrix_size()[0] + 1)?;
        let mut columns = Vec::new();
        let mut values = Vec::new();
        self.visit_correction(|entries| {
            starts.push(columns.len());
            grow(&mut columns, entries.len())?;
            grow(&mut values, entries.len() * numbers.doubles())?;
            columns.extend(entries.iter().map(|entry| entry.column));
            values.extend(entries.iter().flat_map(|entry| numbers.parts(entry.value)));
            Ok(())
        })?;
        starts.push(columns.len());
        Ok(Csr { starts, columns, values: typed(values)? })
    }

    /// The number of entries of `correction_matrix`.
    pub(crate) fn correction_entries(&self) -> Result<usize> {
        let mut count = 0;
        self.visit_correction(|entries| {
            count += entries.len();
            Ok(())
        })?;
        Ok(count)
    }

    /// The block of the whole matrix at these rows and columns, column after column. It needs the plain rule or the compact option.
    pub fn entries<T: Scalar>(&self, rows: &[usize], columns: &[usize]) -> Result<Vec<T>> {
        let numbers = self.integrand().numbers();
        numbers.check::<T>()?;
        self.check_built_in()?;
        self.check_sparse()?;
        check_indices("rows", rows, self.matrix_size()[0])?;
        check_indices("columns", columns, self.matrix_size()[1])?;
        let by_row = Engine::call(self.threads, |engine| self.block_by_rows(engine, rows, columns))?;
        check_result(&by_row)?;
        let mut block = zeros::<f64>(by_row.len())?;
        for k in 0..rows.len() * columns.len() {
            numbers.add(&mut block, k, numbers.get(&by_row, k % rows.len() * columns.len() + k / rows.len()));
        }
        typed(block)
    }

    fn check_sparse(&self) -> Result<()> {
        ensure!(
            self.is_sparse,
            Unsupported,
            "with a tolerance for any density the correction is no sparse matrix; set the compact option, or on tori an order instead"
        );
        Ok(())
    }

    fn block_by_rows(&self, engine: Engine, rows: &[usize], columns: &[usize]) -> Result<Vec<f64>> {
        let numbers = self.integrand().numbers();
        let images = self.images(columns)?;
        let mut block = zeros::<f64>(rows.len().saturating_mul(columns.len()).saturating_mul(numbers.doubles()))?;
        let lines = rows.iter().zip(block.chunks_mut((columns.len() * numbers.doubles()).max(1)));
        let sources = &self.far.sources;
        let cost = ENTRY_COST * rows.len() as f64 * if sources.are_nodes() { images.len() } else { 0 } as f64;
        let scratch = || Ok(Vec::new());
        engine.run(cost, lines, scratch, |entries, (&row, line)| {
            self.correction_row(row, entries)?;
            for (place, column) in columns.iter().enumerate() {
                if let Ok(at) = entries.binary_search_by_key(column, |entry| entry.column) {
                    numbers.add(line, place, entries[at].value);
                }
            }
            for image in images.iter().filter(|_| sources.are_nodes()) {
                let weight = sources.weight(image.whole / self.densities.kind.components, self.integrand());
                numbers.add(line, image.place, image.factor * weight * self.far.entry(row, image.whole));
            }
            Ok(())
        })?;
        if !sources.are_nodes() {
            for (&row, line) in rows.iter().zip(block.chunks_mut((columns.len() * numbers.doubles()).max(1))) {
                let far = self.oversampled_row(engine, row)?;
                images
                    .iter()
                    .for_each(|image| numbers.add(line, image.place, image.factor * numbers.get(&far, image.whole)));
            }
        }
        Ok(block)
    }

    /// One row of the far sum on the nodes of the whole surface, each of which has a part in all of its body's sources.
    fn oversampled_row(&self, engine: Engine, row: usize) -> Result<Vec<f64>> {
        let integrand = self.integrand();
        let mut on_sources = zeros::<f64>(self.far.sources.count() * integrand.input_doubles())?;
        for column in 0..self.far.sources.count() * integrand.signature().inputs {
            integrand.numbers().add(&mut on_sources, column, self.far.entry(row, column));
        }
        self.far.sources.strengths_transposed(engine, &mut on_sources, integrand)
    }

    fn images(&self, columns: &[usize]) -> Result<Vec<WholeColumn>> {
        let kind = self.densities.kind;
        let mut images = Vec::new();
        for (place, &column) in columns.iter().enumerate() {
            let own = self.surface.images(kind, column);
            grow(&mut images, own.len())?;
            images.extend(own.into_iter().map(|(whole, factor)| WholeColumn { place, whole, factor }));
        }
        Ok(images)
    }

    /// Hands `take` each row of the correction in turn.
    fn visit_correction(&self, mut take: impl FnMut(&[Nonzero]) -> Result<()>) -> Result<()> {
        self.check_sparse()?;
        self.target_sources()?;
        let mut entries = Vec::new();
        Engine::call(self.threads, |engine| {
            (0..self.matrix_size()[0]).try_for_each(|row| {
                engine.checkpoint()?;
                self.correction_row(row, &mut entries)?;
                take(&entries)
            })
        })
    }

    /// Replaces `entries` by one row of the correction, on the caller's part of the surface, sorted by column.
    fn correction_row(&self, row: usize, entries: &mut Vec<Nonzero>) -> Result<()> {
        entries.clear();
        let mut visit = |whole, weight: Complex64| {
            let add = |column, factor: f64| entries.push(Nonzero { column, value: weight * factor });
            self.surface.origins(self.densities.kind, whole, add);
        };
        self.correction.visit_row(row, &mut visit);
        self.shared.iter().for_each(|block| block.visit_row(row, &mut visit));
        entries.sort_by_key(|entry| entry.column);
        entries.dedup_by(|next, kept| {
            let is_same = next.column == kept.column;
            if is_same {
                kept.value += next.value;
            }
            is_same
        });
        Ok(())
    }
}

fn check_indices(name: &str, indices: &[usize], size: usize) -> Result<()> {
    let outside = indices.iter().position(|&index| index >= size);
    ensure!(
        outside.is_none(),
        InvalidArgument,
        "item {} of {name} is outside the matrix, which has {size} {name}",
        nth(outside.unwrap_or(0))
    );
    Ok(())
}
