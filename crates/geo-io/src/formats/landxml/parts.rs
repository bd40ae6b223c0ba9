//! Cuts a file into parts, each with whole points, parcels, alignments or networks.

use std::io;
use std::ops::Range;

use crate::error::{invalid, quoted};
use crate::formats::gis::xml::{Step, Xml};
use crate::source::decode::Decoder;

const PART_BYTES: usize = 1 << 17;
const LONGEST_PART: usize = 128 << 20;

/// The elements that only list others, and so may span parts.
const LISTS: [&str; 16] = [
    "LandXML",
    "CgPoints",
    "Surfaces",
    "Surface",
    "SourceData",
    "DataPoints",
    "Breaklines",
    "Contours",
    "Boundaries",
    "Definition",
    "Pnts",
    "Faces",
    "Parcels",
    "Alignments",
    "PlanFeatures",
    "PipeNetworks",
];

pub(super) struct Element {
    pub(super) name: String,
    /// Its start tag in the text, what follows that up to its end tag, and the end of that.
    pub(super) tag: Range<usize>,
    pub(super) content: Range<usize>,
    pub(super) end: usize,
    /// `None` within a list.
    pub(super) parent: Option<usize>,
    /// The indices of all elements within it. A list has none.
    pub(super) inner: Range<usize>,
    pub(super) line: u64,
}

#[derive(Default)]
pub(super) struct Part {
    pub(super) text: String,
    pub(super) elements: Vec<Element>,
}

impl Part {
    pub(super) fn name(&self, index: Option<usize>) -> &str {
        index.map_or("", |index| &self.elements[index].name)
    }

    /// The element and those round it, from the inside.
    pub(super) fn lineage(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&own| self.elements[own].parent)
    }

    pub(super) fn enclosing(&self, index: usize, name: &str) -> Option<usize> {
        self.lineage(index)
            .find(|&own| self.elements[own].name == name)
    }

    pub(super) fn children(&self, index: usize) -> impl Iterator<Item = usize> {
        let inner = self.elements[index].inner.clone();
        let within = move |child: usize| Some(child).filter(|&child| child < inner.end);
        std::iter::successors(within(inner.start), move |&child| {
            within(self.elements[child].inner.end)
        })
    }

    pub(super) fn child(&self, index: usize, name: &str) -> Option<usize> {
        self.children(index)
            .find(|&child| self.elements[child].name == name)
    }

    /// Each one's name, and the place of its value. The reader has checked their form.
    pub(super) fn attributes(&self, index: usize) -> impl Iterator<Item = (&str, Range<usize>)> {
        let Range { start: mut at, end } = self.elements[index].tag;
        std::iter::from_fn(move || {
            let (before, rest) = self.text[at..end].split_once('=')?;
            let value = rest.trim_start();
            let start = end - value.len() + 1;
            at = start + value.get(1..)?.find(value.chars().next()?)?;
            Some((before.split_whitespace().next_back()?, start..at))
        })
    }

    /// As it is written, with its references.
    pub(super) fn attribute(&self, index: usize, name: &str) -> Option<&str> {
        let (_, span) = self.attributes(index).find(|(own, _)| *own == name)?;
        Some(self.text[span].trim())
    }

    pub(super) fn text_of(&self, index: usize, name: &str) -> String {
        let written = self.attribute(index, name).unwrap_or_default();
        quick_xml::escape::unescape(written).map_or(written.into(), Into::into)
    }

    pub(super) fn number(&self, index: usize, name: &str) -> Option<f64> {
        finite(self.attribute(index, name)?)
    }

    /// The words of an element that holds no others.
    pub(super) fn words(&self, index: usize) -> impl Iterator<Item = &str> {
        let element = &self.elements[index];
        let text = if element.inner.is_empty() {
            &self.text[element.content.clone()]
        } else {
            ""
        };
        text.split([' ', '\t', '\n', '\r', ','])
            .filter(|word| !word.is_empty())
    }

    /// Those words as numbers, whose count must pass the test.
    pub(super) fn numbers(
        &self,
        index: usize,
        is_count: impl Fn(usize) -> bool,
    ) -> io::Result<Vec<f64>> {
        let numbers = self.words(index).map(finite).collect::<Option<Vec<_>>>();
        numbers.filter(|numbers| numbers.is_empty() || is_count(numbers.len())).ok_or_else(|| {
            let Element { name, line, content, .. } = &self.elements[index];
            let text = quoted(self.text[content.clone()].trim());
            invalid(format!("line {line}: {text} are not the numbers of a {name}; correct them, or export the file again"))
        })
    }
}

/// A straight line has the radius INF, which stays.
pub(super) fn finite(text: &str) -> Option<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

pub(super) struct Parts(Xml);

impl Parts {
    pub(super) fn new(text: Decoder) -> Self {
        Self(Xml::recording(text))
    }

    pub(super) fn next(&mut self) -> io::Result<Option<Part>> {
        let (mut elements, mut open) = (Vec::<Element>::new(), None);
        while let Some(step) = self.0.next()? {
            let seen = self.0.recorded();
            let (tag, end) = (memchr::memrchr(b'<', seen).unwrap_or(0), seen.len());
            match (step, open) {
                (Step::Open, _) => {
                    let (name, next) = (self.0.inside().to_owned(), elements.len() + 1);
                    let is_list = open.is_none() && LISTS.contains(&&*name);
                    elements.push(Element {
                        name,
                        tag: tag..end,
                        content: end..end,
                        end,
                        parent: open,
                        inner: next..next,
                        line: self.0.line(),
                    });
                    open = (!is_list).then_some(next - 1);
                    // An empty list is closed without any text, which must not begin a part.
                    continue;
                }
                (Step::Close(..), Some(index)) => {
                    let count = elements.len();
                    let element = &mut elements[index];
                    (element.content.end, element.end) = (tag.max(element.content.start), end);
                    (element.inner.end, open) = (count, element.parent);
                }
                (Step::Close(..), None) => {}
            }
            if open.is_none() && end >= PART_BYTES {
                break;
            } else if end > LONGEST_PART {
                return Err(self.0.fault("an alignment, a parcel or a network is longer than the limit of 128 MiB; split it"));
            }
        }
        let text = String::from_utf8(self.0.take_recorded()).map_err(io::Error::other)?;
        Ok((!text.is_empty()).then_some(Part { text, elements }))
    }
}
