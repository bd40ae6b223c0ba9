//! Walks through XML within limits, and expands no entity that a file declares.

use std::io::{self, BufRead, BufReader, Read, Take};

use quick_xml::events::Event;
use quick_xml::{Reader, XmlVersion};

use crate::error::{about, carrying, invalid, quoted};
use crate::source::decode::{Decoder, Encoding, encoding_needed};

const DEEPEST: usize = 128;
/// Of one tag or text. The longest in real files are the coordinates of outlines.
const LONGEST: u64 = 64 << 20;

pub(crate) enum Step {
    /// An element has begun; it is the last of the path.
    Open,
    /// An element has ended, and left the path. With its text, if it has no elements inside.
    Close(String, String),
}

/// The text, and what the parser has taken of it, if that is wanted.
struct Source {
    text: BufReader<Take<Box<dyn Read + Send>>>,
    recorded: Option<Vec<u8>>,
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.text.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        if let Some(recorded) = &mut self.recorded {
            recorded.extend_from_slice(&self.text.buffer()[..count]);
        }
        self.text.consume(count);
    }
}

/// XML cannot hold most control characters, even escaped.
pub(crate) fn escaped(text: &str) -> String {
    let is_forbidden = |c| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.replace(is_forbidden, "\u{fffd}")).into()
}

pub(crate) struct Xml {
    reader: Reader<Source>,
    buffer: Vec<u8>,
    /// The open elements, without their namespaces.
    pub(crate) path: Vec<String>,
    attributes: Vec<(String, String)>,
    text: String,
    line: u64,
}

/// The name of the outermost element, as far as the start of a file shows it.
pub(crate) fn root(start: &str) -> Option<String> {
    let mut reader =
        Reader::from_str(Some(start.trim_start()).filter(|text| text.starts_with('<'))?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(tag.local_name().into_inner().to_owned());
            }
            Event::DocType(declared) => {
                return declared
                    .split([' ', '[', '\n', '\r'])
                    .next()
                    .map(str::to_owned);
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// The code page that the XML declaration names. UTF-8 and UTF-16 are told by their bytes, since
/// editors leave the declaration as it is when they save a file in another encoding.
pub(crate) fn declared_encoding(start: &str) -> Option<Encoding> {
    let Event::Decl(declaration) = Reader::from_str(start).read_event().ok()? else {
        return None;
    };
    let name = declaration.encoding()?.ok()?.to_ascii_lowercase();
    name.parse().ok().filter(|_| !name.starts_with("utf"))
}

impl Xml {
    pub(crate) fn new(text: Decoder) -> Self {
        let mut reader = Reader::from_reader(Source {
            text: BufReader::new(text.0.take(LONGEST)),
            recorded: None,
        });
        reader.config_mut().expand_empty_elements = true;
        Self {
            reader,
            buffer: Vec::new(),
            path: Vec::new(),
            attributes: Vec::new(),
            text: String::new(),
            line: 1,
        }
    }

    /// One that keeps the text up to each step, for a copy with changes.
    pub(crate) fn recording(text: Decoder) -> Self {
        let mut xml = Self::new(text);
        xml.reader.get_mut().recorded = Some(Vec::new());
        xml
    }

    pub(crate) fn recorded(&self) -> &[u8] {
        self.reader
            .get_ref()
            .recorded
            .as_deref()
            .unwrap_or_default()
    }

    pub(crate) fn take_recorded(&mut self) -> Vec<u8> {
        self.reader
            .get_mut()
            .recorded
            .replace(Vec::new())
            .unwrap_or_default()
    }

    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// Of the element that was opened last.
    pub(crate) fn attribute(&self, name: &str) -> &str {
        let found = self.attributes.iter().find(|(own, _)| own == name);
        found.map_or("", |(_, value)| value.trim())
    }

    /// The innermost open element.
    pub(crate) fn inside(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    pub(crate) fn fault(&self, reason: impl std::fmt::Display) -> io::Error {
        invalid(format!("line {}: {reason}", self.line))
    }

    pub(crate) fn next(&mut self) -> io::Result<Option<Step>> {
        let mut buffer = std::mem::take(&mut self.buffer);
        self.reader.get_mut().text.get_mut().set_limit(LONGEST);
        let step = loop {
            buffer.clear();
            let event = self.reader.read_event_into(&mut buffer);
            if self.reader.get_mut().text.get_mut().limit() == 0 {
                return Err(
                    self.fault("a tag or a text is longer than the limit of 64 MiB; shorten it")
                );
            }
            let event = event.map_err(|error| self.malformed(&error))?;
            let step = self.take(&event)?;
            self.line += memchr::memchr_iter(b'\n', event.as_bytes()).count() as u64;
            if step.is_some() || matches!(event, Event::Eof) {
                break step;
            }
        };
        self.buffer = buffer;
        Ok(step)
    }

    fn malformed(&self, error: &quick_xml::Error) -> io::Error {
        match error {
            quick_xml::Error::Encoding(_) => {
                carrying(about(&format!("line {}", self.line), encoding_needed()))
            }
            quick_xml::Error::Io(cause) => io::Error::new(cause.kind(), cause.to_string()),
            _ => self.fault(format!(
                "the XML is truncated or not well formed ({}); copy or export the file again",
                quoted(&error.to_string())
            )),
        }
    }

    fn take(&mut self, event: &Event<'_>) -> io::Result<Option<Step>> {
        const NO_ENTITIES: &str = "entities are not expanded, so write the text in their place";
        match event {
            Event::Start(tag) => {
                if self.path.len() == DEEPEST {
                    return Err(self.fault(format!(
                        "elements are nested deeper than the limit of {DEEPEST}; flatten them"
                    )));
                }
                self.path.push(tag.local_name().into_inner().to_owned());
                self.text.clear();
                self.attributes.clear();
                for attribute in tag.attributes() {
                    let attribute = attribute.map_err(|error| self.malformed(&error.into()))?;
                    if matches!(attribute.key.0, "lat" | "lon" | "name") {
                        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                        let value = value.map_err(|error| self.malformed(&error))?;
                        self.attributes.push((attribute.key.0.into(), value.into()));
                    }
                }
                return Ok(Some(Step::Open));
            }
            Event::End(_) => {
                let name = self.path.pop().unwrap_or_default();
                return Ok(Some(Step::Close(name, std::mem::take(&mut self.text))));
            }
            Event::Text(text) => self.text.push_str(&text.xml10_content()),
            Event::CData(text) => self.text.push_str(&text.xml10_content()),
            Event::GeneralRef(name) => {
                let written = format!("&{};", &**name);
                let plain = quick_xml::escape::unescape(&written).map_err(|_| {
                    self.fault(format!(
                        "{} is no part of XML itself; {NO_ENTITIES}",
                        quoted(&written)
                    ))
                })?;
                self.text.push_str(&plain);
            }
            Event::DocType(declared) if declared.contains("<!ENTITY") => {
                return Err(self.fault(format!("the file declares an entity; {NO_ENTITIES}")));
            }
            Event::Eof if !self.path.is_empty() => {
                return Err(self.fault(format!(
                    "the file ends inside {}; it is truncated, so copy or export it again",
                    quoted(self.inside())
                )));
            }
            _ => {}
        }
        Ok(None)
    }
}
