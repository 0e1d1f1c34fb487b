//! The queries that TAPAAL saves as text: `EF (Main.done >= 1 and !(deadlock))`.

use net::{
    Arithmetic, Comparison, Condition, Formula, Guard, Item, Multiset, Net, Number, PlaceId,
    Quantifier, Reference, Span, Statement, Temporal,
};
use pnml::dialect::Node;
use rustc_hash::FxHashMap;
use xml::{Attribute, quoted};

/// The error completes "The query is skipped:".
type Result<T> = std::result::Result<T, String>;

const DEPTH: usize = net::limits::TERM_DEPTH / 4;

/// The longest first.
const SIGNS: &[&str] = &["E<>", "E[]", "A<>", "A[]", "<=", ">=", "==", "!=", "&&", "||"];

/// A parenthesis may hold either.
enum Part {
    Formula(Formula),
    /// With its height.
    Number(Number, usize),
}

struct Parser<'a> {
    /// The next is last.
    words: Vec<(String, Span)>,
    taken: Span,
    depth: usize,
    net: &'a mut Net,
    places: &'a FxHashMap<String, PlaceId>,
}

pub fn read(
    node: Node<'_>,
    text: Attribute<'_>,
    net: &mut Net,
    places: &FxHashMap<String, PlaceId>,
) -> Result<Formula> {
    let words = words(&node.characters(text).collect::<Vec<_>>());
    let mut parser = Parser { words, taken: text.span, depth: 0, net, places };
    let (quantifier, temporal): (_, fn(_) -> _) = match parser.next().as_str() {
        "EF" | "E<>" => (Quantifier::Any, Temporal::Finally),
        "EG" | "E[]" => (Quantifier::Any, Temporal::Globally),
        "AF" | "A<>" => (Quantifier::All, Temporal::Finally),
        "AG" | "A[]" => (Quantifier::All, Temporal::Globally),
        _ => return Err("it starts with none of `EF`, `EG`, `AF` and `AG`".to_owned()),
    };
    let body = parser.disjunction()?.formula()?;
    match parser.words.last() {
        Some((extra, _)) => Err(unexpected(extra)),
        None => Ok(Formula::on_runs(quantifier, temporal(body))),
    }
}

fn words(mut rest: &[(char, Span)]) -> Vec<(String, Span)> {
    let is_name = |character: char| character.is_alphanumeric() || matches!(character, '_' | '.');
    let mut words = Vec::new();
    while let Some(&(first, start)) = rest.first() {
        let characters = rest.iter().map(|&(character, _)| character);
        let sign = SIGNS.iter().find(|sign| characters.clone().take(sign.len()).eq(sign.chars()));
        let name = || characters.clone().take_while(|&it| is_name(it)).count().max(1);
        let length = sign.map_or_else(name, |sign| sign.len());
        if !first.is_whitespace() {
            words.push((
                characters.take(length).collect(),
                Span { end: rest[length - 1].1.end, ..start },
            ));
        }
        rest = &rest[length..];
    }
    words.reverse();
    words
}

fn unexpected(word: &str) -> String {
    if word.is_empty() {
        "it ends too early".to_owned()
    } else {
        format!("{} is unexpected in it", quoted(word))
    }
}

impl Part {
    fn formula(self) -> Result<Formula> {
        match self {
            Part::Formula(formula) => Ok(formula),
            Part::Number(..) => Err("it has a number where a condition belongs".to_owned()),
        }
    }

    fn number(self) -> Result<(Number, usize)> {
        match self {
            Part::Number(number, height) if height < DEPTH => Ok((number, height)),
            Part::Number(..) => Err("its arithmetic is nested too deeply".to_owned()),
            Part::Formula(_) => Err("it has a condition where a number belongs".to_owned()),
        }
    }
}

impl Parser<'_> {
    /// Empty at the end.
    fn next(&mut self) -> String {
        let word;
        (word, self.taken) = self.words.pop().unwrap_or((String::new(), self.taken));
        word
    }

    fn take<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        let (word, _) = self.words.last()?;
        let &(_, chosen) = choices.iter().find(|(sign, _)| sign == word)?;
        self.next();
        Some(chosen)
    }

    fn disjunction(&mut self) -> Result<Part> {
        self.joined(Quantifier::Any, ["or", "||"], |parser| {
            parser.joined(Quantifier::All, ["and", "&&"], Self::comparison)
        })
    }

    fn joined(
        &mut self,
        how: Quantifier,
        signs: [&str; 2],
        operand: fn(&mut Self) -> Result<Part>,
    ) -> Result<Part> {
        let (first, mut others) = (operand(self)?, Vec::new());
        while self.take(&signs.map(|sign| (sign, ()))).is_some() {
            others.push(operand(self)?.formula()?);
        }
        if others.is_empty() {
            return Ok(first);
        }
        Ok(Part::Formula(Formula::joined(how, [first.formula()?].into_iter().chain(others))))
    }

    fn comparison(&mut self) -> Result<Part> {
        use Comparison::*;
        let start = self.words.last().map_or(self.taken, |&(_, span)| span);
        let left = self.sum()?;
        let signs = [
            ("=", Equal),
            ("==", Equal),
            ("!=", NotEqual),
            ("<", Less),
            ("<=", LessOrEqual),
            (">", Greater),
            (">=", GreaterOrEqual),
        ];
        let Some(comparison) = self.take(&signs) else { return Ok(left) };
        let guard = Guard::Numbers(comparison, left.number()?.0, self.sum()?.number()?.0);
        let span = Span { end: self.taken.end, ..start };
        Ok(Part::Formula(Formula::Atom(Statement::Guard(Condition { guard, span }))))
    }

    fn sum(&mut self) -> Result<Part> {
        self.arithmetic(&[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)], |parser| {
            parser.arithmetic(&[("*", Arithmetic::Multiply)], Self::atom)
        })
    }

    fn arithmetic(
        &mut self,
        signs: &[(&str, Arithmetic)],
        operand: fn(&mut Self) -> Result<Part>,
    ) -> Result<Part> {
        let mut result = operand(self)?;
        while let Some(operation) = self.take(signs) {
            let ((left, left_height), (right, right_height)) =
                (result.number()?, operand(self)?.number()?);
            let number = Number::Arithmetic(operation, left.into(), right.into());
            result = Part::Number(number, 1 + left_height.max(right_height));
        }
        Ok(result)
    }

    fn atom(&mut self) -> Result<Part> {
        if self.depth == DEPTH {
            return Err("it is nested too deeply".to_owned());
        }
        self.depth += 1;
        let word = self.next();
        let part = match word.as_str() {
            "true" | "TRUE" => Part::Formula(Formula::Constant(true)),
            "false" | "FALSE" => Part::Formula(Formula::Constant(false)),
            "deadlock" | "DEADLOCK" => Part::Formula(Formula::Deadlock),
            "not" | "!" => Part::Formula(self.atom()?.formula()?.negated()),
            "(" => match (self.disjunction()?, self.next()) {
                (inner, end) if end == ")" => inner,
                (_, other) => return Err(unexpected(&other)),
            },
            _ => {
                Part::Number(word.parse().map(Number::Literal).or_else(|_| self.tokens(&word))?, 0)
            }
        };
        self.depth -= 1;
        Ok(part)
    }

    fn tokens(&mut self, name: &str) -> Result<Number> {
        let Some(&place) = self.places.get(name) else {
            let is_name = name.starts_with(|it: char| it.is_alphabetic() || it == '_');
            return Err(if is_name {
                format!("no active component has {}", quoted(name))
            } else {
                unexpected(name)
            });
        };
        self.net.references.push(Reference { span: self.taken, target: Item::Place(place) });
        Ok(Number::Cardinality {
            sort: self.net[place].sort,
            of: Box::new(Multiset::Marking(place)),
        })
    }
}
