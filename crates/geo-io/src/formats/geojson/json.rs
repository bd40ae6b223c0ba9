//! Scans JSON (RFC 8259) in place, so that whatever is not changed can be copied byte for byte.

use std::borrow::Cow;
use std::ops::Range;

/// Far beyond real files, and shallow enough for the stack of any thread.
const DEEPEST: usize = 128;
/// Stands before each object of a GeoJSON text sequence (RFC 8142).
pub(super) const RECORD_SEPARATOR: u8 = 0x1e;

/// What is wrong, and at which byte.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) at: usize,
    pub(crate) reason: Cow<'static, str>,
}

#[derive(Clone)]
pub(crate) struct Scanner<'a> {
    pub(super) text: &'a [u8],
    pub(crate) at: usize,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(text: &'a [u8], at: usize) -> Self {
        Self { text, at, depth: 0 }
    }

    pub(super) fn fault(&self, reason: impl Into<Cow<'static, str>>) -> Fault {
        Fault {
            at: self.at,
            reason: reason.into(),
        }
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> Fault {
        if self.at >= self.text.len() {
            return self
                .fault("the file ends in the middle; it is truncated, so copy or export it again");
        }
        self.fault(format!("this is not valid JSON, since {wanted} should follow; correct it, or export the file again"))
    }

    /// The next byte that is not white space.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\n' | b'\r' | b'\t') = self.text.get(self.at) {
            self.at += 1;
        }
        self.text.get(self.at).copied()
    }

    #[inline]
    pub(super) fn accept(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    #[inline]
    pub(super) fn expect(&mut self, byte: u8, wanted: &str) -> Result<(), Fault> {
        match self.accept(byte) {
            true => Ok(()),
            false => Err(self.unexpected(wanted)),
        }
    }

    #[inline]
    fn sequence(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.expect(open, if open == b'[' { "a list" } else { "an object" })?;
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.fault(format!(
                "lists and objects are nested deeper than the limit of {DEEPEST}; flatten them"
            )));
        }
        if !self.accept(close) {
            item(self)?;
            while self.accept(b',') {
                item(self)?;
            }
            self.expect(close, "a comma or a closing bracket")?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Calls `item` to read each item of a list.
    pub(super) fn list(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.sequence(*b"[]", item)
    }

    /// Calls `value` to read each value of an object, with its name and where the member begins.
    pub(super) fn object(
        &mut self,
        mut value: impl FnMut(&mut Self, &str, usize) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.sequence(*b"{}", |scanner| {
            scanner.peek();
            let start = scanner.at;
            let name = scanner.name()?;
            value(scanner, &name, start)
        })
    }

    /// A member's name, and its colon.
    pub(super) fn name(&mut self) -> Result<Cow<'a, str>, Fault> {
        let name = self.string()?;
        self.expect(b':', "a colon").map(|()| name)
    }

    /// Goes to the value of a member of the object that begins here, and tells whether it has one.
    pub(super) fn enter(&mut self, wanted: &str) -> Result<bool, Fault> {
        let mut more = self.accept(b'{') && self.peek() != Some(b'}');
        while more {
            if self.name()? == wanted {
                return Ok(true);
            }
            self.skip()?;
            more = self.accept(b',');
        }
        Ok(false)
    }

    /// Passes over any value, and gives its place.
    pub(super) fn skip(&mut self) -> Result<Range<usize>, Fault> {
        let first = self.peek();
        let start = self.at;
        match first {
            Some(b'{') => self.sequence(*b"{}", |scanner| {
                scanner.raw_string()?;
                scanner.expect(b':', "a colon")?;
                scanner.skip().map(drop)
            })?,
            Some(b'[') => self.list(|scanner| scanner.skip().map(drop))?,
            Some(b'"') => drop(self.raw_string()?),
            _ => self.word()?,
        }
        Ok(start..self.at)
    }

    /// A number or a constant. Python and GDAL write NaN and Infinity, which are passed on.
    #[inline]
    fn word(&mut self) -> Result<(), Fault> {
        let rest = &self.text[self.at..];
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let word = &rest[..rest.iter().take_while(|byte| is_part(byte)).count()];
        let is_sound = match word {
            b"true" | b"false" | b"null" | b"NaN" | b"Infinity" | b"-Infinity" => true,
            [b'-' | b'0'..=b'9', ..] => word[word.len() - 1].is_ascii_digit(),
            _ => false,
        };
        // More of the word may be yet to come.
        let is_last = word.len() == rest.len();
        if is_sound || is_last {
            self.at += word.len();
        }
        match is_sound && !is_last {
            true => Ok(()),
            false => Err(self.unexpected("a value")),
        }
    }

    /// The bytes between the quotes.
    fn raw_string(&mut self) -> Result<&'a [u8], Fault> {
        self.expect(b'"', "a text in double quotes")?;
        let start = self.at;
        while let Some(found) = memchr::memchr2(b'"', b'\\', &self.text[self.at..]) {
            self.at += found + 1;
            if self.text[self.at - 1] == b'"' {
                return Ok(&self.text[start..self.at - 1]);
            }
            self.at = self.text.len().min(self.at + 1);
        }
        self.at = self.text.len();
        Err(self.unexpected("a closing quote"))
    }

    pub(super) fn string(&mut self) -> Result<Cow<'a, str>, Fault> {
        let raw = String::from_utf8_lossy(self.raw_string()?);
        if !raw.contains('\\') {
            return Ok(raw);
        }
        let (mut units, mut rest) = (Vec::new(), raw.encode_utf16());
        while let Some(unit) = rest.next() {
            if unit != u16::from(b'\\') {
                units.push(unit);
                continue;
            }
            let escaped = rest.next().unwrap_or(unit);
            units.push(match u8::try_from(escaped) {
                Ok(b'b') => 0x08,
                Ok(b't') => 0x09,
                Ok(b'n') => 0x0a,
                Ok(b'f') => 0x0c,
                Ok(b'r') => 0x0d,
                Ok(b'u') => {
                    let digits: Vec<u16> = rest.by_ref().take(4).collect();
                    u16::from_str_radix(&String::from_utf16_lossy(&digits), 16).unwrap_or(0xfffd)
                }
                _ => escaped,
            });
        }
        Ok(String::from_utf16_lossy(&units).into())
    }

    /// Any value as a cell of a table: text without its quotes, nothing for null, and the rest as it stands.
    pub(super) fn cell(&mut self) -> Result<Cow<'a, str>, Fault> {
        if self.peek() == Some(b'"') {
            return self.string();
        }
        let span = self.skip()?;
        Ok(match &self.text[span] {
            b"null" => "".into(),
            other => String::from_utf8_lossy(other),
        })
    }
}
