//! Several scalar kernels as one, for summing them in one pass.

use super::formula::{Coupling, Formula, Pair, Signature, couple};
use super::list::Kernel;
use super::list::formulas::{Dlp, Dlpn, Slp, Slpn};

/// The kernels, in the order of their inputs.
pub const SIDE_BY_SIDE: [Kernel; 4] = [Kernel::Slp, Kernel::Dlp, Kernel::Slpn, Kernel::Dlpn];

/// The first `COUNT` of them, each with an input of its own.
pub struct SideBySide<const COUNT: usize>;

const COUPLINGS: [Coupling; 4] =
    [couple(0, 0, 0, 1.0), couple(0, 1, 1, 1.0), couple(0, 2, 2, -1.0), couple(0, 3, 3, 1.0)];

impl<const COUNT: usize> Formula for SideBySide<COUNT> {
    const SIGNATURE: Signature = Signature {
        inputs: COUNT,
        channels: COUNT,
        couplings: COUPLINGS.split_at(COUNT).0,
        radial: [true, true, COUNT > 3],
        source_normal: true,
        target_normal: COUNT > 2,
        ..Signature::BASE
    };

    #[inline(always)]
    fn channel<P: Pair>(pair: &P, c: usize) -> P::Value {
        match c {
            0 => Slp::channel(pair, 0),
            1 => Dlp::channel(pair, 0),
            2 => Slpn::channel(pair, 0),
            _ => Dlpn::channel(pair, 0),
        }
    }
}
