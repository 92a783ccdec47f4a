//! The grammar of Minibex. It stops at the first mistake.
//!
//! Two rules differ from those of mathematics, and are kept because a file must mean here what it
//! means to IBEX: `a^b^c` is `(a^b)^c`, and a sign takes in the whole product after it, so that
//! `a^-b*c` is `a^(-(b*c))`. Each gets a warning where it changes the value.

use super::lexer::{Section, Token, TokenKind};
use super::tree::{Constraint, Function, Item, Kind, Node, Rounds, Subscript, Symbol, Word};
use super::{Outcome, advice};
use crate::diagnostic::{Diagnostic, Lint, Span};
use crate::limits;
use crate::syntax::{Comparison, Operator};

pub fn parse<'a>(
    text: &'a str,
    tokens: &[Token],
    warnings: &mut Vec<Diagnostic>,
) -> Outcome<Vec<Item<'a>>> {
    let mut parser = Parser {
        text,
        tokens,
        next: 0,
        depth: 0,
        warnings,
    };
    parser.file()
}

struct Parser<'a, 't> {
    text: &'a str,
    /// The last one is [`TokenKind::EndOfFile`], and is never passed.
    tokens: &'t [Token],
    next: usize,
    depth: usize,
    warnings: &'t mut Vec<Diagnostic>,
}

impl<'a> Parser<'a, '_> {
    fn peek(&self) -> Token {
        self.tokens[self.next]
    }

    fn ahead(&self, distance: usize) -> TokenKind {
        self.tokens
            .get(self.next + distance)
            .map_or(TokenKind::EndOfFile, |token| token.kind)
    }

    fn previous(&self) -> Token {
        self.tokens[self.next.saturating_sub(1)]
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        token
    }

    fn take(&mut self, kind: TokenKind) -> bool {
        let found = self.peek().kind == kind;
        if found {
            self.advance();
        }
        found
    }

    fn take_sign(&mut self, sign: u8) -> bool {
        self.take(TokenKind::Sign(sign))
    }

    fn take_section(&mut self, section: Section) -> bool {
        self.take(TokenKind::Section(section))
    }

    fn expect(&mut self, sign: u8) -> Outcome<()> {
        if self.take_sign(sign) {
            return Ok(());
        }
        Err(self.unexpected(&format!("`{}`", char::from(sign))))
    }

    fn spelling(&self, token: Token) -> &'a str {
        &self.text[token.span.range()]
    }

    /// A node that starts at `start` and ends with the token just read.
    fn node(&self, kind: Kind<'a>, start: Span) -> Node<'a> {
        Node {
            kind,
            span: start.to(self.previous().span),
        }
    }

    fn unexpected(&self, wanted: &str) -> Box<Diagnostic> {
        Box::new(advice::unexpected(
            self.text,
            self.tokens,
            self.next,
            wanted,
        ))
    }

    fn deepen(&mut self) -> Outcome<()> {
        self.depth += 1;
        super::check_depth(self.depth, self.peek().span)
    }

    fn warn(&mut self, span: Span, reading: &str) {
        if self.warnings.len() < limits::ERRORS {
            let message = format!("Minibex reads {reading}");
            let warning = Diagnostic::warning(Lint::MinibexPrecedence, span, message);
            self.warnings
                .push(warning.help("add brackets to show what is meant"));
        }
    }

    fn word(&mut self) -> Outcome<Word<'a>> {
        if self.peek().kind != TokenKind::Name {
            return Err(self.unexpected("a name"));
        }
        let token = self.advance();
        Ok(Word {
            text: self.spelling(token),
            span: token.span,
        })
    }

    fn at_section(&self) -> bool {
        matches!(
            self.peek().kind,
            TokenKind::Section(_) | TokenKind::EndOfFile
        )
    }

    fn file(&mut self) -> Outcome<Vec<Item<'a>>> {
        let mut items = Vec::new();
        if self.take_section(Section::Constants) {
            while !self.at_section() {
                items.push(self.constant()?);
                self.expect(b';')?;
            }
        }
        self.functions(&mut items)?;
        if !self.take_section(Section::Variables) {
            return Err(self.unexpected("`variables`"));
        }
        loop {
            let symbol = self.symbol()?;
            let range = self
                .take(TokenKind::In)
                .then(|| self.expression())
                .transpose()?;
            items.push(Item::Variable(symbol, range));
            if !self.take_sign(b',') {
                self.expect(b';')?;
                if self.at_section() {
                    break;
                }
            }
        }
        self.functions(&mut items)?;
        let objective = self.take_section(Section::Minimize);
        if objective {
            items.push(Item::Minimize(self.expression()?));
            self.take_sign(b';');
        }
        if self.take_section(Section::Constraints) {
            items.extend(self.constraints()?.into_iter().map(Item::Constraint));
        } else if !objective {
            return Err(self.unexpected("`minimize` or `constraints`"));
        } else {
            self.take_section(Section::End);
        }
        self.take_sign(b';');
        if self.peek().kind != TokenKind::EndOfFile {
            return Err(self.unexpected("the end of the file"));
        }
        Ok(items)
    }

    fn symbol(&mut self) -> Outcome<Symbol<'a>> {
        let name = self.word()?;
        let mut sizes = Vec::new();
        while self.take_sign(b'[') {
            sizes.push(self.expression()?);
            self.expect(b']')?;
        }
        Ok(Symbol { name, sizes })
    }

    fn constant(&mut self) -> Outcome<Item<'a>> {
        let mutable = self.take_sign(b'*');
        let symbol = self.symbol()?;
        if !self.take(TokenKind::In) && !self.take(TokenKind::Compare(Comparison::Equal)) {
            return Err(self.unexpected("`=` or `in`"));
        }
        Ok(Item::Constant {
            symbol,
            mutable,
            value: self.expression()?,
        })
    }

    fn assigned_name(&mut self) -> Outcome<Word<'a>> {
        let name = self.word()?;
        if !self.take(TokenKind::Compare(Comparison::Equal)) {
            return Err(self.unexpected("`=`"));
        }
        Ok(name)
    }

    fn functions(&mut self, items: &mut Vec<Item<'a>>) -> Outcome<()> {
        while self.take_section(Section::Function) {
            let name = self.word()?;
            self.expect(b'(')?;
            let mut parameters = vec![self.symbol()?];
            while self.take_sign(b',') {
                parameters.push(self.symbol()?);
            }
            self.expect(b')')?;
            let mut locals = Vec::new();
            while !self.take_section(Section::Return) {
                if self.at_section() {
                    return Err(self.unexpected("`return`"));
                }
                locals.push((self.assigned_name()?, self.expression()?));
                self.expect(b';')?;
            }
            let result = self.expression()?;
            self.take_sign(b';');
            if !self.take_section(Section::End) {
                return Err(self.unexpected("`end`"));
            }
            items.push(Item::Function(Function {
                name,
                parameters,
                locals,
                result,
            }));
        }
        Ok(())
    }

    /// Constraints and loops, up to and with their `end`.
    fn constraints(&mut self) -> Outcome<Vec<Constraint<'a>>> {
        self.deepen()?;
        let mut list = Vec::new();
        while !self.take_section(Section::End) {
            if self.take_section(Section::For) {
                let rounds = self.rounds()?;
                self.expect(b';')?;
                list.push(Constraint::For(rounds, self.constraints()?));
            } else if self.at_section() {
                return Err(self.unexpected("a constraint or `end`"));
            } else if !self.take_sign(b';') {
                list.push(Constraint::Single(self.relation()?));
                if self.peek().kind != TokenKind::Section(Section::End) {
                    self.expect(b';')?;
                }
            }
        }
        self.depth -= 1;
        Ok(list)
    }

    fn rounds(&mut self) -> Outcome<Rounds<'a>> {
        let index = self.assigned_name()?;
        let from = self.expression()?;
        self.expect(b':')?;
        Ok(Rounds {
            index,
            from,
            to: self.expression()?,
        })
    }

    /// An expression, with the one relation that may follow it.
    fn relation(&mut self) -> Outcome<Node<'a>> {
        let left = self.expression()?;
        let (start, relation) = (left.span, self.peek().kind);
        if !matches!(relation, TokenKind::Compare(_) | TokenKind::In) {
            return Ok(left);
        }
        self.advance();
        let sides = Box::new([left, self.expression()?]);
        let kind = match relation {
            TokenKind::Compare(comparison) => Kind::Compare(comparison, sides),
            _ => Kind::In(sides),
        };
        Ok(self.node(kind, start))
    }

    fn expression(&mut self) -> Outcome<Node<'a>> {
        self.chain(
            [(b'+', Operator::Add), (b'-', Operator::Subtract)],
            Self::product,
        )
    }

    fn product(&mut self) -> Outcome<Node<'a>> {
        self.chain(
            [(b'*', Operator::Multiply), (b'/', Operator::Divide)],
            Self::power,
        )
    }

    fn chain(
        &mut self,
        operators: [(u8, Operator); 2],
        operand: fn(&mut Self) -> Outcome<Node<'a>>,
    ) -> Outcome<Node<'a>> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some((_, operator)) = operators.into_iter().find(|pair| self.take_sign(pair.0)) {
            rest.push((operator, operand(self)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        rest.shrink_to_fit();
        let start = first.span;
        Ok(self.node(Kind::Chain(Box::new(first), rest), start))
    }

    /// Powers and transposes, from left to right.
    fn power(&mut self) -> Outcome<Node<'a>> {
        let depth = self.depth;
        let mut node = self.operand()?;
        let (start, mut raised) = (node.span, false);
        loop {
            let kind = if self.take_sign(b'^') {
                let exponent = self.operand()?;
                if std::mem::replace(&mut raised, true) {
                    self.warn(start.to(exponent.span), "`a^b^c` as `(a^b)^c`");
                }
                Kind::Power(Box::new([node, exponent]))
            } else if self.take_sign(b'\'') {
                node = self.subscripts(self.node(Kind::Transpose(Box::new(node)), start))?;
                self.deepen()?;
                continue;
            } else {
                self.depth = depth;
                return Ok(node);
            };
            node = self.node(kind, start);
            self.deepen()?;
        }
    }

    /// A signed product, or a primary with its subscripts. It deepens, and `power` restores.
    fn operand(&mut self) -> Outcome<Node<'a>> {
        let (before, start) = (self.previous().kind, self.peek().span);
        let depth = self.depth;
        self.deepen()?;
        let node = if let TokenKind::Sign(sign @ (b'+' | b'-')) = self.peek().kind {
            self.advance();
            let first = self.peek().span;
            let term = self.product()?;
            // A product in brackets starts at its bracket, before its first factor.
            if matches!(&term.kind, Kind::Chain(head, _) if head.span.start == first.start) {
                match before {
                    TokenKind::Sign(b'^') => self.warn(term.span, "`a^-b*c` as `a^(-b*c)`"),
                    TokenKind::Sign(b'/') => self.warn(term.span, "`a/-b*c` as `a/(-b*c)`"),
                    _ => {}
                }
            }
            let kind = if sign == b'-' {
                Kind::Negate(Box::new(term))
            } else {
                term.kind
            };
            self.node(kind, start)
        } else {
            let primary = self.primary()?;
            self.subscripts(primary)?
        };
        self.depth = depth;
        Ok(node)
    }

    fn subscripts(&mut self, mut node: Node<'a>) -> Outcome<Node<'a>> {
        let start = node.span;
        loop {
            let is_number = matches!(node.kind, Kind::Number(_));
            let kind = if !is_number && self.take_sign(b'(') {
                let (mut list, mut commas) = (vec![self.subscript()?], Vec::new());
                while self.take_sign(b',') {
                    commas.push(self.next - 1);
                    list.push(self.subscript()?);
                }
                if matches!(node.kind, Kind::Name("min" | "max"))
                    && let Some(error) = advice::decimal_comma(self.tokens, &commas)
                {
                    return Err(Box::new(error));
                }
                self.expect(b')')?;
                Kind::Apply(Box::new(node), list)
            } else if !is_number && self.take_sign(b'[') {
                let subscript = self.subscript()?;
                self.expect(b']')?;
                Kind::Index(Box::new(node), Box::new(subscript))
            } else if let TokenKind::Raised(exponent) = self.peek().kind {
                let span = self.advance().span;
                let exponent = Node {
                    kind: Kind::Bits(f64::from(exponent)),
                    span,
                };
                Kind::Power(Box::new([node, exponent]))
            } else {
                return Ok(node);
            };
            node = self.node(kind, start);
            self.deepen()?;
        }
    }

    fn subscript(&mut self) -> Outcome<Subscript<'a>> {
        if self.take_sign(b':') {
            return Ok(Subscript::All);
        }
        let from = self.expression()?;
        if self.take_sign(b':') {
            return Ok(Subscript::Range(Box::new([from, self.expression()?])));
        }
        Ok(Subscript::One(from))
    }

    fn pair(&mut self) -> Outcome<Box<[Node<'a>; 2]>> {
        self.advance();
        let first = self.expression()?;
        self.expect(b',')?;
        Ok(Box::new([first, self.expression()?]))
    }

    fn primary(&mut self) -> Outcome<Node<'a>> {
        let token = self.peek();
        let kind = match token.kind {
            TokenKind::Name
                if self.spelling(token) == "sum" && self.ahead(1) == TokenKind::Sign(b'(') =>
            {
                self.next += 2;
                let rounds = self.rounds()?;
                self.expect(b',')?;
                let term = self.expression()?;
                self.expect(b')')?;
                Kind::Sum(Box::new(rounds), Box::new(term))
            }
            TokenKind::Sign(b'(') => self.brackets()?,
            TokenKind::Sign(b'[') => {
                let bounds = self.pair()?;
                self.expect(b']')?;
                Kind::Interval(bounds)
            }
            TokenKind::Compare(Comparison::Less) => {
                let parts = self.pair()?;
                if !self.take(TokenKind::Compare(Comparison::Greater)) {
                    return Err(self.unexpected("`>`"));
                }
                Kind::Ball(parts)
            }
            _ => {
                let kind = match token.kind {
                    TokenKind::Number => Kind::Number(self.spelling(token)),
                    TokenKind::Bits => Kind::Bits(super::lexer::float(self.spelling(token))),
                    TokenKind::Name => Kind::Name(self.spelling(token)),
                    TokenKind::Pi => Kind::Name("pi"),
                    TokenKind::Infinity => Kind::Name("oo"),
                    _ => return Err(self.unexpected("an expression")),
                };
                self.advance();
                kind
            }
        };
        Ok(self.node(kind, token.span))
    }

    /// `(a)`, `(a, b)`, `(a; b)`, or a whole constraint in brackets.
    fn brackets(&mut self) -> Outcome<Kind<'a>> {
        self.advance();
        let first = self.relation()?;
        let TokenKind::Sign(separator @ (b',' | b';')) = self.peek().kind else {
            self.expect(b')')?;
            return Ok(first.kind);
        };
        let mut parts = vec![first];
        while self.take_sign(separator) {
            parts.push(self.expression()?);
        }
        self.expect(b')')?;
        Ok(if separator == b',' {
            Kind::Row(parts)
        } else {
            Kind::Column(parts)
        })
    }
}
