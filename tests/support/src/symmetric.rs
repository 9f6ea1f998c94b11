//! Random symmetric nets as PNML, with an interpreter that tries every binding.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

/// The tokens of each colour, under names such as `p0(a1,2)`.
pub type Tokens = BTreeMap<String, u64>;

/// The values of `x` and `y`, which go round in `a0 a1 a2`, and of `n`, which is 1 or 2.
type Binding = [usize; 3];
const VARIABLES: [&str; 3] = ["x", "y", "n"];

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Ring,
    Range,
}

impl Sort {
    fn values(self) -> std::ops::Range<usize> {
        if self == Self::Ring { 0..3 } else { 1..3 }
    }

    fn xml(self) -> String {
        format!(r#"<usersort declaration="{}"/>"#, if self == Self::Ring { "A" } else { "N" })
    }

    fn spell(self, value: usize) -> String {
        format!("{}{value}", if self == Self::Ring { "a" } else { "" })
    }
}

#[derive(Clone)]
enum Term {
    Constant(Sort, usize),
    Variable(usize),
    All(Sort),
    Times(u64, Box<Term>),
    /// An operator of the standard, by its name.
    Apply(&'static str, Vec<Term>),
}

use Term::{All, Apply, Constant, Times, Variable};

impl Term {
    fn value(rng: &mut Rng, sort: Sort, is_closed: bool) -> Self {
        match (rng.u32(..6), sort) {
            (draw, _) if draw == 0 || is_closed => Constant(sort, rng.usize(sort.values())),
            (1, Sort::Ring) => Apply(
                ["successor", "predecessor"][rng.usize(..2)],
                vec![Self::value(rng, sort, false)],
            ),
            (_, Sort::Ring) => Variable(rng.usize(..2)),
            _ => Variable(2),
        }
    }

    fn bag(rng: &mut Rng, sorts: &[Sort], is_closed: bool) -> Self {
        let part = |rng: &mut Rng, sort| match rng.u32(..if is_closed { 4 } else { 14 }) {
            0 => All(sort),
            1 => Apply(
                "add",
                vec![Self::value(rng, sort, is_closed), Self::value(rng, sort, is_closed)],
            ),
            2 => Apply("subtract", vec![All(sort), Self::value(rng, sort, is_closed)]),
            _ => Self::value(rng, sort, is_closed),
        };
        match rng.u32(..10) {
            0 => Times(rng.u64(..3), Box::new(Self::bag(rng, sorts, is_closed))),
            1 => Apply(
                "add",
                vec![Self::bag(rng, sorts, is_closed), Self::bag(rng, sorts, is_closed)],
            ),
            _ => Apply("tuple", sorts.iter().map(|&sort| part(rng, sort)).collect()),
        }
    }

    fn guard(rng: &mut Rng) -> Self {
        let comparisons = [
            "equality",
            "inequality",
            "lessthan",
            "lessthanorequal",
            "greaterthan",
            "greaterthanorequal",
        ];
        let sort = [Sort::Ring, Sort::Range][rng.usize(..2)];
        match rng.usize(..10) {
            0 => Apply("not", vec![Self::guard(rng)]),
            draw @ 1..4 => {
                Apply(["and", "or", "imply"][draw - 1], vec![Self::guard(rng), Self::guard(rng)])
            }
            draw => Apply(
                comparisons[draw - 4],
                vec![Self::value(rng, sort, false), Self::value(rng, sort, false)],
            ),
        }
    }

    fn xml(&self) -> String {
        let apply = |name, parts: Vec<String>| {
            format!(
                "<{name}>{}</{name}>",
                parts.iter().map(|it| format!("<subterm>{it}</subterm>")).collect::<String>()
            )
        };
        match self {
            Constant(Sort::Ring, value) => format!(r#"<useroperator declaration="c{value}"/>"#),
            Constant(_, value) => {
                format!(
                    r#"<finiteintrangeconstant value="{value}"><finiteintrange start="1" end="2"/></finiteintrangeconstant>"#
                )
            }
            Variable(variable) => format!(r#"<variable refvariable="v{variable}"/>"#),
            All(sort) => format!("<all>{}</all>", sort.xml()),
            Times(count, term) => {
                apply("numberof", vec![format!(r#"<numberconstant value="{count}"/>"#), term.xml()])
            }
            Apply("tuple", parts) if parts.is_empty() => "<dotconstant/>".into(),
            Apply(name, parts) => apply(name, parts.iter().map(Self::xml).collect()),
        }
    }

    /// Its colours, each as often as it has it.
    fn colours(&self, binding: Binding) -> Vec<Vec<usize>> {
        let of = |term: &Self| term.colours(binding);
        match self {
            Constant(_, value) => vec![vec![*value]],
            Variable(variable) => vec![vec![binding[*variable]]],
            All(sort) => sort.values().map(|value| vec![value]).collect(),
            Times(count, term) => (0..*count).flat_map(|_| of(term)).collect(),
            Apply("successor", parts) => vec![vec![(of(&parts[0])[0][0] + 1) % 3]],
            Apply("predecessor", parts) => vec![vec![(of(&parts[0])[0][0] + 2) % 3]],
            Apply("add", parts) => parts.iter().flat_map(of).collect(),
            Apply("subtract", parts) => {
                of(&parts[0]).into_iter().filter(|it| *it != of(&parts[1])[0]).collect()
            }
            Apply(_, parts) => parts.iter().fold(vec![Vec::new()], |heads, part| {
                let extend = |head: &Vec<usize>| {
                    of(part).iter().map(|tail| [&head[..], tail].concat()).collect::<Vec<_>>()
                };
                heads.iter().flat_map(extend).collect()
            }),
        }
    }

    fn holds(&self, binding: Binding) -> bool {
        let Apply(name, parts) = self else { unreachable!("a guard is an operator") };
        let (part, order) = (
            |at: usize| parts[at].holds(binding),
            || parts[0].colours(binding).cmp(&parts[1].colours(binding)),
        );
        match *name {
            "not" => !part(0),
            "and" => part(0) && part(1),
            "or" => part(0) || part(1),
            "imply" => !part(0) || part(1),
            "equality" => order().is_eq(),
            "inequality" => order().is_ne(),
            "lessthan" => order().is_lt(),
            "lessthanorequal" => order().is_le(),
            "greaterthan" => order().is_gt(),
            _ => order().is_ge(),
        }
    }
}

struct Transition {
    guard: Option<Term>,
    /// Each with its place, and whether it is an input.
    arcs: Vec<(usize, bool, Term)>,
}

pub struct SymmetricNet {
    places: Vec<(&'static [Sort], Option<Term>)>,
    transitions: Vec<Transition>,
}

impl SymmetricNet {
    pub fn random(seed: u64) -> Self {
        use Sort::{Range, Ring};
        let rng = &mut Rng::with_seed(seed);
        let place = |rng: &mut Rng| {
            let sorts = [&[][..], &[Ring], &[Ring], &[Range], &[Ring, Range], &[Ring, Ring]]
                [rng.usize(..6)];
            (sorts, (rng.u32(..3) > 0).then(|| Term::bag(rng, sorts, true)))
        };
        let places: Vec<_> = (0..rng.usize(2..6)).map(|_| place(rng)).collect();
        let transition = |rng: &mut Rng| {
            let mut arcs: Vec<(usize, bool, Term)> = Vec::new();
            for at in 0..rng.usize(1..5) {
                let place = rng.usize(..places.len());
                arcs.push((place, at == 0 || rng.bool(), Term::bag(rng, places[place].0, false)));
            }
            // Some only read.
            arcs.extend((rng.u32(..3) == 0).then(|| (arcs[0].0, false, arcs[0].2.clone())));
            Transition { guard: rng.bool().then(|| Term::guard(rng)), arcs }
        };
        let transitions = (0..rng.usize(1..6)).map(|_| transition(rng)).collect();
        Self { places, transitions }
    }

    pub fn pnml(&self) -> String {
        let label =
            |name, term: &Term| format!("<{name}><structure>{}</structure></{name}>", term.xml());
        let mut page = String::new();
        for (at, (sorts, marking)) in self.places.iter().enumerate() {
            let sort = format!(
                "<productsort><dot/>{}</productsort>",
                sorts.iter().map(|it| it.xml()).collect::<String>()
            );
            let marking: String =
                marking.iter().map(|term| label("hlinitialMarking", term)).collect();
            page += &format!(
                r#"<place id="p{at}"><type><structure>{sort}</structure></type>{marking}</place>"#
            );
        }
        for (at, Transition { guard, arcs }) in self.transitions.iter().enumerate() {
            let guard: String = guard.iter().map(|term| label("condition", term)).collect();
            page += &format!(r#"<transition id="t{at}">{guard}</transition>"#);
            for (place, is_input, term) in arcs {
                let [own, other] =
                    if *is_input { ["target", "source"] } else { ["source", "target"] };
                page += &format!(
                    r#"<arc {own}="t{at}" {other}="p{place}">{}</arc>"#,
                    label("hlinscription", term)
                );
            }
        }
        let variable = |at: usize| {
            let sort = if at < 2 { Sort::Ring } else { Sort::Range }.xml();
            format!(r#"<variabledecl id="v{at}" name="{}">{sort}</variabledecl>"#, VARIABLES[at])
        };
        let constants: String =
            (0..3).map(|at| format!(r#"<feconstant id="c{at}" name="a{at}"/>"#)).collect();
        format!(
            r#"<pnml><net id="n" type="symmetricnet"><page id="g">{page}</page><declaration><structure><declarations>{}
            <namedsort id="A"><cyclicenumeration>{constants}</cyclicenumeration></namedsort>
            <namedsort id="N"><finiteintrange start="1" end="2"/></namedsort>
            </declarations></structure></declaration></net></pnml>"#,
            (0..3).map(variable).collect::<String>()
        )
    }

    fn names(&self, place: usize, term: &Term, binding: Binding) -> Vec<String> {
        let name = |colour: Vec<usize>| {
            let values: Vec<_> =
                self.places[place].0.iter().zip(colour).map(|(sort, it)| sort.spell(it)).collect();
            if values.is_empty() {
                format!("p{place}")
            } else {
                format!("p{place}({})", values.join(","))
            }
        };
        term.colours(binding).into_iter().map(name).collect()
    }

    pub fn initial(&self) -> Tokens {
        let mut tokens = Tokens::new();
        for (place, (_, marking)) in self.places.iter().enumerate() {
            for name in marking.iter().flat_map(|term| self.names(place, term, [0; 3])) {
                *tokens.entry(name).or_default() += 1;
            }
        }
        tokens
    }

    /// Each transition that can fire, such as `t0`, with each marking that it can lead to.
    pub fn steps(&self, tokens: &Tokens) -> BTreeSet<(String, Tokens)> {
        let fire = |transition: &Transition, binding| {
            let mut next = tokens.clone();
            for taking in [true, false] {
                let arcs = transition.arcs.iter().filter(|arc| arc.1 == taking);
                for name in arcs.flat_map(|(place, _, term)| self.names(*place, term, binding)) {
                    let count = next.entry(name).or_default();
                    *count = count.checked_add_signed(if taking { -1 } else { 1 })?;
                }
            }
            next.retain(|_, count| *count > 0);
            transition.guard.iter().all(|guard| guard.holds(binding)).then_some(next)
        };
        let mut steps = BTreeSet::new();
        for (at, transition) in self.transitions.iter().enumerate() {
            let nexts = (0..18).filter_map(|it| fire(transition, [it % 3, it / 3 % 3, 1 + it / 9]));
            steps.extend(nexts.map(|next| (format!("t{at}"), next)));
        }
        steps
    }
}
