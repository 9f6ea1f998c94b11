//! CTL and LTL on a decision diagram of all reachable markings. Nothing here knows of fairness.

use foldhash::HashMap;
use pnslice_core::{Condition, Control, Meter, Stop};
use pnslice_search::symbolic::{Diagram, Set};

use crate::automaton::{Automaton, INITIAL};
use crate::kripke::{Arena, Effort};
use crate::logic::Logic;
use crate::outcome::{Obstacle, Trace};
use crate::{branching, product};

/// The symbolic search does a pass over all states for each step of a run, so it takes no larger automaton.
const MOST_STATES: usize = 300;
/// The search for a run that is known to exist tries so many orders, each with this many edges.
const ATTEMPTS: u64 = 6;
const EDGES: u64 = 150_000;

/// Whether some run meets the formula. If one does, the inner value is that run, unless it was too hard to find.
pub type Answer = Option<Option<Trace>>;

pub fn search(
    arena: Arena,
    path: &Logic,
    is_nested: bool,
    control: &Control,
) -> Result<Answer, Obstacle> {
    let (net, is_ctl) = (arena.net, is_nested || path.as_reachability().is_some());
    let mut automaton = (!is_ctl).then(|| Whole::of(path, control)).transpose()?;
    Ok(Diagram::explore(net, control, |diagram| {
        let mut sets = Sets { diagram, known: HashMap::default() };
        match &mut automaton {
            Some(automaton) => sets.linear(arena, automaton, control),
            None => sets.branching(arena, path, control),
        }
    })?)
}

/// An automaton with all its moves.
struct Whole {
    automaton: Automaton,
    moves: Vec<Vec<crate::automaton::Move>>,
}

impl Whole {
    fn of(path: &Logic, control: &Control) -> Result<Self, Obstacle> {
        let (mut automaton, mut moves, meter) =
            (Automaton::new(path)?, Vec::new(), &mut Meter::of(control));
        while moves.len() < automaton.len() {
            moves.push(automaton.moves(moves.len() as u32, None, meter)?);
            if automaton.len() > MOST_STATES {
                return Err(Obstacle::TooLarge);
            }
        }
        Ok(Self { automaton, moves })
    }
}

/// The first run that some attempts find.
fn first_run(mut attempt: impl FnMut(Effort) -> Result<Option<Trace>, Obstacle>) -> Option<Trace> {
    (0..ATTEMPTS).find_map(|seed| attempt(Effort { seed, edges: EDGES }).ok().flatten())
}

/// A move of an automaton, with the markings at which it can be made.
struct Guarded {
    from: usize,
    guard: Set,
    to: usize,
    postponed: u128,
}

struct Sets<'d, 'a, 'f> {
    diagram: &'d mut Diagram<'a>,
    known: HashMap<&'f Logic, Set>,
}

impl<'f> Sets<'_, '_, 'f> {
    fn branching(
        &mut self,
        arena: Arena,
        path: &'f Logic,
        control: &Control,
    ) -> Result<Answer, Stop> {
        let (net, holding) = (arena.net, self.of(path)?);
        if !self.diagram.contains(holding, &net.marking()) {
            return Ok(None);
        }
        let oracle = |part: &Logic, counts: &[u64]| {
            Some(self.diagram.contains(*self.known.get(part)?, &net.marking_of(counts)))
        };
        let near =
            first_run(|effort| branching::search(arena, path, Some(&oracle), (effort, 0), control));
        let far = match (&near, path) {
            (None, Logic::Until(it)) if it.is_finally() => self.diagram.pick(self.known[&it.goal]),
            _ => None,
        };
        Ok(Some(near.or_else(|| self.diagram.run_to(&far?).ok().map(Trace::open))))
    }

    /// The markings at which a CTL formula holds.
    fn of(&mut self, formula: &'f Logic) -> Result<Set, Stop> {
        if let Some(&known) = self.known.get(formula) {
            return Ok(known);
        }
        let operands: Vec<_> =
            formula.operands().into_iter().map(|it| self.of(it)).collect::<Result<_, _>>()?;
        let (all, diagram) = (self.diagram.reachable(), &mut *self.diagram);
        let set = match formula {
            Logic::Atom(condition) => diagram.select(all, condition)?,
            Logic::All(_) => {
                operands.into_iter().try_fold(all, |a, b| diagram.intersection(a, b))?
            }
            Logic::Any(_) => {
                operands.into_iter().try_fold(Set::EMPTY, |a, b| diagram.union(a, b))?
            }
            Logic::Next { .. } => diagram.before(all, operands[0])?,
            Logic::Exists { is_negated: true, .. } => diagram.difference(all, operands[0])?,
            Logic::Exists { .. } => operands[0],
            Logic::Until(it) => {
                let (hold, mut goal) = (operands[0], operands[1]);
                if it.is_joint {
                    goal = diagram.intersection(hold, goal)?;
                }
                if it.is_weak {
                    let dead = diagram.select(hold, &Condition::Deadlock)?;
                    goal = diagram.union(goal, dead)?;
                }
                let finite = diagram.until(hold, goal)?;
                let mut endless =
                    if it.is_weak { diagram.difference(hold, finite)? } else { Set::EMPTY };
                while let going_on = diagram.before(endless, endless)?
                    && going_on != endless
                {
                    endless = going_on;
                }
                diagram.union(finite, endless)?
            }
        };
        Ok(*self.known.entry(formula).or_insert(set))
    }

    /// Emerson and Lei's fixed point, with a set of markings for each state of the automaton.
    fn linear(
        &mut self,
        arena: Arena,
        whole: &mut Whole,
        control: &Control,
    ) -> Result<Answer, Stop> {
        let (net, all) = (arena.net, self.diagram.reachable());
        let (moves, dead) = (self.guarded(whole)?, self.diagram.select(all, &Condition::Deadlock)?);
        // Without an until, a run must still go on for ever. No move postpones the empty mask, so any move pays it.
        let untils: Vec<_> = whole.automaton.untils().collect();
        let untils = if untils.is_empty() { vec![0] } else { untils };
        let (mut alive, mut before) = (vec![all; whole.moves.len()], Vec::new());
        while before != alive {
            before.clone_from(&alive);
            for &until in &untils {
                let mut paying = vec![Set::EMPTY; alive.len()];
                for it in moves.iter().filter(|it| it.postponed & until == 0) {
                    let sources = self.before(it, alive[it.from], alive[it.to], dead)?;
                    paying[it.from] = self.diagram.union(paying[it.from], sources)?;
                }
                alive = self.leading_to(&moves, &alive, paying, dead)?;
                if !self.diagram.contains(alive[INITIAL as usize], &net.marking()) {
                    return Ok(None);
                }
            }
        }
        let hint = |state: u32, counts: &[u64]| {
            alive
                .get(state as usize)
                .is_none_or(|&it| self.diagram.contains(it, &net.marking_of(counts)))
        };
        Ok(Some(first_run(|effort| {
            product::search(arena, &mut whole.automaton, Some(&hint), effort, control)
        })))
    }

    fn guarded(&mut self, whole: &Whole) -> Result<Vec<Guarded>, Stop> {
        let all = self.diagram.reachable();
        let atoms = whole.automaton.atoms.0.iter().map(|it| self.diagram.select(all, it));
        let (atoms, mut guarded) = (atoms.collect::<Result<Vec<_>, _>>()?, Vec::<Guarded>::new());
        for (from, moves) in whole.moves.iter().enumerate() {
            for it in moves {
                let mut guard = all;
                for (at, &atom) in atoms.iter().enumerate() {
                    match (it.required >> at & 1, it.forbidden >> at & 1) {
                        (1, _) => guard = self.diagram.intersection(guard, atom)?,
                        (_, 1) => guard = self.diagram.difference(guard, atom)?,
                        _ => {}
                    }
                }
                let (to, postponed) = (it.to as usize, it.postponed);
                match guarded
                    .iter_mut()
                    .find(|it| (it.from, it.to, it.postponed) == (from, to, postponed))
                {
                    Some(twin) => twin.guard = self.diagram.union(twin.guard, guard)?,
                    None => guarded.push(Guarded { from, guard, to, postponed }),
                }
            }
        }
        Ok(guarded)
    }

    /// The markings of `within` at which a move can be made into `target`. A dead marking follows itself.
    fn before(&mut self, it: &Guarded, within: Set, target: Set, dead: Set) -> Result<Set, Stop> {
        let (sources, staying) = (
            self.diagram.before(self.diagram.reachable(), target)?,
            self.diagram.intersection(dead, target)?,
        );
        let (sources, within) =
            (self.diagram.union(sources, staying)?, self.diagram.intersection(within, it.guard)?);
        self.diagram.intersection(within, sources)
    }

    /// For each state, the markings of `within` that lead to `found`.
    fn leading_to(
        &mut self,
        moves: &[Guarded],
        within: &[Set],
        mut found: Vec<Set>,
        dead: Set,
    ) -> Result<Vec<Set>, Stop> {
        let mut grown: Vec<_> = (0..found.len()).collect();
        while let Some(state) = grown.pop() {
            let mut staying = Set::EMPTY;
            for it in moves.iter().filter(|it| it.from == state && it.to == state) {
                staying = self.diagram.union(staying, it.guard)?;
            }
            staying = self.diagram.intersection(staying, within[state])?;
            found[state] = self.diagram.until(staying, found[state])?;
            for it in moves.iter().filter(|it| it.from != state && it.to == state) {
                let sources = self.before(it, within[it.from], found[state], dead)?;
                let more = self.diagram.union(found[it.from], sources)?;
                if std::mem::replace(&mut found[it.from], more) != more && !grown.contains(&it.from)
                {
                    grown.push(it.from);
                }
            }
        }
        Ok(found)
    }
}
