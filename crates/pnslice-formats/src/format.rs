//! The formats that can be written.

/// A file format for nets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// PNML: in PIPE's spelling for a net that came from PIPE, otherwise ISO.
    Pnml,
    /// ISO PNML.
    Iso,
    /// PNML in PIPE's spelling.
    Pipe,
    /// APT's `.apt`.
    Apt,
    /// LoLA's `.lola`.
    Lola,
    /// TINA's `.net`.
    Tina,
    /// TINA's `.ndr`, which has positions.
    Ndr,
    /// Woflan's and ProM's `.tpn`.
    Tpn,
    /// Petrify's `.g`.
    Petrify,
}
