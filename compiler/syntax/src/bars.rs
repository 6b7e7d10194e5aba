//! Decides what each `|` is: the start or end of an absolute value, half of `||`, or the bar of a
//! comprehension.
//!
//! Bars only ever pair up within a *segment*: a stretch of one bracket level with no separator
//! such as `,` or `if` in it. A segment is first read greedily, as the language defines: after an
//! operand, a bar opens an absolute value if a whole one can be read from there. Only if that
//! leaves the segment malformed, as in `||a| - |b||`, is any other reading looked for. Each
//! reading takes one pass from the right and one from the left.

use crate::ast::BinaryOp;
use crate::token::{Pair, Tok, Token};

/// Gives every bar its role. A bar that stays [`Tok::Bar`] is a comprehension's, or a mistake.
pub fn resolve(tokens: &[Token]) -> Vec<Token> {
    let mut tokens = tokens.to_vec();
    if !tokens.iter().any(|token| token.kind == Tok::Bar) {
        return tokens;
    }
    let mut outer: Vec<Level> = Vec::new();
    let mut level = Level::new(Tok::Open(Pair::Round));
    for index in 0..tokens.len() {
        let kind = tokens[index].kind;
        let expects_operand = index == 0 || !tokens[index - 1].kind.ends_operand();
        let in_case = level.opener == Tok::Open(Pair::Case);
        let after_bar = index > 0 && tokens[index - 1].kind == Tok::Bar;
        let is_guard = kind == Tok::Let && (!expects_operand || (in_case && after_bar));
        match kind {
            Tok::Open(_) | Tok::Let if !is_guard => {
                level.pieces.push(if kind == Tok::Let {
                    Piece::Prefix
                } else {
                    Piece::Atom
                });
                outer.push(std::mem::replace(&mut level, Level::new(kind)));
            }
            Tok::Close(_) | Tok::In if kind != Tok::In || level.opener == Tok::Let => {
                level.finish_segment(&mut tokens);
                level = outer.pop().unwrap_or(level);
            }
            _ if is_guard || kind.is_separator() => level.finish_segment(&mut tokens),
            _ => level.pieces.push(piece(&tokens, index)),
        }
    }
    for mut level in outer.into_iter().chain([level]) {
        level.finish_segment(&mut tokens);
    }
    // The second half of each `||` was marked, and is now covered by the first.
    tokens.retain(|token| token.kind != Tok::End);
    tokens
}

/// The inside of a bracket, or the bindings of a `let`.
struct Level {
    opener: Tok,
    /// Whether the bar of a comprehension may still come.
    may_divide: bool,
    pieces: Vec<Piece>,
}

/// What matters about a token, or about a whole nested level.
#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Atom,
    Prefix,
    Infix,
    PrefixOrInfix,
    Postfix,
    Bar { index: usize, doubled: bool },
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    WantOperand,
    AfterAtom,
    /// No atom may follow a `!`.
    AfterPostfix,
}

const STATES: [State; 3] = [State::WantOperand, State::AfterAtom, State::AfterPostfix];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Open,
    Close,
    Or,
    Divide,
}

fn piece(tokens: &[Token], index: usize) -> Piece {
    let token = tokens[index];
    match token.kind {
        Tok::Bar => {
            let touches = |next: &Token| next.kind == Tok::Bar && next.start == token.end;
            Piece::Bar {
                index,
                doubled: tokens.get(index + 1).is_some_and(touches),
            }
        }
        Tok::Op(BinaryOp::Sub | BinaryOp::Difference) => Piece::PrefixOrInfix,
        Tok::Not | Tok::Quantifier(_) => Piece::Prefix,
        Tok::Bang => Piece::Postfix,
        Tok::Colon | Tok::LeftArrow => Piece::Infix,
        kind if kind.is_infix() => Piece::Infix,
        _ => Piece::Atom,
    }
}

/// The state after a piece that is not a bar, if it may stand there.
fn step(state: State, piece: Piece) -> Option<State> {
    let wanted = state == State::WantOperand;
    match piece {
        Piece::Atom if state != State::AfterPostfix => Some(State::AfterAtom),
        Piece::Prefix if wanted => Some(State::WantOperand),
        Piece::Infix if !wanted => Some(State::WantOperand),
        Piece::PrefixOrInfix => Some(State::WantOperand),
        Piece::Postfix if state == State::AfterAtom => Some(State::AfterPostfix),
        _ => None,
    }
}

impl Level {
    fn new(opener: Tok) -> Level {
        let may_divide = matches!(opener, Tok::Open(pair) if pair.is_container());
        Level {
            opener,
            may_divide,
            pieces: Vec::new(),
        }
    }

    fn finish_segment(&mut self, tokens: &mut [Token]) {
        if self
            .pieces
            .iter()
            .any(|piece| matches!(piece, Piece::Bar { .. }))
        {
            let (mut roles, well_formed) = read_greedily(&self.pieces, self.may_divide);
            if !well_formed {
                roles = read_any_way(&self.pieces, self.may_divide).unwrap_or(roles);
            }
            for (index, role) in roles {
                match role {
                    Role::Open => tokens[index].kind = Tok::Open(Pair::Abs),
                    Role::Close => tokens[index].kind = Tok::Close(Pair::Abs),
                    Role::Divide => self.may_divide = false,
                    Role::Or => {
                        tokens[index].kind = Tok::Op(BinaryOp::Or);
                        tokens[index].end += 1;
                        tokens[index + 1].kind = Tok::End;
                    }
                }
            }
        }
        self.pieces.clear();
    }
}

/// For each position and state, the bar that ends the term being read there, if one does.
fn closing_bars(pieces: &[Piece]) -> Vec<[Option<u32>; 3]> {
    let mut closing = vec![[None; 3]; pieces.len() + 2];
    for (at, &piece) in pieces.iter().enumerate().rev() {
        closing[at] = STATES.map(|state| {
            let from = |at: usize, state: State| closing[at][state as usize];
            let Piece::Bar { doubled, .. } = piece else {
                return from(at + 1, step(state, piece)?);
            };
            match (state, from(at + 1, State::WantOperand)) {
                (State::WantOperand | State::AfterAtom, Some(end)) => {
                    from(end as usize + 1, State::AfterAtom)
                }
                (State::WantOperand, None) => None,
                _ if doubled => from(at + 2, State::WantOperand),
                _ => Some(at as u32),
            }
        });
    }
    closing
}

/// The role of each bar by the language's rule, and whether the segment is then well formed.
fn read_greedily(pieces: &[Piece], mut may_divide: bool) -> (Vec<(usize, Role)>, bool) {
    let closing = closing_bars(pieces);
    let (mut roles, mut well_formed) = (Vec::new(), true);
    let (mut at, mut depth, mut state) = (0, 0, State::WantOperand);
    while let Some(&piece) = pieces.get(at) {
        at += 1;
        let Piece::Bar { index, doubled } = piece else {
            well_formed &= step(state, piece).is_some();
            state = step(state, piece).unwrap_or(State::AfterAtom);
            continue;
        };
        let opens = state == State::WantOperand
            || (state == State::AfterAtom && closing[at][State::WantOperand as usize].is_some());
        let role = if opens {
            depth += 1;
            Role::Open
        } else if doubled {
            at += 1;
            Role::Or
        } else if depth > 0 {
            depth -= 1;
            Role::Close
        } else {
            well_formed &= std::mem::take(&mut may_divide);
            Role::Divide
        };
        state = if role == Role::Close {
            State::AfterAtom
        } else {
            State::WantOperand
        };
        roles.push((index, role));
    }
    (
        roles,
        well_formed && depth == 0 && state != State::WantOperand,
    )
}

/// Some well-formed reading with under 64 nested bars, which closes each as early as it can.
fn read_any_way(pieces: &[Piece], may_divide: bool) -> Option<Vec<(usize, Role)>> {
    // For each position, state and value of `may_divide`, a bit for each depth of open bars from
    // which the rest can be read.
    type Depths = [[u64; 2]; 3];
    let options = |rest: &[Depths], state: State, may_divide: bool, doubled: bool| {
        let want = |skip: usize, may: bool| rest[skip][State::WantOperand as usize][may as usize];
        let only = |allowed: bool, depths: u64| if allowed { depths } else { 0 };
        let after = state != State::WantOperand;
        let closed = rest[0][State::AfterAtom as usize][may_divide as usize];
        [
            (Role::Close, only(after, closed << 1)),
            (Role::Or, only(after && doubled, want(1, may_divide))),
            (Role::Divide, only(after && may_divide, want(0, false) & 1)),
            (
                Role::Open,
                only(state != State::AfterPostfix, want(0, may_divide) >> 1),
            ),
        ]
    };
    let mut table: Vec<Depths> = vec![[[0; 2]; 3]; pieces.len() + 2];
    table[pieces.len()] = [[0; 2], [1; 2], [1; 2]];
    for (at, &piece) in pieces.iter().enumerate().rev() {
        let rest = &table[at + 1..];
        table[at] = STATES.map(|state| {
            [false, true].map(|may| match piece {
                Piece::Bar { doubled, .. } => options(rest, state, may, doubled)
                    .iter()
                    .fold(0, |all, (_, some)| all | some),
                _ => step(state, piece).map_or(0, |next| rest[0][next as usize][may as usize]),
            })
        });
    }

    let mut roles = Vec::new();
    let (mut at, mut depth, mut state, mut may_divide) = (0, 1u64, State::WantOperand, may_divide);
    while let Some(&piece) = pieces.get(at) {
        at += 1;
        let Piece::Bar { index, doubled } = piece else {
            state = step(state, piece)?;
            continue;
        };
        let options = options(&table[at..], state, may_divide, doubled);
        let (role, _) = options
            .into_iter()
            .find(|(_, depths)| depths & depth != 0)?;
        match role {
            Role::Open => depth <<= 1,
            Role::Close => depth >>= 1,
            Role::Or => at += 1,
            Role::Divide => may_divide = false,
        }
        state = if role == Role::Close {
            State::AfterAtom
        } else {
            State::WantOperand
        };
        roles.push((index, role));
    }
    Some(roles)
}
