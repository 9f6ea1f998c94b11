//! The element names that mean something in some dialect.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Pnml,
    Net,
    Page,
    Place,
    Transition,
    ReferencePlace,
    ReferenceTransition,
    Arc,
    InhibitorArc,
    ResetArc,
    ReadArc,
    TransportArc,
    Name,
    Label,
    Text,
    Value,
    Graphics,
    Position,
    InitialMarking,
    Capacity,
    Inscription,
    Type,
    Structure,
    ToolSpecific,
    Token,
    /// The marking, inscription or guard of a coloured net.
    HighLevel,
    Other,
}

impl Tag {
    #[inline]
    pub fn of(name: &str) -> Self {
        match Self::unprefixed(name) {
            Self::Other => {
                name.rsplit_once(':').map_or(Self::Other, |(_, local)| Self::unprefixed(local))
            }
            tag => tag,
        }
    }

    #[inline]
    fn unprefixed(name: &str) -> Self {
        match name {
            "arc" | "inputArc" | "outputArc" => Self::Arc,
            "text" => Self::Text,
            "name" => Self::Name,
            "place" => Self::Place,
            "transition" => Self::Transition,
            "inscription" => Self::Inscription,
            "graphics" => Self::Graphics,
            "position" => Self::Position,
            "value" => Self::Value,
            "initialMarking" => Self::InitialMarking,
            "pnml" => Self::Pnml,
            "net" => Self::Net,
            "page" => Self::Page,
            "referencePlace" => Self::ReferencePlace,
            "referenceTransition" => Self::ReferenceTransition,
            "inhibitorArc" => Self::InhibitorArc,
            "resetArc" => Self::ResetArc,
            "readArc" | "testArc" => Self::ReadArc,
            "transportArc" => Self::TransportArc,
            "label" => Self::Label,
            "capacity" => Self::Capacity,
            "type" | "arctype" => Self::Type,
            "structure" => Self::Structure,
            "toolspecific" => Self::ToolSpecific,
            "token" | "tokenclass" => Self::Token,
            "hlinitialMarking" | "hlinscription" | "condition" => Self::HighLevel,
            _ => Self::Other,
        }
    }
}
