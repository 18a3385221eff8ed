//! The four problems.

/// A boundary value problem.
///
/// Bodies may lie inside bodies. A point is then inside if an odd number of surfaces surround it, and otherwise outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Problem {
    /// The values are given, and the field outside decays or radiates.
    ExteriorDirichlet = 1,
    /// The normal derivative is given, and the field outside decays or radiates.
    ExteriorNeumann = 2,
    /// The values are given, for the field inside.
    InteriorDirichlet = 3,
    /// The normal derivative is given, for the field inside. With κ = 0 its mean over each region's boundary is zero.
    InteriorNeumann = 4,
}

impl Problem {
    pub(crate) const ALL: [Self; 4] =
        [Self::ExteriorDirichlet, Self::ExteriorNeumann, Self::InteriorDirichlet, Self::InteriorNeumann];

    pub(crate) fn is_exterior(self) -> bool {
        matches!(self, Self::ExteriorDirichlet | Self::ExteriorNeumann)
    }

    pub(crate) fn is_neumann(self) -> bool {
        matches!(self, Self::ExteriorNeumann | Self::InteriorNeumann)
    }
}
